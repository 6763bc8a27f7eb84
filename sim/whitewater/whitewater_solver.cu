#include "sim/whitewater/whitewater_solver.hpp"

#include <functional>

#include "sim/scene/sources.hpp"
#include "sim/solids/device_solids.hpp"
#include "sim/whitewater/liquid_sampling.hpp"

namespace decant::DECANT_TARGET {

/// Each source emits `froth` particles per time scale at full entrainment, and `fizz` per second where bubbles can
/// nucleate.
template <class LiquidSampler>
void emit_whitewater(WhitewaterStore& store, const LiquidSampler& liquid, const PerLiquid& froths,
                     const PerLiquid& fizzes) {
    const WhitewaterStep step = liquid.step;
    int* counts = store.begin_emission(liquid.source_count());
    launch(
        "count new whitewater", liquid.source_count(), DECANT_KERNEL(int i) {
            RandomStream random(i, step.step_index + 0x80000000U);
            const float froth = mean_of(froths, liquid.fractions_at(i));
            const float fizz = mean_of(fizzes, liquid.fractions_at(i));
            const int nucleated = random.count(fizz * step.dt);
            counts[i] =
                (nucleated > 0 && liquid.can_nucleate(i) ? nucleated : 0) +
                (froth > 0 ? random.count(froth * liquid.air_entrainment(i) * step.dt / step.time_scale_s()) : 0);
        });
    store.emit(DECANT_KERNEL(int i, int index) {
        const float fizz = mean_of(fizzes, liquid.fractions_at(i));
        const bool is_fizz =
            index < RandomStream(i, step.step_index + 0x80000000U).count(fizz * step.dt) && liquid.can_nucleate(i);
        RandomStream random(i, hash_combine(step.step_index, ~index));
        return is_fizz ? liquid.nucleated_bubble(i, random) : liquid.entrained_particle(i, random);
    });
}

namespace {

class Solver final : public WhitewaterSolver {
public:
    Solver(const Scene& scene, std::span<const WhitewaterParticle> whitewater)
        : froths_(per_liquid(scene, std::mem_fn(&Liquid::froth))),
          fizzes_(per_liquid(scene, std::mem_fn(&Liquid::fizz))),
          makes_bubbles_(makes_bubbles(scene)) {
        step_.spacing = scene.liquid.spacing;
        set_gravity({0, -max_gravity(scene), 0});
        period_s_ = 0.4 * step_.time_scale_s();
        set_gravity(scene.gravity);
        step_.viscosity = scene.liquid.viscosity / scene.liquid.density;
        step_.extent = scene_extent(scene);
        store_.replace(whitewater);
    }

    void set_gravity(vec3 gravity) override {
        step_.up = direction_or(-gravity, {0, 1, 0});
        // It keeps whitewater's time scale finite in a weightless scene.
        constexpr float min_gravity_m_per_s2 = 1e-3F;
        step_.gravity = max(length(gravity), min_gravity_m_per_s2);
    }

    void set_bounds(const Bounds& bounds) override { step_.bounds = bounds; }

    void add_bubbles(std::span<const Sphere<>> bubbles) override {
        if (bubbles.empty()) return;
        std::vector<WhitewaterParticle> added;
        for (const Sphere<>& bubble : bubbles) {
            RandomStream random(store_.count(), static_cast<uint32_t>(added.size()));
            const int parts = static_cast<int>(std::ceil(cubed(bubble.radius / step_.largest_radius())));
            for (int part = 0; part < parts; ++part) {
                const vec3 position = bubble.position + random.in_cube() * (0.5F * bubble.radius);
                added.push_back(step_.make_particle(WhitewaterKind::bubble, position, vec3(0), random));
                added.back().volume = ball_volume(bubble.radius) / static_cast<float>(parts);
            }
        }
        store_.append(added);
    }

    void update(double start, double end, const SolidSet& solids, const ParticleView& particles,
                const Box& box) override {
        if (!is_due(start, end, period_s_)) return;
        const int* order =
            hash_.sort(particles.positions, particles.count, box, ParticleSampler::reach_spacings * step_.spacing);
        const Solids walls = solids_.upload(solids);
        advance(ParticleSampler{step_, particles, hash_.cells(), order, walls}, walls);
    }

    void update(double start, double end, const SolidSet& solids, const WaterView& water) override {
        if (is_due(start, end, std::min(period_s_, 1.0 / 30)))
            advance(ColumnSampler{step_, water}, solids_.upload(solids));
    }

    [[nodiscard]] bool is_idle() const override { return !makes_bubbles_ && store_.count() == 0; }
    [[nodiscard]] std::vector<WhitewaterParticle> whitewater() const override { return store_.to_host(); }

private:
    /// Whitewater has a fixed step, independent of the liquid's.
    bool is_due(double start, double end, double period) {
        const auto steps_by = [period](double time) { return static_cast<int64_t>(time / period + frame_epsilon); };
        step_.dt = static_cast<float>(period * static_cast<double>(steps_by(end) - steps_by(start)));
        step_.step_index = static_cast<uint32_t>(steps_by(end));
        return step_.dt > 0 && !is_idle();
    }

    template <class LiquidSampler>
    void advance(const LiquidSampler& liquid, const Solids& solids) {
        constexpr int max_particles = 1'000'000;
        advect_whitewater(store_, step_, solids, liquid);
        merger_.merge(store_, step_);
        store_.remove_expired();
        if (store_.count() < max_particles) emit_whitewater(store_, liquid, froths_, fizzes_);
    }

    PerLiquid froths_;
    PerLiquid fizzes_;
    bool makes_bubbles_;
    WhitewaterStep step_;
    double period_s_ = 0;  ///< of its step, under the strongest gravity
    WhitewaterStore store_;
    BubbleMerger merger_;
    SpatialHash hash_;
    DeviceSolids solids_;
};

}  // namespace

std::unique_ptr<WhitewaterSolver> make_whitewater_solver(const Scene& scene,
                                                         std::span<const WhitewaterParticle> whitewater) {
    return std::make_unique<Solver>(scene, whitewater);
}

}  // namespace decant::DECANT_TARGET
