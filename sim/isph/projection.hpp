#pragma once
// Subtracts the pressure gradient, and sums what the liquid does to each body.

#include "sim/isph/free_surface.hpp"
#include "sim/isph/wall_forces.hpp"

namespace decant::DECANT_TARGET {

/// The solved pressure goes beside the position, so that one gather serves both.
inline void store_pressure(const IsphFields& fields, const StepParameters& step) {
    launch(
        "store pressure", fields.count, DECANT_KERNEL(int i) {
            // Just below the vapour's, so that the next step still sees it boil.
            const float min_pressure = -1.001F * max_suction_pa / step.density;
            // Far above any impact's. A piston that keeps pressing on trapped liquid would otherwise raise it without
            // end.
            const float max_pressure = 64 * squared(step.speed_limit);
            fields.positions[i].pressure =
                min(max(fields.poisson.pressure[i] / pressure_scale(step), min_pressure), max_pressure);
        });
}

/// The fraction of a step by which the pressure gradient is extrapolated, as Newmark's γ - 1/2 is. Part of each
/// pressure arrives a step late, and shifting lifts the surface a little. Both feed gravity waves, and the lead takes
/// that energy out again. Where tension shortens the step, viscosity does.
DECANT_INLINE float pressure_lead(const StepParameters& step) {
    constexpr float max_lead = 0.13F;
    return max_lead * squared(1 - capillarity(step));
}

inline void project(const IsphFields& fields, const StepParameters& step, const MomentumSums& sums) {
    const float change_dt = step.dt * (1 + pressure_lead(step));
    launch_lanes(
        "project", fields.count, DECANT_KERNEL(int i) {
            // Spacings. The Poisson equation has the air's pressure near the centres of the outermost particles, but
            // the liquid reaches beyond them. This depth times the gradient is the pressure of that outer part.
            constexpr float outer_depth = 0.4F;
            const auto own = load(fields.positions + i);
            MomentMatrix moments;
            Real3 sum;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const auto other = gather(fields.positions, fields.neighbours.offsets + slot);
                const Real3 offset = other.position - own.position;
                const Real3 weighted = offset * -load(fields.neighbours.weights + slot);
                moments.add(weighted, offset);
                sum += weighted * (other.pressure - own.pressure);
            });
            const Real3 gradient = moments.inverse().times(sum);
            const auto predicted = load(fields.predicted + i);
            const Projected particle{
                .velocity =
                    predicted.velocity + (load(fields.projections + i).pressure_gradient - gradient) * change_dt,
                .pressure = own.pressure + approximate_length(gradient) * (outer_depth * step.spacing),
                .pressure_gradient = gradient,
                .exposure = load(fields.shifts + i).exposure,
                .degeneracy = moments.degeneracy()};
            const Real3 velocity = apply_wall_forces(fields, step, i, particle, sums);
            store(fields.predicted + i, {.velocity = velocity, .density = predicted.density});
            store(fields.projections + i, {.pressure_gradient = gradient, .exposure = particle.exposure});
            store(fields.pressures_pa + i, particle.pressure * step.density);
            const Real3 change = velocity - load(fields.velocities + i).velocity - broadcast(step.gravity * step.dt);
            sums.add_liquid(step, select(first_lanes(fields.count - i), change, Real3{}));
        });
}

}  // namespace decant::DECANT_TARGET
