#pragma once
// The free surface as a Dirichlet condition on the diagonal (Nair and Tomar 2014), at Laplace's pressure.

#include "sim/isph/fields.hpp"

namespace decant::DECANT_TARGET {

/// Liquid under more suction than this boils. It is one standard atmosphere.
inline constexpr float max_suction_pa = 101325;

inline void apply_free_surface(const IsphFields& fields, const StepParameters& step) {
    const float pace = std::min(1.0F, step.dt * step.correction_rate);
    launch_lanes(
        "free surface", fields.count, DECANT_KERNEL(int i) {
            constexpr float compressibility = 1e-5F;
            constexpr float memory = 0.9F;
            const auto particle = load(fields.positions + i);
            const auto own = load(fields.surface + i);
            const Real pressure = load(fields.poisson.pressure + i);
            Real exposure = select(first_lanes(fields.count - i), own.exposure, 0.0F);
            Real surface_pressure = 0.0F;
            if (any_lane(exposure > 0.0F)) {
                const Mask is_sucked = exposure > 0.0F && particle.pressure < -squared(step.speed_unit) * step.tune[14];
                if (any_lane(is_sucked)) {
                    Real air = load(fields.projections + i).exposure;
                    fields.neighbours.for_each(i, [&](size_t slot) {
                        air = max(air, gather(fields.projections, fields.neighbours.offsets + slot).exposure);
                    });
                    exposure = select(is_sucked && air < 0.5F, 0.0F, exposure);
                }
                auto predicted = load(fields.predicted + i);
                const auto moving = load(fields.velocities + i);
                Real3 bend;
                Real spread = 0.0F; Real turn = 0.0F; Real along = 0.0F; const Real thinness = load(fields.thinness + i);
                Real3 change;
                fields.neighbours.for_each(i, [&](size_t slot) {
                    const uint32_t* others = fields.neighbours.offsets + slot;
                    const Real3 offset =
                        (gather(fields.positions, others).position - particle.position) * (1 / step.spacing);
                    const auto facing = gather(fields.surface, others);
const Real other_exposure = facing.exposure;
                    const auto other = gather(fields.velocities, others);
                    const Real weight = load(fields.neighbours.weights + slot) * weight_scale(step) * other_exposure;
                    const Real distance_squared = dot(offset, offset) + 1e-4F;
                    bend += offset * weight;
                    spread += weight * distance_squared;
 turn += weight * dot(facing.normal - own.normal, offset); along += weight * (distance_squared - squared(dot(offset, own.normal)));

                    const Real inverse_distance = inverse_sqrt(distance_squared);
                    const Real distance = min(distance_squared * inverse_distance, Real(kernel_radius));
                    const Real sparseness =
                        max(max(thinness, gather(fields.thinness, others)), min(other_exposure, own.exposure) * step.tune[29]);
                    const Real approach =
                        min(dot(other.velocity - moving.velocity, offset) * inverse_distance, Real(0.0F));
                    const Real pull =
                        Cohesion::force(distance) * sparseness * (step.cohesion * step.dt * step.tune[16]) +
                        approach * saturate((0.9F - distance) * 5.0F) * (step.tune[17] * pace);
                    change += offset * (pull * inverse_distance *
                                        select(other_exposure > 0.0F && own.exposure > 0.0F, Real(1.0F), 0.0F));
                });
                predicted.velocity += change;
                store(fields.predicted + i, predicted);
                const Real curvature = (-4.0F * step.tune[27]) * dot(bend, own.normal) / (spread + step.tune[18]) + (2.0F * step.tune[28]) * turn / (along + step.tune[18]) -
                                       approximate_length(wall_area(fields, i)) * step.contact_cosine;
                surface_pressure = min(max(curvature, Real(-2.0F)), Real(2.0F)) * (step.cohesion * step.dt) * (1.0F - thinness);
            }
            const float vapour_pressure = -max_suction_pa / step.density;
            const Mask boils = particle.pressure < vapour_pressure;
            const Real penalty = squared(select(boils, Real(1.0F), exposure)) * step.tune[19] +
                                 select(first_lanes(fields.count - i), 0.0F, Real(1.0F));
            surface_pressure = select(boils, Real(vapour_pressure * pressure_scale(step)), surface_pressure);
            const Real residual = load(fields.poisson.residual + i) + penalty * (surface_pressure - pressure) -
                                  compressibility * (1 - memory) * pressure;
            store(fields.poisson.residual + i, select(first_lanes(fields.count - i), residual, 0.0F));
            store(fields.poisson.dirichlet + i, penalty + compressibility);
            store(fields.poisson.diagonal + i, load(fields.poisson.diagonal + i) + penalty + compressibility);
            store(fields.shifts + i, {.displacement = load(fields.shifts + i).displacement, .exposure = exposure});
        });
}

}  // namespace decant::DECANT_TARGET
