#pragma once
// A head of foam is a light liquid of its own. A stream makes it where it plunges, and it bursts at a steady rate.

#include "sim/core/random.hpp"
#include "sim/isph/fields.hpp"
#include "sim/sph/advection.hpp"

namespace decant::DECANT_TARGET {

/// The expected volume of foam that particle i makes in this step, in particles. A jet drags air under only above an
/// onset speed, and then in proportion to the speed that it loses.
DECANT_INLINE float entrained_volume(const IsphFields& fields, const StepParameters& step, int i) {
    // Times the speed at which a bubble rises, ⁴√(σ g / ρ). It gives 0.65 m/s for water.
    constexpr float onset_factor = 4;
    // For each onset speed that is lost. It is chosen by eye.
    constexpr float volume_per_speed = 0.2F;
    const float froth = mean_of(fields.liquids->entrainment, fields.fractions_at(i));
    // Nearer to a wall, that might pass the new particle within the step.
    if (froth == 0 || fields.wall_distance[i] < 1.2F * step.spacing) return 0;
    const float rise_speed = sqrtf(sqrtf(fields.properties[i].cohesion * length(step.gravity)) * step.spacing);
    const float onset = max(onset_factor * rise_speed, step.speed_unit);
    const float before = length(fields.velocities[i].velocity + step.gravity * step.dt - step.frame_velocity);
    return froth * volume_per_speed *
           max(before - max(length(fields.predicted[i].velocity - step.frame_velocity), onset), 0) / onset;
}

class AirEntrainment {
public:
    struct Bubble {
        vec3 position;
        vec3 velocity;
        int liquid;
    };

    /// Waits for the device.
    Particles entrain(const IsphFields& fields, const StepParameters& step, int liquid_count) {
        int* places = places_.discard_and_resize(fields.count + 1);
        launch(
            "count new foam", fields.count, DECANT_KERNEL(int i) {
                places[i] = RandomStream(fields.ids[i], step.index).next() < entrained_volume(fields, step, i) ? 1 : 0;
            });
        const int count = exclusive_scan(places, fields.count, scratch_);
        Particles foam(liquid_count);
        if (count == 0) return foam;
        Bubble* bubbles = bubbles_.discard_and_resize(count);
        launch(
            "place new foam", fields.count, DECANT_KERNEL(int i) {
                if (places[i + 1] == places[i]) return;
                PerLiquid froths = fields.fractions_at(i);
                for (int liquid = 0; liquid < max_liquids; ++liquid)
                    froths[liquid] *= fields.liquids->entrainment[liquid];
                // Two particles at one point would never part.
                const vec3 offset = RandomStream(i, step.index).in_cube() * (0.2F * step.spacing);
                bubbles[places[i]] = {fields.positions[i].position + offset, fields.predicted[i].velocity,
                                      fields.liquids->head[greatest_of(froths)]};
            });
        for (const Bubble& bubble : bubbles_.to_host(count)) {
            foam.add(bubble.position, bubble.velocity, 0, bubble.liquid);
            foam.projections.back().exposure = 0;
        }
        return foam;
    }

private:
    Buffer<int> places_;
    Buffer<Bubble> bubbles_;
    Buffer<char> scratch_;
};

/// Removes particles at their liquid's rate, and counts them as drained. It follows advection.
inline void burst_foam(const IsphFields& fields, const StepParameters& step, const PerLiquid& rates,
                       ReductionSlots<Sum> removals) {
    launch(
        "burst foam", fields.count, DECANT_KERNEL(int i) {
            const float chance = mean_of(rates, fields.fractions_at(i)) * step.dt;
            if (chance == 0 || is_inactive(fields.positions[i].position) ||
                RandomStream(fields.ids[i], ~step.index).next() >= chance)
                return;
            fields.positions[i].position = vec3(-inactive_m);
            removals.accumulate(drained, 1);
        });
}

}  // namespace decant::DECANT_TARGET
