#pragma once
// Subtracts the pressure gradient, and sums what the liquid does to each body.

#include "sim/isph/free_surface.hpp"
#include "sim/isph/moments.hpp"
#include "sim/isph/momentum_balance.hpp"

namespace decant::DECANT_TARGET {

/// Spacings. The Poisson equation has the air's pressure near the centres of the outermost particles, but the liquid
/// reaches beyond them. This depth times the gradient is the pressure of that outer part.
inline constexpr float outer_depth = 0.4F;

/// The solved pressure goes beside the position, so that one gather serves both.
inline void store_pressure(const IsphFields& fields, const StepParameters& step) {
    launch(
        "store pressure", fields.count, DECANT_KERNEL(int i) {
            // Just below the vapour's, so that the next step still sees it boil.
            const float min_pressure = -1.001F * max_suction_pa / step.density;
            fields.positions[i].pressure = max(fields.poisson.pressure[i] / pressure_scale(step), min_pressure);
        });
}

/// How densely the areas of the batch and its neighbours cover the body's surface, which should be 1. Dividing by it
/// makes their sum a true quadrature however the particles lie (Shepard 1968).
DECANT_DEVICE inline Real wall_coverage(const IsphFields& fields, const StepParameters& step, int i, int body,
                                        const Real3& foot, Real own_size) {
    // Spacings. Feet this far apart on a convex body still belong to neighbours.
    const float radius = step.tune[33+7];
    Real sum = own_size;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        const auto first = gather(fields.contacts[0], others);
        const auto second = gather(fields.contacts[1], others);
        const Mask is_first = abs(first.body - static_cast<float>(body)) < 0.5F;
        const Mask touches = load(fields.neighbours.weights + slot) < 0.0F && (is_first || abs(second.body - static_cast<float>(body)) < 0.5F);
        if (!any_lane(touches)) return;
        const Real3 area = select(is_first, first.area, second.area);
        const Real inverse_size = inverse_sqrt(dot(area, area) + tiny);
        const Real3 offset = gather(fields.positions, others).position - area * (inverse_size * gather(fields.wall_distance, others)) - foot;
        const Real kernel = cubed(max(1.0F - dot(offset, offset) * (1 / squared(radius * step.spacing)), Real(0.0F)));
        sum += select(touches, kernel * dot(area, area) * inverse_size, 0.0F);
    });
    return sum * (4 / (pi * squared(radius)));
}

inline void project(const IsphFields& fields, const StepParameters& step, const MomentumSums& sums) {
    launch_lanes(
        "project", fields.count, DECANT_KERNEL(int i) {
            const auto own = load(fields.positions + i);
            MomentMatrix moments;
            Real3 sum;

            fields.neighbours.for_each(i, [&](size_t slot) {
                const auto other = gather(fields.positions, fields.neighbours.offsets + slot);
                const Real3 offset = other.position - own.position;
                const Real3 weighted = offset * load(fields.neighbours.weights + slot);
                moments.add(weighted, offset);

                sum += weighted * (other.pressure - own.pressure);
            });
            moments = moments.scaled(-1.0F);
            Real3 gradient = moments.inverse().times(sum) * -1.0F;
            const Real3 last_gradient = load(fields.projections + i).pressure_gradient;
            const Real exposure = load(fields.shifts + i).exposure;
            auto predicted = load(fields.predicted + i);
            predicted.velocity += (last_gradient - gradient) * step.dt;

            const Real outer_pressure = approximate_length(gradient) * (outer_depth * step.spacing);
            const Real rim = approximate_length(load(fields.contacts[1] + i).area) * approximate_length(load(fields.contacts[0] + i).area);
for_each_contact(fields, i, [&](int body, Mask lanes, const Real3& area, bool is_first) {
                const Solid& solid = fields.solids.items[body];
                const Real3 lever_arm = lever_arm_on(fields, i, body);
                const Real inverse_size = inverse_sqrt(dot(area, area) + tiny);
                const Real size = dot(area, area) * inverse_size;
                const Real distance = load(fields.wall_distance + i) * (1 / step.spacing);
                const Real3 normal = area * inverse_size;
                const Real approach =
                    dot(velocity_at(solid.predicted_velocity, lever_arm) - predicted.velocity, normal) -
                    max(distance - 0.5F, Real(0.0F)) * (step.spacing / step.dt);
                const Real3 support =
                    normal * (max(approach, Real(0.0F)) * max(exposure * step.tune[24], moments.degeneracy()) *
                              saturate(size * 2.0F));
                predicted.velocity += support;

                const Real shell = size * distance;
const Real pressure = (own.pressure + outer_pressure - dot(normal, gradient) * distance * step.spacing) * pressure_scale(step);
const bool is_scenery = solid.inverse_mass == 0 && (solid.shape.holds_liquid || solid.shape.type == ShapeType::plane);
const Real weight = is_scenery ? Real(1.0F) : 1.0F / max(wall_coverage(fields, step, i, body, own.position - normal * (distance * step.spacing), size) + step.tune[43] * (exposure + approximate_length(wall_area(fields, i) - area)), Real(step.tune[41]));
const Real3 own_area = area * weight;
const Real3 foreseen =
                    area * (own.pressure * pressure_scale(step)) + (is_first ? wall_shear(fields, step, i) : Real3{});
                const Real3 deferred =
                    own_area * pressure - area * (own.pressure * pressure_scale(step)) + support;
                const Real rate = is_first ? load(fields.wall_drag + i).rate : Real(0.0F);
                const Real entrained =
                    2.0F * min(rate * step.dt, size * (sqrtf(step.viscosity * step.dt) / step.spacing));
                sums.add_contact(step, solid, body, lanes,
                                 {lever_arm, own_area, size * weight, rim, pressure,
                                  exposure, foreseen, deferred, shell + entrained});
            });
            store(fields.predicted + i, predicted);
            store(fields.projections + i, {.pressure_gradient = gradient, .exposure = exposure});
            store(fields.pressures_pa + i, (own.pressure + outer_pressure) * step.density);
if (step.tune[35] > 0) store(fields.pressures_pa + i, step.tune[35] < 1.5F ? exposure : load(fields.ghost_trace + i));
            const Real3 change =
                predicted.velocity - load(fields.velocities + i).velocity - broadcast(step.gravity * step.dt);
            sums.add_liquid(step, select(first_lanes(fields.count - i), change, Real3{}));
        });
}

}  // namespace decant::DECANT_TARGET
