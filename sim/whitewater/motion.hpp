#pragma once
// How spray, foam and bubbles move and turn into each other (Fleck, sections 4.4 to 4.6).

#include "sim/compute/spatial_hash.hpp"
#include "sim/core/random.hpp"
#include "sim/particles/whitewater_store.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {

/// One tick's constants.
struct Tick {
    float dt = 0;
    uint32_t round = 0;
    float spacing = 0;
    vec3 up{0, 1, 0};
    float gravity = 0;
    float viscosity = 0;  ///< kinematic
    Box bounds;

    /// The time of a fall through half a spacing.
    [[nodiscard]] DECANT_INLINE float moment() const { return sqrtf(spacing / gravity); }
    [[nodiscard]] DECANT_INLINE float largest_radius() const { return 0.45F * spacing; }

    [[nodiscard]] DECANT_INLINE Speck new_speck(SpeckKind kind, vec3 position, vec3 velocity, Chance& chance) const {
        const float radius = spacing * (0.06F + 0.12F * squared(chance.next()));
        return {position, ball_volume(radius), velocity, moment() * (5 + 60 * cubed(chance.next())), kind};
    }
};

/// The liquid around a speck.
struct Surroundings {
    float depth = -1e30F;  ///< below the surface, which need be exact only near it
    vec3 velocity{0};
};

/// Stokes's law for a small bubble, which gives way to the speed of a large one.
DECANT_INLINE float rising_speed(const Tick& tick, float radius) {
    return 1 / (4.5F * tick.viscosity / (tick.gravity * radius * radius) + 0.5F / sqrtf(tick.gravity * radius));
}

DECANT_INLINE void change_kind(Speck& speck, const Tick& tick, float depth, Chance& chance) {
    constexpr float share_that_lingers = 0.5F;
    const SpeckKind kind = speck.kind;
    if (kind == SpeckKind::foam) {
        if (fabsf(depth) > 1.2F * tick.spacing) speck.kind = depth > 0 ? SpeckKind::bubble : SpeckKind::spray;
    } else if (kind == SpeckKind::bubble ? depth < speck.radius() : depth > 0) {
        speck.kind = SpeckKind::foam;
        if (chance.next() > share_that_lingers) speck.life = 0;
    }
}

/// `liquid.around(point)` gives the Surroundings.
template <class Liquid>
void move_specks(SpeckStore& store, const Tick& tick, const Solids& solids, const Liquid& liquid) {
    Speck* specks = store.data();
    launch(
        "move specks", store.count(), DECANT_KERNEL(int k) {
            Speck speck = specks[k];
            Chance chance(k, tick.round + 0x40000000U);
            const Surroundings around = liquid.around(speck.position);
            change_kind(speck, tick, around.depth, chance);
            if (speck.kind == SpeckKind::spray) {
                speck.velocity -= tick.up * (tick.gravity * tick.dt);
            } else if (speck.kind == SpeckKind::bubble) {
                const float rise = rising_speed(tick, speck.radius());
                speck.velocity = around.velocity + (tick.up + 0.25F * chance.in_cube()) * rise;
            } else {
                speck.velocity = around.velocity + tick.up * (around.depth / greater(tick.dt, tick.moment()));
                speck.life -= tick.dt;
            }
            // What would meet a wall slides along it, but spray sticks and is gone.
            const float reach = length(speck.velocity) * tick.dt + speck.radius();
            const Nearest wall = nearest_surface(solids, speck.position, reach);
            const float excess = speck.radius() - wall.distance - dot(speck.velocity, wall.normal) * tick.dt;
            const bool meets_wall = wall.distance < reach && excess > 0;
            speck.position += speck.velocity * tick.dt + wall.normal * (meets_wall ? excess : 0);
            if ((meets_wall && speck.kind == SpeckKind::spray) || wall.distance < -tick.spacing ||
                !tick.bounds.contains(speck.position)) {
                speck.life = 0;
            }
            specks[k] = speck;
        });
}

/// Two bubbles that touch become one (Fleck, eq. 33 to 35), if each is the other's nearest.
class BubbleMerger {
public:
    void merge(SpeckStore& store, const Tick& tick) {
        const int count = store.count();
        if (count < 2) return;
        Speck* specks = store.data();
        Record* bubbles = bubbles_.discard_and_resize(count);
        int* partners = partners_.discard_and_resize(count);
        launch(
            "list bubbles", count, DECANT_KERNEL(int k) {
                const bool is_bubble = specks[k].kind == SpeckKind::bubble && specks[k].life > 0;
                bubbles[k] = {is_bubble ? specks[k].position : vec3(-parked_m), specks[k].radius()};
            });
        const int* order = hash_.sort(bubbles, count, tick.bounds, 2 * tick.largest_radius());
        const HashCells cells = hash_.cells();
        launch(
            "pair bubbles", count, DECANT_KERNEL(int k) {
                const Record own = bubbles[k];
                partners[k] = -1;
                if (is_parked(own.xyz)) return;
                float least_gap = 0;
                cells.for_each_run(cells.bucket_of(own.xyz), [&](int first, int end) {
                    for (int place = first; place < end; ++place) {
                        const Record other = bubbles[order[place]];
                        const float gap = distance(own.xyz, other.xyz) - (own.w + other.w);
                        if (order[place] == k || gap >= least_gap) continue;
                        if (cubed(own.w) + cubed(other.w) > cubed(tick.largest_radius())) continue;
                        least_gap = gap;
                        partners[k] = order[place];
                    }
                });
            });
        launch(
            "merge bubbles", count, DECANT_KERNEL(int k) {
                if (partners[k] < k || partners[partners[k]] != k) return;
                Speck& kept = specks[k];
                Speck& taken = specks[partners[k]];
                kept.volume += taken.volume;
                kept.position = mix(kept.position, taken.position, taken.volume / kept.volume);
                kept.velocity = mix(kept.velocity, taken.velocity, taken.volume / kept.volume);
                taken.life = 0;
            });
    }

private:
    SpatialHash hash_;
    Buffer<Record> bubbles_;
    Buffer<int> partners_;
};

}  // namespace decant::DECANT_TARGET
