#pragma once
// Predicts velocities under the last step's pressure, chooses each particle's shift, and assembles the Poisson
// equation with the compact Laplacian of Cummins and Rudman 1999.

#include "sim/isph/shifting.hpp"
#include "sim/isph/wetting.hpp"
#include "sim/sph/viscosity.hpp"

namespace decant::DECANT_TARGET {

/// The velocity after gravity, the last pressure, explicit viscosity and a filter of particle-scale noise.
DECANT_INLINE Real3 predict_velocity(const IsphFields& fields, const StepParameters& step, int i,
                                     const NeighbourSums& sums, const Real3x3& gradient) {
    // The filter is XSPH in a form that leaves a linear field alone. Its viscosity is a spacing times these parts of
    // the ripple speed and of the noise itself. Tension makes most of the noise in calm liquid.
    const float calm_filter = min(0.04F + 0.2F * capillarity(step), 0.1F);
    constexpr float rough_filter = 0.2F;
    const Real3 roughness = sums.velocity_change - gradient.times(sums.first_moment);
    const Real to_mean = 1.0F / (sums.weight + 0.5F);  // with the particle's own weight
    const Real filter =
        min((calm_filter * step.speed_unit + rough_filter * approximate_length(roughness)) * pressure_scale(step),
            0.5F * to_mean);
    const Real3 acceleration = broadcast(step.gravity) - load(fields.projections + i).pressure_gradient;
    const Real3 velocity = load(fields.velocities + i).velocity + acceleration * step.dt + roughness * filter;
    if (step.has_implicit_viscosity) return velocity;

    // The second term makes the shear stress vanish at a boundary, so that rigid rotation is not slowed.
    const Real3 viscous = (sums.velocity_change + gradient.transposed_times(sums.first_moment)) *
                          (2.0F * properties_at(fields, step, i).viscosity * step.dt / squared(step.spacing));
    const auto drag = load(fields.wall_drag + i);
    return (velocity + viscous + drag.rate_times_velocity * step.dt) * (1.0F / (1.0F + drag.rate * step.dt));
}

/// Scales the batch's wall areas so that they close its neighbourhood, and returns the factor. Otherwise enclosed
/// liquid could drift off a wall unnoticed, as it does behind the inlet of a pipe.
DECANT_INLINE Real close_wall_areas(const IsphFields& fields, int i, const NeighbourSums& sums, Real inside) {
    constexpr float min_factor = 0.5F;
    constexpr float max_factor = 6;
    constexpr float negligible_area_squared = 1e-3F;
    const Real3 area = wall_area(fields, i);
    const Real needed = 2.0F * dot(sums.first_moment, area) / (dot(area, area) + negligible_area_squared);
    const Real factor = 1.0F + (min(max(needed, Real(min_factor)), Real(max_factor)) - 1.0F) * inside;
    for (WallContact<>* contacts : fields.contacts) {
        const auto contact = load(contacts + i);
        store(contacts + i, {.area = contact.area * factor, .body = contact.body});
    }
    return factor;
}

/// The divergence that the step should leave, so that the liquid keeps its volume (Asai et al. 2012).
DECANT_INLINE Real target_divergence(const IsphFields& fields, const StepParameters& step, int i,
                                     const Neighbourhood& around, const Real3x3& gradient) {
    // A straight step through a field G with no divergence still shrinks a volume, by tr(G²) dt² / 2. A step along a
    // curved wall does the same. The step's end then shows as much convergence, and the part of that which is left
    // alone is made up for here too.
    constexpr float max_strain_squared = 0.2F;
    const Real3 area = wall_area(fields, i);
    Real3 slip = load(fields.velocities + i).velocity - wall_velocity(load(fields.wall_drag + i));
    slip -= area * (dot(area, slip) / (dot(area, area) + tiny));
    const Real strain_squared =
        clamp_size((gradient.trace_of_square() + dot(area, gradient.times(slip))) * squared(pressure_scale(step)),
                   max_strain_squared);

    // Summed density reads high in disordered liquid. The support hardly counts near pairs, so it has less bias.
    constexpr float support_weight = 0.4F;
    constexpr float max_error = 0.1F;
    const Real error =
        clamp_size(around.density + (around.support - around.density) * support_weight - 1.0F, max_error);
    // The fractions of the error that a step removes. Strained packing alone gives errors of up to `noise`, and
    // removing those quickly would damp waves. Beside a wall, the ghosts' own error is as large. Errors arise as the
    // liquid deforms, so a part goes with each unit of strain too.
    constexpr float gentle_rate = 0.012F;
    constexpr float firm_rate = 0.2F;
    constexpr float noise = 0.02F;
    // Very thick liquid creeps so slowly that those rates would outdo its true flow.
    const Real fluidity =
        1.0F / (1.0F + squared(properties_at(fields, step, i).viscosity * (0.1F / (step.spacing * step.speed_unit))));
    // A short step keeps most of the divergence that the last one left, so it adds only its part of what is wanted.
    const Real rate = (gentle_rate * saturate(1.0F - 4.0F * approximate_length(area)) +
                       firm_rate * saturate(abs(error) * (1 / noise) - 1.0F)) *
                          squared(around.correction) * fluidity +
                      0.5F * approximate_sqrt(abs(strain_squared));
    // A sealed vessel may hold too little or too much, so restoring stops at pressures that no flow here could cause.
    const Real load_ratio = load(fields.positions + i).pressure * (1 / squared(step.speed_limit));
    const Real may_expand = saturate(2.0F - 1.5F * load_ratio);
    const Real weight = select(error > 0.0F, may_expand, around.inside * saturate(1.0F + 2.0F * load_ratio));
    return (error * weight * rate + (1.0F - 0.5F * around.correction) * strain_squared * around.inside * may_expand) *
           (1 / pressure_scale(step));
}

/// The error that the solve may leave in a batch's velocity. It is a part of what the step changes there, so a calm
/// pool is solved as well beside a jet as on its own.
DECANT_INLINE Real velocity_tolerance(const IsphFields& fields, const StepParameters& step, int i,
                                      const NeighbourSums& sums, Real correction) {
    constexpr float calm_part = 0.005F;
    constexpr float part_per_unrest = 0.3F;
    const Real3 acceleration = broadcast(step.gravity) - load(fields.projections + i).pressure_gradient;
    const Real unrest = approximate_sqrt(sums.speed_squared);
    const Real part = min(calm_part + unrest * (part_per_unrest / step.speed_unit), Real(relative_tolerance));
    return (approximate_length(acceleration) * step.dt + unrest * correction) * part +
           absolute_tolerance * step.speed_unit * correction;
}

/// All of the Poisson equation but the free surface's part.
DECANT_INLINE void assemble_poisson(const IsphFields& fields, const StepParameters& step, int i,
                                    const NeighbourSums& sums, const Neighbourhood& around, const Real3x3& gradient) {
    const Real closure = close_wall_areas(fields, i, sums, around.inside);
    const auto walls = load(fields.wall_motion + i);
    const Real3 area = wall_area(fields, i);
    const Real3 fall = broadcast(step.gravity * step.dt);
    // A projection leaves some divergence on the scale of the particles. To remove all of it in every step would
    // amplify it without limit as steps shrink (Choi 1999). What gravity and the walls add in this step goes at once.
    const Real old_divergence =
        sums.velocity_moments.trace() + dot(area, load(fields.velocities + i).velocity) - walls.last_flux * closure;
    const Real divergence = old_divergence * around.correction + dot(area, fall) - walls.flux_change * closure;

    // In uneven packing the Laplacian of a linear pressure is not zero. The last step's gradient cancels that error.
    // Beside a void it would leave the pressure with no boundary condition, so the hydrostatic gradient serves there.
    const Real3 expected_gradient =
        load(fields.projections + i).pressure_gradient * (step.dt * (1.0F - around.exposure)) +
        fall * (around.exposure - around.air);
    const Real pressure = load(fields.positions + i).pressure;
    const Real laplacian = (sums.pressure - sums.weight * pressure) * (2 * pressure_scale(step)) -
                           dot(sums.first_moment * 2.0F - area, expected_gradient);

    store(fields.poisson.residual + i, laplacian - divergence + target_divergence(fields, step, i, around, gradient));
    store(fields.poisson.diagonal + i, 2.0F * sums.weight);
    store(fields.poisson.solution + i, Real(0.0F));
    store(fields.poisson.strictness + i, 1.0F / squared(velocity_tolerance(fields, step, i, sums, around.correction)));
}

inline void predict(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "predict", fields.count, DECANT_KERNEL(int i) {
            const NeighbourSums sums = sum_over_neighbours(fields, step, i);
            const Neighbourhood around(fields, step, i, sums);
            const MomentMatrix inverse = sums.moments.inverse();
            const Real3x3 gradient{inverse.times(sums.velocity_moments.x), inverse.times(sums.velocity_moments.y),
                                   inverse.times(sums.velocity_moments.z)};
            const Real3 shift = choose_shift(fields, step, i, sums, around);
            Real3 normal;
            if (any_lane(around.exposure > 0.0F))
                normal = Wetting(fields, step, i).surface_normal(step, around.imbalance, specific_pressure(fields, i));
            store(fields.surface + i, {.normal = normal, .exposure = around.exposure});
            store(fields.support + i, around.support);
            store(fields.thinness + i, around.thinness);
            store(fields.corrections + i, around.correction);

            // A particle takes the velocity of the place that this shift moves it to, or a jet would lose speed.
            const Real3 irregular = symmetry_breaking_shift(step, i, sums, around);
            const Real3 velocity = predict_velocity(fields, step, i, sums, gradient) + gradient.times(irregular);
            store(fields.shifts + i,
                  {.displacement = (shift * shift_fraction(fields, step, i, around) + irregular) * step.spacing,
                   .exposure = around.exposure});
            store(fields.predicted + i, {.velocity = velocity, .density = around.density});
            assemble_poisson(fields, step, i, sums, around, gradient);
        });
}

/// Takes the velocities of the implicit viscosity, and adds their divergence to the Poisson equation.
inline void apply_viscosity(const IsphFields& fields, const StepParameters& step, const ViscosityIterate<>* diffused) {
    launch_lanes(
        "apply viscosity", fields.count, DECANT_KERNEL(int i) {
            const auto predicted = load(fields.predicted + i);
            const Real3 velocity = load(diffused + i).velocity;
            store(fields.predicted + i, {.velocity = velocity, .density = predicted.density});
            store(fields.warm_starts + i,
                  {.viscous_acceleration = (velocity - predicted.velocity) * (1 / step.dt), .mean_pressure = 0.0F});
        });
    launch_lanes(
        "viscous divergence", fields.count, DECANT_KERNEL(int i) {
            const Real3 position = load(fields.positions + i).position;
            const Real3 own = load(fields.warm_starts + i).viscous_acceleration;
            Real sum = 0.0F;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                sum += load(fields.neighbours.weights + slot) *
                       dot(gather(fields.positions, others).position - position,
                           gather(fields.warm_starts, others).viscous_acceleration - own);
            });
            const Real divergence = sum * (weight_scale(step) / step.spacing) + dot(wall_area(fields, i), own);
            store(fields.poisson.residual + i, load(fields.poisson.residual + i) - divergence * step.dt);
        });
}

}  // namespace decant::DECANT_TARGET
