#include "sim/whitewater/whitewater_solver.hpp"

#include "sim/solids/device_solids.hpp"
#include "sim/whitewater/liquid_sampling.hpp"

namespace decant::DECANT_TARGET {

/// Each part of the liquid bears `froth` specks in a moment at full churn, and `fizz` in a second where it can.
template <class Host>
void bear_specks(SpeckStore& store, const Host& host, float froth, float fizz) {
    const Tick tick = host.tick;
    int* counts = store.start_births(host.parents());
    launch(
        "whitewater births", host.parents(), DECANT_KERNEL(int i) {
            Chance chance(i, tick.round + 0x80000000U);
            const int fizzed = chance.count(fizz * tick.dt);
            counts[i] = (fizzed > 0 && host.can_fizz(i) ? fizzed : 0) +
                        (froth > 0 ? chance.count(froth * host.churn(i) * tick.dt / tick.moment()) : 0);
        });
    store.give_birth(DECANT_KERNEL(int i, int sibling) {
        const bool is_fizz = sibling < Chance(i, tick.round + 0x80000000U).count(fizz * tick.dt) && host.can_fizz(i);
        Chance chance(i, scrambled(tick.round, ~sibling));
        return is_fizz ? host.fizzed(i, chance) : host.churned(i, chance);
    });
}

namespace {

class Specks final : public Whitewater {
public:
    Specks(const Scene& scene, std::span<const Speck> specks) : liquid_(scene.liquid) {
        tick_.spacing = liquid_.spacing;
        tick_.up = up_in(scene);
        tick_.gravity = greater(length(scene.gravity), 1e-3F);
        tick_.viscosity = liquid_.viscosity / liquid_.density;
        tick_.bounds = scene_bounds(scene);
        store_.replace(specks);
    }

    void follow(double start, double end, const SolidSet& solids, const ParticleView& particles,
                const Box& box) override {
        if (!is_due(start, end, 0.4 * tick_.moment())) return;
        const int* order =
            hash_.sort(particles.positions, particles.count, box, ParticleHost::reach_spacings * tick_.spacing);
        const Solids walls = solids_.upload(solids);
        advance(ParticleHost{tick_, particles, hash_.cells(), order, walls}, walls);
    }

    void follow(double start, double end, const SolidSet& solids, const WaterView& water) override {
        if (is_due(start, end, std::min(0.4 * tick_.moment(), 1.0 / 30)))
            advance(ColumnHost{tick_, water}, solids_.upload(solids));
    }

    [[nodiscard]] std::vector<Speck> specks() const override { return store_.to_host(); }

private:
    /// Ticks come at even times, whatever the liquid's steps.
    bool is_due(double start, double end, double period) {
        const auto ticks_by = [period](double time) { return static_cast<int64_t>(time / period + 1e-6); };
        tick_.dt = static_cast<float>(period * static_cast<double>(ticks_by(end) - ticks_by(start)));
        tick_.round = static_cast<uint32_t>(ticks_by(end));
        return tick_.dt > 0;
    }

    template <class Host>
    void advance(const Host& host, const Solids& solids) {
        constexpr int most_specks = 1'000'000;
        move_specks(store_, tick_, solids, host);
        merger_.merge(store_, tick_);
        store_.remove_dead();
        if (store_.count() < most_specks) bear_specks(store_, host, liquid_.froth, liquid_.fizz);
    }

    Liquid liquid_;
    Tick tick_;
    SpeckStore store_;
    BubbleMerger merger_;
    SpatialHash hash_;
    DeviceSolids solids_;
};

}  // namespace

std::unique_ptr<Whitewater> make_whitewater(const Scene& scene, std::span<const Speck> specks) {
    return std::make_unique<Specks>(scene, specks);
}

}  // namespace decant::DECANT_TARGET
