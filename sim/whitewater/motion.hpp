#pragma once
// How spray, foam and bubbles move and turn into each other (Fleck, sections 4.4 to 4.6).

#include "sim/compute/spatial_hash.hpp"
#include "sim/core/random.hpp"
#include "sim/particles/whitewater_store.hpp"
#include "sim/scene/bounds.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {

/// One whitewater step's parameters.
struct WhitewaterStep {
    float dt = 0;
    uint32_t step_index = 0;
    float spacing = 0;
    vec3 up{0, 1, 0};
    float gravity = 0;
    float viscosity = 0;  ///< kinematic
    Bounds bounds{};
    Box extent;  ///< of the scene, which only sizes a table

    /// The time of a fall through half a spacing.
    [[nodiscard]] DECANT_INLINE float time_scale_s() const { return sqrtf(spacing / gravity); }
    [[nodiscard]] DECANT_INLINE float largest_radius() const { return 0.45F * spacing; }

    [[nodiscard]] DECANT_INLINE WhitewaterParticle make_particle(WhitewaterKind kind, vec3 position, vec3 velocity,
                                                                 RandomStream& random) const {
        const float radius = spacing * (0.06F + 0.12F * squared(random.next()));
        return {position, ball_volume(radius), velocity, time_scale_s() * (5 + 60 * cubed(random.next())), kind};
    }
};

/// The liquid at a point.
struct LiquidSample {
    float depth = -huge;  ///< below the surface; accurate only near it
    vec3 velocity{0};
};

/// Blends Stokes's law for a small bubble with the inertial speed of a large one.
DECANT_INLINE float terminal_rise_speed(const WhitewaterStep& step, float radius) {
    return 1 / (4.5F * step.viscosity / (step.gravity * radius * radius) + 0.5F / sqrtf(step.gravity * radius));
}

DECANT_INLINE void update_kind(WhitewaterParticle& particle, const WhitewaterStep& step, float depth,
                               RandomStream& random) {
    constexpr float foam_probability = 0.5F;
    const WhitewaterKind kind = particle.kind;
    if (kind == WhitewaterKind::foam) {
        if (fabsf(depth) > 1.2F * step.spacing)
            particle.kind = depth > 0 ? WhitewaterKind::bubble : WhitewaterKind::spray;
    } else if (kind == WhitewaterKind::bubble ? depth < particle.radius() : depth > 0) {
        particle.kind = WhitewaterKind::foam;
        if (random.next() > foam_probability) particle.lifetime_s = 0;
    }
}

/// `liquid.sample(point)` gives a LiquidSample.
template <class LiquidSampler>
void advect_whitewater(WhitewaterStore& store, const WhitewaterStep& step, const Solids& solids,
                       const LiquidSampler& liquid) {
    WhitewaterParticle* whitewater = store.data();
    launch(
        "advect whitewater", store.count(), DECANT_KERNEL(int k) {
            WhitewaterParticle particle = whitewater[k];
            RandomStream random(k, step.step_index + 0x40000000U);
            const LiquidSample local = liquid.sample(particle.position);
            update_kind(particle, step, local.depth, random);
            if (particle.kind == WhitewaterKind::spray) {
                particle.velocity -= step.up * (step.gravity * step.dt);
            } else if (particle.kind == WhitewaterKind::bubble) {
                const float rise = terminal_rise_speed(step, particle.radius());
                particle.velocity = local.velocity + (step.up + 0.25F * random.in_cube()) * rise;
            } else {
                particle.velocity = local.velocity + step.up * (local.depth / max(step.dt, step.time_scale_s()));
                particle.lifetime_s -= step.dt;
            }
            // Foam and bubbles slide along a wall that they hit. Spray is removed.
            const float reach = length(particle.velocity) * step.dt + particle.radius();
            const SignedDistance wall = nearest_surface(solids, particle.position, reach);
            const float excess = particle.radius() - wall.distance - dot(particle.velocity, wall.normal) * step.dt;
            const bool hits_wall = wall.distance < reach && excess > 0;
            particle.position += particle.velocity * step.dt + wall.normal * (hits_wall ? excess : 0);
            if ((hits_wall && particle.kind == WhitewaterKind::spray) || wall.distance < -step.spacing ||
                !step.bounds.contains(particle.position)) {
                particle.lifetime_s = 0;
            }
            whitewater[k] = particle;
        });
}

/// Two bubbles that touch become one (Fleck, eq. 33 to 35), if each is the other's nearest.
class BubbleMerger {
public:
    void merge(WhitewaterStore& store, const WhitewaterStep& step) {
        const int count = store.count();
        if (count < 2) return;
        WhitewaterParticle* whitewater = store.data();
        Sphere<>* bubbles = bubbles_.discard_and_resize(count);
        int* partners = partners_.discard_and_resize(count);
        launch(
            "list bubbles", count, DECANT_KERNEL(int k) {
                const bool is_bubble = whitewater[k].kind == WhitewaterKind::bubble && whitewater[k].lifetime_s > 0;
                bubbles[k] = {is_bubble ? whitewater[k].position : vec3(-inactive_m), whitewater[k].radius()};
            });
        const int* order = hash_.sort(bubbles, count, step.extent, 2 * step.largest_radius());
        const HashCells cells = hash_.cells();
        launch(
            "pair bubbles", count, DECANT_KERNEL(int k) {
                const Sphere<> own = bubbles[k];
                partners[k] = -1;
                if (is_inactive(own.position)) return;
                float min_gap = 0;
                cells.for_each_run(cells.bucket_of(own.position), [&](int first, int end) {
                    for (int slot = first; slot < end; ++slot) {
                        const Sphere<> other = bubbles[order[slot]];
                        const float gap = distance(own.position, other.position) - (own.radius + other.radius);
                        if (order[slot] == k || gap >= min_gap) continue;
                        if (cubed(own.radius) + cubed(other.radius) > cubed(step.largest_radius())) continue;
                        min_gap = gap;
                        partners[k] = order[slot];
                    }
                });
            });
        launch(
            "merge bubbles", count, DECANT_KERNEL(int k) {
                if (partners[k] < k || partners[partners[k]] != k) return;
                WhitewaterParticle& merged = whitewater[k];
                WhitewaterParticle& absorbed = whitewater[partners[k]];
                merged.volume += absorbed.volume;
                merged.position = mix(merged.position, absorbed.position, absorbed.volume / merged.volume);
                merged.velocity = mix(merged.velocity, absorbed.velocity, absorbed.volume / merged.volume);
                absorbed.lifetime_s = 0;
            });
    }

private:
    SpatialHash hash_;
    Buffer<Sphere<>> bubbles_;
    Buffer<int> partners_;
};

}  // namespace decant::DECANT_TARGET
