#pragma once
// The free surface as a Dirichlet condition on the diagonal (Nair and Tomar 2014), at Laplace's pressure.

#include "sim/isph/fields.hpp"

namespace decant::DECANT_TARGET {

/// Liquid under more suction than this boils. It is one standard atmosphere.
inline constexpr float max_suction_pa = 101325;

inline void find_curvature(const IsphFields& fields, const StepParameters& step) {
    const float pace = std::min(1.0F, step.dt * step.correction_rate);
    launch_lanes(
        "curvature", fields.count, DECANT_KERNEL(int i) {
            const auto own = load(fields.surface + i);
            if (!any_lane(own.exposure > 0.0F)) { store(fields.curvatures[0] + i, Curvature<Lanes>{{}, 0.0F}); return; }
            const Real3 position = load(fields.positions + i).position;
            auto predicted = load(fields.predicted + i);
            const auto moving = load(fields.velocities + i);
            Real turn = 0.0F; Real along = 0.0F; const Real thinness = load(fields.thinness + i);
            Real3 change; Real3 bend; Real3 rate; Real tangent_rate = 0.0F; Real spread = 0.0F;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                const Real3 offset = (gather(fields.positions, others).position - position) * (1 / step.spacing);
                const auto facing = gather(fields.surface, others);
                const auto other = gather(fields.velocities, others);
                const Real weight = load(fields.neighbours.weights + slot) * weight_scale(step) * facing.exposure;
                const Real distance_squared = dot(offset, offset) + 1e-4F;
                bend += offset * weight; rate += (other.velocity - moving.velocity) * weight; tangent_rate += weight * dot(other.velocity - moving.velocity, facing.normal + own.normal); spread += weight * distance_squared;
                turn += weight * dot(facing.normal - own.normal, offset); along += weight * (distance_squared - squared(dot(offset, own.normal)));

                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real distance = min(distance_squared * inverse_distance, Real(kernel_radius));
                const Real other_thinness = gather(fields.thinness, others); const Real sparseness = max(thinness, other_thinness);
                const Real parting = dot(other.velocity - moving.velocity, offset) * inverse_distance;
                const float n = step.tune[29]; constexpr float r = neighbour_radius;
                const Real reach = max(r - distance, Real(0.0F));
                const Real force = (distance - n) * reach * (8 / (pi * r * r * r * r * r * r * (r / 42 - n / 30)));
                const Real pull = (select(force < 0.0F, force * min(thinness, other_thinness), force) * (step.cohesion * step.dt * step.tune[16]) + parting * reach * (step.tune[32] * step.dt * sqrtf(step.cohesion / step.spacing))) * sparseness +
                    min(parting, Real(0.0F)) * saturate((0.9F - distance) * 5.0F) * (step.tune[17] * pace);
                change += offset * (pull * inverse_distance *
                                    select(facing.exposure > 0.0F && own.exposure > 0.0F, Real(1.0F), 0.0F));
            });
            predicted.velocity += change;
            store(fields.predicted + i, predicted);
            const Real w = own.exposure * (1.0F - thinness);
            store(fields.curvatures[0] + i, Curvature<Lanes>{{2.0F * turn * w, (along + step.tune[18]) * w, -4.0F * dot(bend, own.normal) * w}, (spread + step.tune[18]) * w}); store(fields.poisson.dirichlet + i, (-4.0F * dot(bend, own.normal)) / (spread + step.tune[18])); });
}

inline void smooth_curvature(const IsphFields& fields, const StepParameters& step, int from) {
    launch_lanes(
        "smooth curvature", fields.count, DECANT_KERNEL(int i) {
            auto sum = load(fields.curvatures[from] + i);
            const Real exposure = load(fields.surface + i).exposure;
            if (any_lane(exposure > 0.0F)) {
                sum.v = sum.v * step.tune[31]; sum.w = sum.w * step.tune[31];
                fields.neighbours.for_each(i, [&](size_t slot) {
                    const auto other = gather(fields.curvatures[from], fields.neighbours.offsets + slot);
                    const Real weight = approximate_sqrt(load(fields.neighbours.weights + slot) * weight_scale(step) + tiny);
                    sum.v += other.v * weight; sum.w += other.w * weight;
                });
            }
            store(fields.curvatures[1 - from] + i, Curvature<Lanes>{sum.v * (exposure * .3F), sum.w * (exposure * .3F)});
        });
}

inline void apply_free_surface(const IsphFields& fields, const StepParameters& step) {
    find_curvature(fields, step);
    int from = 0;
    for (int pass = 0; pass < step.tune[30]; ++pass, from = 1 - from) smooth_curvature(fields, step, from);
    launch_lanes(
        "free surface", fields.count, DECANT_KERNEL(int i) {
            const float compressibility = 1e-5F + squared(step.spacing / (step.dt * step.sound_speed));
const auto particle = load(fields.positions + i);
            const auto own = load(fields.surface + i);
            const Real pressure = load(fields.poisson.pressure + i);
            Real exposure = select(first_lanes(fields.count - i), own.exposure, 0.0F);
            Real surface_pressure = 0.0F; Real firmness = 0.0F; Real3 smoothing;
            if (any_lane(exposure > 0.0F)) {
Mask is_void = exposure > 0.0F &&  load(fields.projections + i).exposure < step.tune[45];
if (any_lane(is_void)) {
  Real air = load(fields.projections + i).exposure;
  fields.neighbours.for_each(i, [&](size_t slot) {
     air = max(air, gather(fields.projections, fields.neighbours.offsets + slot).exposure);
  });
  is_void = is_void && air < step.tune[45];
}
const auto k = load(fields.curvatures[from] + i);
                const Real3 area = wall_area(fields, i);
                const Real curvature = step.tune[27] * k.v.z / (k.w + 1e-6F) + step.tune[28] * k.v.x / (k.v.y + 1e-6F) -
                                       approximate_length(area) * step.contact_cosine;
                surface_pressure = min(max(curvature, Real(-2.0F)), Real(2.0F)) * (step.cohesion * step.dt);
const Real bump = select(own.exposure > 0.0F, min(max(load(fields.poisson.dirichlet + i) - k.v.z / (k.w + 1e-6F), Real(-2.0F)), Real(2.0F)), 0.0F) * own.exposure;
smoothing = own.normal * (bump * (0.0F * step.dt * sqrtf(step.cohesion * step.spacing)) * (1.0F - load(fields.thinness + i)));
surface_pressure += bump * (step.cohesion * step.dt * step.tune[36]);
                surface_pressure += min(dot(area, broadcast(step.gravity)), Real(0.0F)) * (step.dt * step.tune[33]);
            firmness = select(is_void, saturate((select(particle.pressure > -squared(step.speed_unit), Real(step.tune[57]), step.tune[59]) - load(fields.ghost_trace + i)) / step.tune[51]), exposure);
exposure = firmness;
}
const float vapour_pressure = -max_suction_pa / step.density;
            const Mask boils = particle.pressure < vapour_pressure;
            const Real penalty = squared(select(boils, Real(1.0F), firmness)) * step.tune[19] +
                                 select(first_lanes(fields.count - i), 0.0F, Real(1.0F));
            surface_pressure = select(boils, Real(vapour_pressure * pressure_scale(step)), surface_pressure);
            const Real residual = load(fields.poisson.residual + i) + penalty * (surface_pressure - pressure) -
                                  1e-6F * pressure;
            store(fields.poisson.residual + i, select(first_lanes(fields.count - i), residual, 0.0F));
            store(fields.poisson.dirichlet + i, penalty + compressibility);
            store(fields.poisson.diagonal + i, load(fields.poisson.diagonal + i) + penalty + compressibility);
            store(fields.shifts + i, {.displacement = load(fields.shifts + i).displacement + smoothing, .exposure = exposure});
        });
}

}  // namespace decant::DECANT_TARGET
