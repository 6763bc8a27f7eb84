#pragma once
// The free surface as a Dirichlet condition on the diagonal of the Poisson equation (Nair and Tomar 2014).

#include "sim/isph/hanging_surfaces.hpp"
#include "sim/isph/surface_tension.hpp"

namespace decant::DECANT_TARGET {

/// Air reaches a gap only from a neighbour that it reached in the last step. Any other gap is a void in the packing. So
/// a siphon holds, while liquid falls from a ceiling as air enters from its edge. A void that passed for air would
/// spread and implode, so it does that only at the air's pressure, around a particle that has lost most of its
/// neighbours. Under suction, any part of the air's pressure would blow it up.
DECANT_INLINE Real exposure_to_air(const IsphFields& fields, const StepParameters& step, int i, Real exposure) {
    constexpr float void_support = 0.58F;  // a void's exposure is what its support lacks of this
    Real air = load(fields.projections + i).exposure;
    if (!any_lane(exposure > 0.0F && air < min_air_exposure)) return exposure;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const Real other = gather(fields.projections, fields.neighbours.offsets + slot).exposure;
        air = max(air, select(load(fields.neighbours.weights + slot) < 0.0F, other, 0.0F));
    });
    const Real openness = max(void_support - load(fields.support + i), Real(0.0F)) *
                          (1.0F - crushing(step, load(fields.wall_distance + i)));
    const Real pressure = specific_pressure(fields, i) * (1 / squared(step.speed_unit));
    const Real limit =
        select(pressure < -1.0F, Real(0.0F), select(pressure > 1.0F, Real(0.8F * min_air_exposure), 1.0F));
    return select(air < min_air_exposure, min(exposure, min(openness, limit)), exposure);
}

/// On a slope, real liquid ends in a wedge that reaches its level. A particle's foot lies a whole spacing below that
/// level, so a tilted glass would keep a layer above its lip. Below a lip, this suction draws the particle up to it.
DECANT_DEVICE inline Real lip_suction(const IsphFields& fields, const StepParameters& step, int i, Real exposure) {
    // Spacings. The particle must rise by one, and it is fitted so that a glass ends level with its lip. Beside a wall
    // that is steeper than about 45°, the wedge is short and the suction fades.
    constexpr float rise = 1.1F;
    constexpr float full_cosine = 0.67F;
    // A level floor has no lip, and an area beyond this is that of two walls in a corner.
    constexpr float min_sine = 0.2F;
    constexpr float corner_area = 1.3F;
    const Real3 area = wall_area(fields, i);
    const Real size = approximate_length(area);
    const Real3 normal = area * (1.0F / (size + tiny));
    const Real3 up = broadcast(step.gravity * (-1 / (length(step.gravity) + tiny)));
    const Real cosine = dot(normal, up);
    const Real sine_squared = 1.0F - squared(cosine);
    const Mask is_shore =
        exposure > 0.0F && cosine > min_sine && sine_squared > squared(min_sine) && size < corner_area;
    if (!any_lane(is_shore)) return 0.0F;

    // The wall has a lip if it ends before it has risen by another spacing and a half.
    const Real3 foot = load(fields.positions + i).position - normal * load(fields.wall_distance + i);
    const Real3 uphill = (up - normal * cosine) * (1.5F * step.spacing / max(sine_squared, Real(squared(min_sine))));
    Sphere<> beyond[lane_count];
    store(beyond, {.position = foot + uphill, .radius = select(is_shore, Real(step.spacing), 0.0F)});
    for (Sphere<>& probe : beyond) {
        if (probe.radius > 0) probe.radius = nearest_surface(fields.solids, probe.position, probe.radius).distance;
    }
    return saturate(load(beyond).radius * (2 / step.spacing)) * size * saturate(cosine * (1 / full_cosine)) *
           (rise * length(step.gravity) * step.dt);
}

/// Spacings. The Poisson equation has the air's pressure near the centres of the outermost particles, but the liquid
/// reaches beyond them. This depth times the gradient is the pressure of that outer part.
inline constexpr float outer_depth = 0.4F;

/// The liquid's pressure lacks the weight of the sky's outer layer. A pocket's must too, or its lift would be too high.
DECANT_DEVICE inline Real pocket_floor_pressure(const IsphFields& fields, const StepParameters& step, int i) {
    const Real weight = max(-dot(load(fields.surface + i).normal, broadcast(step.gravity)), Real(0.0F));
    return select(fields.air.presses_on(fields, i), weight * (outer_depth * step.dt), 0.0F);
}

/// The air's pressure holds at the centres of the outermost particles, but a wave's strain changes how much liquid lies
/// above them. Packing evens that out only later. The wave would feel that part of its height late, and so gain energy
/// in inverse proportion to its depth. This is the weight of the change, which the particle's density shows.
DECANT_INLINE Real outer_layer_pressure(const IsphFields& fields, const StepParameters& step, int i) {
    constexpr float surface_density = 0.85F;
    // Spacings for each unit of density. The kernel gives 2.1, which makes the surface noisy.
    constexpr float depth_per_density = 1.3F;
    const Real excess = load(fields.predicted + i).density - surface_density;
    const Real weight =
        min(approximate_length(load(fields.projections + i).pressure_gradient), Real(length(step.gravity)));
    return weight * excess * (1.0F - load(fields.thinness + i)) *
           (depth_per_density * gravity_dominance(step) * step.dt);
}

/// The weight of the air's pressure on the diagonal of a fully exposed particle.
DECANT_INLINE Real surface_stiffness(const StepParameters& step, Real wall_distance) {
    // A softer surface damps gravity waves, and a stiffer one feeds them.
    constexpr float stiffness = 12;
    // Laplace's pressure must act in full, or it comes late and feeds the ripples of a drop. A wall damps those.
    constexpr float capillary_stiffness = 60;
    const Real off_wall = saturate(2.0F * (wall_distance * (1 / step.spacing) - wall_support_radius) + 1.0F);
    return stiffness + off_wall * ((capillary_stiffness - stiffness) * resolved_meniscus(step));
}

inline void apply_free_surface(const IsphFields& fields, const StepParameters& step) {
    // Liquid with no air near it has no other term that fixes its pressure, which then decays slowly to zero.
    constexpr float pressure_decay = 1e-6F;
    const float give = squared(step.spacing / (step.dt * step.sound_speed));
    // A step starts from no more pressure than this, which a column of lead as tall as the scene would not reach. In a
    // full sealed vessel it would build up for ever, and churn the liquid through every gap in the packing.
    const float max_stored = 2 * squared(step.speed_limit) * pressure_scale(step);
    launch_lanes(
        "free surface", fields.count, DECANT_KERNEL(int i) {
            const Mask is_live = first_lanes(fields.count - i);
            Real exposure = select(is_live, load(fields.shifts + i).exposure, 0.0F);
            const Real density = rest_density_at(fields, i);
            Real surface_pressure = 0.0F;
            if (any_lane(exposure > 0.0F)) {
                exposure = exposure_to_air(fields, step, i, exposure);
                surface_pressure = (laplace_pressure(fields, step, i) + hanging_pressure(fields, step, i) +
                                    pocket_floor_pressure(fields, step, i) + outer_layer_pressure(fields, step, i) -
                                    lip_suction(fields, step, i, exposure)) *
                                   density;
            }
            surface_pressure += fields.air.value_at(fields, i, &PocketRow::pressure);
            const float vapour_pressure = -step.atmosphere_pa / step.density;
            const Mask boils = load(fields.positions + i).pressure < vapour_pressure;
            surface_pressure = select(boils, Real(vapour_pressure * pressure_scale(step)), surface_pressure);
            const Real stiffness = select(is_live && !boils, squared(exposure), 1.0F) *
                                   (surface_stiffness(step, load(fields.wall_distance + i)) / density);

            const Real pressure = load(fields.positions + i).pressure * pressure_scale(step);
            // A crushed particle has few neighbours, and they may not see it. Its equation must not be near singular.
            const Real compressibility = 10 * pressure_decay + give * load(fields.corrections + i) +
                                         crushing(step, load(fields.wall_distance + i));
            // One or two particles in a crevice are a droplet, even if walls hide the air from them.
            const Real couplings = load(fields.poisson.diagonal + i);
            const Real isolation = squared(saturate(1.0F - couplings)) * (1.0F - exposure);
            const Real residual = load(fields.poisson.residual + i) + stiffness * (surface_pressure - pressure) -
                                  (isolation + pressure_decay) * pressure -
                                  compressibility * max(pressure - max_stored, Real(0.0F));
            const Real dirichlet = stiffness + compressibility + isolation;
            store(fields.poisson.residual + i, select(is_live, residual, 0.0F));
            store(fields.poisson.dirichlet + i, dirichlet);
            if (fields.air.count() > 1) {
                store(fields.air.couplings + i, select(boils, Real(0.0F), stiffness));
                fields.air.add_coupled(fields, i, pressure - surface_pressure);
            }
            store(fields.poisson.diagonal + i, couplings + dirichlet);
            store(fields.shifts + i, {.displacement = load(fields.shifts + i).displacement, .exposure = exposure});
        });
}

}  // namespace decant::DECANT_TARGET
