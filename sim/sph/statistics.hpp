#pragma once

#include "sim/compute/reduction.hpp"
#include "sim/compute/spatial_hash.hpp"
#include "sim/sph/liquid_solver.hpp"

namespace decant::DECANT_TARGET {

/// Measures particles in arrays that are padded with parked ones to whole batches.
inline Survey survey_particles(const Record* positions, const Record* velocities, int count, Tally<Maximum>& tally) {
    // A particle with no neighbours has a density of 0.32, or 0.2 with Müller's kernel. One neighbour adds 0.08.
    constexpr float accompanied_density = 0.55F;
    constexpr int slot_count = 8;
    const auto slots = tally.start(slot_count);
    launch_lanes(
        "survey", count, DECANT_KERNEL(int i) {
            const Real3 position = load(positions + i).xyz;
            const Real4 velocity = load(velocities + i);
            const Real speed_squared =
                select(velocity.w > accompanied_density, inner(velocity.xyz, velocity.xyz), 0.0F);
            const Real values[slot_count] = {position.x,  position.y,  position.z,    -position.x,
                                             -position.y, -position.z, speed_squared, velocity.w};
            for (int slot = 0; slot < slot_count; ++slot) {
                slots.put(slot,
                          ordered_bits(max_of_lanes(select(position.x > -0.5F * parked_m, values[slot], -1e30F))));
            }
        });
    Survey survey;
    if (count == 0) return survey;
    const std::vector<int64_t> totals = tally.totals(0, slot_count);
    for (int axis = 0; axis < 3; ++axis) {
        survey.box.max[axis] = from_ordered_bits(totals[axis]);
        survey.box.min[axis] = -from_ordered_bits(totals[3 + axis]);
    }
    survey.fastest = std::sqrt(std::max(0.0F, from_ordered_bits(totals[6])));
    survey.densest = from_ordered_bits(totals[7]);
    return survey;
}

/// The pressure over density at the foot of the pool that holds most of the liquid, m²/s². In still liquid the mean
/// of p² over the mean of p is two thirds of it, and unlike the maximum that is deaf to single splashes.
inline float survey_pressure(const Record* positions, int count, float spacing, Tally<Sum>& tally) {
    constexpr float unit_m_per_s2 = 1000;
    const float unit = unit_m_per_s2 * spacing;
    const auto slots = tally.start(2);
    launch_lanes(
        "survey pressure", count, DECANT_KERNEL(int i) {
            const Real pressure = select(first_lanes(count - i), load(positions + i).w * (1 / unit), 0.0F);
            slots.put(0, to_fixed(sum_of_lanes(pressure)));
            slots.put(1, to_fixed(sum_of_lanes(squared(pressure))));
        });
    const std::vector<int64_t> totals = tally.totals(0, 2);
    return totals[0] > 0 ? 1.5F * unit * from_fixed(totals[1]) / from_fixed(totals[0]) : 0;
}

}  // namespace decant::DECANT_TARGET
