#pragma once
// The only pass over neighbours that evaluates kernels. It predicts velocities under the last step's pressure, finds
// the free surface, chooses each particle's shift, and assembles the Poisson equation.

#include "sim/isph/moments.hpp"
#include "sim/isph/wall_terms.hpp"
#include "sim/sph/viscosity.hpp"

namespace decant::DECANT_TARGET {

/// A batch's sums over its neighbours j. w is -W'(r) / r, x points to the neighbour, and Δ is its value less the own.
struct NeighbourSums {
    Real density = CubicSpline::value(0.0F);
    Real weight = 0.0F;        ///< Σ w
    Real3 first_moment;        ///< Σ w x
    MomentMatrix moments;      ///< Σ w x xᵀ
    Real3 velocity_change;     ///< Σ w Δv
    Real3x3 velocity_moments;  ///< Σ w Δv xᵀ
    Real pressure = 0.0F;      ///< Σ w p, m²/s²
    Real3 crowding;            ///< toward neighbours that are compressed or too near
};

DECANT_INLINE Real excess_density(Real density) {
    constexpr float max_excess = 0.3F;
    return min(max(density - 1.0F, Real(0.0F)), Real(max_excess));
}

/// Also stores each pair's weight.
DECANT_INLINE NeighbourSums sum_over_neighbours(const IsphFields& fields, const StepParameters& step, int i) {
    // Spacings². It gives coincident particles a finite inverse distance.
    constexpr float distance_softening = 1e-4F;
    const float inverse_spacing = 1 / step.spacing;
    const float stored_scale = 1 / weight_scale(step);
    const Real3 position = load(fields.positions + i).position;
    const Real3 velocity = load(fields.velocities + i).velocity;
    const ThinWalls thin_walls = ThinWalls::load_from(fields, i);
    const bool is_near_thin_wall = thin_walls.is_any_near();
    NeighbourSums sums;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        auto other = gather(fields.positions, others);
        if (is_near_thin_wall) {
            const Real height = thin_walls.height_of(position - other.position);
            if (any_lane(height < 0.0F && other.position.x < 0.5F * inactive_m)) {
                remove_occluded_neighbours(fields, step.spacing, i, slot, height);
                other = gather(fields.positions, others);
            }
        }
        const Real3 offset = (other.position - position) * inverse_spacing;
        const Real distance_squared = dot(offset, offset) + distance_softening;
        const Real inverse_distance = inverse_sqrt(distance_squared);
        const Real distance = min(distance_squared * inverse_distance, Real(kernel_radius));
        const Real weight = -CubicSpline::slope(distance) * inverse_distance;
        store(fields.neighbours.weights + slot, weight * stored_scale);
        const Real3 weighted = offset * weight;
        sums.density += CubicSpline::value(distance);
        sums.weight += weight;
        sums.first_moment += weighted;
        sums.moments.add(weighted, offset);
        sums.pressure += weight * other.pressure;
        const auto moving = gather(fields.velocities, others);
        const Real3 relative = moving.velocity - velocity;
        sums.velocity_change += relative * weight;
        sums.velocity_moments.add_outer_product(relative, weighted);
        sums.crowding += offset * (weight * excess_density(moving.density) * step.tune[1] +
                                   max(step.tune[2] - distance, Real(0.0F)) * inverse_distance * step.tune[3]);
    });
    return sums;
}

inline void predict(const IsphFields& fields, const StepParameters& step) {
    const float pace = std::min(1.0F, step.dt * step.correction_rate);
    const float explicit_viscosity =
        step.has_implicit_viscosity ? 0 : 2 * step.viscosity * step.dt / squared(step.spacing);
    launch_lanes(
        "predict", fields.count, DECANT_KERNEL(int i) {
            const NeighbourSums sums = sum_over_neighbours(fields, step, i);
            const auto own = load(fields.velocities + i);
            const auto ghosts = load(fields.ghosts + i);
            const Real3 last_gradient = load(fields.projections + i).pressure_gradient * step.dt;
            const MomentMatrix inverse = sums.moments.inverse();
            const Real3x3 gradient{inverse.times(sums.velocity_moments.x), inverse.times(sums.velocity_moments.y),
                                   inverse.times(sums.velocity_moments.z)};

            const Real density = sums.density + ghosts.density;
            const Real support = (sums.moments.trace() + load(fields.ghost_trace + i)) * (1.0F / 3);
            const Real3 imbalance = sums.first_moment - ghosts.gradient;
const Real exposure = saturate(max((step.tune[4] - support) * (1 / (step.tune[4] - step.tune[5])), Real(0.0F)));
            const Real openness = min(exposure, load(fields.projections + i).exposure);
const Real inside = saturate(1.0F - openness * step.tune[6]);

            const Real3 normal = imbalance * -inverse_sqrt(dot(imbalance, imbalance) + 1e-4F );
            store(fields.ghost_trace + i, support); store(fields.surface + i, {.normal = normal, .exposure = exposure});

            store(fields.thinness + i, max(sums.moments.degeneracy(), saturate((step.tune[15] - density) * (1 / 0.15F))));
Real3 diffusion = imbalance * (-(step.tune[7] + step.tune[58] * exposure * inside) * (1.0F - load(fields.thinness + i)) * (1.0F - step.tune[38] * (1.0F - inside)));
            diffusion -= normal * (dot(normal, diffusion) * (1.0F - inside));
            Real3 shift = (diffusion - sums.crowding -
                           (imbalance - ghosts.gradient) * (excess_density(own.density) * step.tune[1])) *
                          pace;
            shift += wall_area(fields, i) * (max(0.48F - load(fields.wall_distance + i) * (1 / step.spacing), Real(0.0F)) * (0.1F * pace) * exposure);
constexpr float max_shift = 0.2F;
            shift = shift * min(Real(1.0F), max_shift * inverse_sqrt(dot(shift, shift) + tiny));
            store(fields.shifts + i, {.displacement = shift * step.spacing, .exposure = exposure});

            const Real3 roughness = sums.velocity_change - gradient.times(sums.first_moment);
            const Real rough_speed = approximate_length(roughness);
            const Real filter =
                min((step.tune[8] * step.speed_unit + step.tune[9] * rough_speed) * pressure_scale(step),
                    step.tune[10] / (sums.weight + 0.5F));
            const Real3 viscous =
                (sums.velocity_change + gradient.transposed_times(sums.first_moment)) * explicit_viscosity;
            const Real3 unforced = own.velocity + broadcast(step.gravity * step.dt);
            Real3 velocity = unforced - last_gradient + roughness * filter + viscous +
                             gradient.times(shift) * ((1.0F - exposure) * step.tune[11]);
            if (!step.has_implicit_viscosity) {
                const auto drag = load(fields.wall_drag + i);
                velocity = (velocity + drag.rate_times_velocity * step.dt) * (1.0F / (1.0F + drag.rate * step.dt));
            }
            store(fields.predicted + i, {.velocity = velocity, .density = density});

            Real3 area = wall_area(fields, i);
const Real needed = min(max(2.0F * dot(sums.first_moment, area) / (dot(area, area) + 1e-3F), Real(step.tune[39])), Real(step.tune[37]));
const Real closure = 1.0F + (needed - 1.0F) * inside;
area = area * closure;
for (int k = 0; k < 2; ++k) { auto contact = load(fields.contacts[k] + i); contact.area = contact.area * closure; store(fields.contacts[k] + i, contact); }

            const Real pressure = load(fields.positions + i).pressure * pressure_scale(step);
            const Real divergence = sums.velocity_moments.trace() + dot(area, unforced) - load(fields.wall_flux + i) * closure;
            const Real3 unclosed = sums.first_moment * 2.0F - area; const Real trust = (1.0F - exposure) * step.tune[54] / (1.0F + dot(unclosed, unclosed) / squared(step.tune[52]));
const Real laplacian = 2.0F * (sums.pressure * pressure_scale(step) - sums.weight * pressure) -
                                   dot(unclosed, last_gradient * trust + broadcast(step.gravity * (step.dt * step.tune[53])) * (1.0F - openness - trust));
            const Real error = min(max(density + (support - density) * step.tune[55] - 1.0F, Real(-0.1F)), Real(0.1F));
            const Real deficit_weight = inside * saturate(1.0F + load(fields.positions + i).pressure * (step.tune[47] / squared(step.speed_limit)));
const Real expansion =
                select(error > 0.0F, error * saturate(1.0F - ghosts.density * step.tune[44]), error * deficit_weight * saturate(1.0F - ghosts.density * step.tune[46])) * ((step.tune[12] + step.tune[34] * saturate(load(fields.positions + i).pressure * (-1 / squared(step.speed_unit)))) * pace / pressure_scale(step)) +
                min(max(gradient.trace_of_square() * squared(pressure_scale(step)), Real(-0.2F)), Real(0.2F)) * inside *
                    (step.tune[13] / pressure_scale(step));
            store(fields.poisson.residual + i, laplacian - divergence + expansion);
            store(fields.poisson.diagonal + i, 2.0F * sums.weight);
            store(fields.poisson.pressure + i, pressure);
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
