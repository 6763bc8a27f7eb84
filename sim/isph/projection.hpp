#pragma once
// Subtracts the pressure gradient, and sums what the liquid does to each body.

#include "sim/isph/free_surface.hpp"
#include "sim/isph/interface_tension.hpp"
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
    constexpr float usual_lead = 0.13F;
    return max(usual_lead, step.long_wave_lead) * squared(1 - capillarity(step));
}

/// The sums for the pressure's gradient over the density.
struct PressureSums {
    MomentMatrix moments;
    Real3 differences;
};

DECANT_INLINE PressureSums sum_pressures(const IsphFields& fields, int i) {
    const auto own = load(fields.positions + i);
    PressureSums sums;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const auto other = gather(fields.positions, fields.neighbours.offsets + slot);
        const Real3 offset = other.position - own.position;
        const Real3 weighted = offset * -load(fields.neighbours.weights + slot);
        sums.moments.add(weighted, offset);
        sums.differences += weighted * (other.pressure - own.pressure);
    });
    return sums;
}

/// The same for several liquids, whose weights are over each pair's density by now.
DECANT_INLINE PressureSums sum_pressures_of_liquids(const IsphFields& fields, int i) {
    const auto own = load(fields.positions + i);
    const auto liquid = load(fields.properties + i);
    const bool has_jumps = touches_interface(fields, i);
    PressureSums sums;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        const auto other = gather(fields.positions, others);
        const auto other_liquid = gather(fields.properties, others);
        const Real3 offset = other.position - own.position;
        const Real3 weighted = offset * -load(fields.neighbours.weights + slot);
        sums.moments.add(weighted * pair_density(liquid, other_liquid), offset);
        const Real jump = has_jumps ? pressure_jump(fields, i, others, are_foreign(liquid, other_liquid)) : Real(0.0F);
        sums.differences += weighted * (other.pressure - own.pressure - jump);
    });
    return sums;
}

inline void project(const IsphFields& fields, const StepParameters& step, const MomentumSums& sums) {
    const float change_dt = step.dt * (1 + pressure_lead(step));
    launch_lanes(
        "project", fields.count, DECANT_KERNEL(int i) {
            // Spacings. The Poisson equation has the air's pressure near the centres of the outermost particles, but
            // the liquid reaches beyond them. This depth times the gradient is the pressure of that outer part.
            constexpr float outer_depth = 0.4F;
            const auto own = load(fields.positions + i);
            const Real density = rest_density_at(fields, i);
            const auto [moments, differences] =
                fields.liquids == nullptr ? sum_pressures(fields, i) : sum_pressures_of_liquids(fields, i);
            const Real3 gradient = moments.inverse().times(differences);
            const auto predicted = load(fields.predicted + i);
            const Projected particle{
                .velocity =
                    predicted.velocity + (load(fields.projections + i).pressure_gradient - gradient) * change_dt,
                .pressure = own.pressure + approximate_length(gradient) * (density * (outer_depth * step.spacing)),
                .pressure_gradient = gradient,
                .exposure = load(fields.shifts + i).exposure,
                .degeneracy = moments.degeneracy()};
            const Real3 velocity = apply_wall_forces(fields, step, i, particle, sums);
            store(fields.predicted + i, {.velocity = velocity, .density = predicted.density});
            store(fields.projections + i, {.pressure_gradient = gradient, .exposure = particle.exposure});
            store(fields.pressures_pa + i, particle.pressure * step.density);
            const Real3 change = velocity - load(fields.velocities + i).velocity - broadcast(step.gravity * step.dt);
            sums.add_liquid(step, select(first_lanes(fields.count - i), change * density, Real3{}));
            if (fields.liquids != nullptr)
                sums.add_lightness(select(first_lanes(fields.count - i), 1.0F - density, 0.0F));
        });
}

}  // namespace decant::DECANT_TARGET
