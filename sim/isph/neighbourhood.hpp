#pragma once
// The only pass over neighbours that evaluates kernels, and what the weights show about a particle's surroundings.

#include "sim/isph/fields.hpp"
#include "sim/isph/moments.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// Spacings². It gives coincident particles a finite inverse distance.
inline constexpr float distance_softening = 1e-4F;

/// A batch's sums over its neighbours j. w is -W'(r) / r, x points to the neighbour, and Δ is its value less the own.
struct NeighbourSums {
    Real density = CubicSpline::value(0.0F);
    Real weight = 0.0F;        ///< Σ w
    Real3 first_moment;        ///< Σ w x
    MomentMatrix moments;      ///< Σ w x xᵀ
    Real3 velocity_change;     ///< Σ w Δv
    Real3x3 velocity_moments;  ///< Σ w Δv xᵀ
    Real pressure = 0.0F;      ///< Σ w p, m²/s²
    Real3 crowding;            ///< spacings toward neighbours that are compressed or too near
};

/// How far a particle shifts its neighbours, in spacings for each unit of w x.
DECANT_INLINE Real compression_shift(Real density) {
    constexpr float max_excess = 0.3F;
    // It removes about a third of the excess in a step. More would overshoot.
    constexpr float shift_per_excess = 0.5F;
    return min(max(density - 1.0F, Real(0.0F)), Real(max_excess)) * shift_per_excess;
}

/// Stores each pair's weight, and makes the sums that need the kernel itself.
DECANT_INLINE NeighbourSums evaluate_kernels(const IsphFields& fields, const StepParameters& step, int i) {
    // Spacings. The kernel's slope vanishes as particles meet, so nearer pairs shift apart by a part of their overlap.
    constexpr float min_distance = 0.85F;
    constexpr float shift_per_overlap = 0.2F;
    const float inverse_spacing = 1 / step.spacing;
    const float stored_scale = 1 / weight_scale(step);
    const Real3 position = load(fields.positions + i).position;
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
        sums.density += CubicSpline::value(distance);
        sums.crowding += offset * (max(min_distance - distance, Real(0.0F)) * inverse_distance * shift_per_overlap);
    });
    return sums;
}

/// One loop for all the sums is slower, since each would wait for the long chain that leads to the weight.
DECANT_INLINE NeighbourSums sum_over_neighbours(const IsphFields& fields, const StepParameters& step, int i) {
    NeighbourSums sums = evaluate_kernels(fields, step, i);
    const float inverse_spacing = 1 / step.spacing;
    const Real3 position = load(fields.positions + i).position;
    const Real3 velocity = load(fields.velocities + i).velocity;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        const auto other = gather(fields.positions, others);
        const Real weight = load(fields.neighbours.weights + slot) * weight_scale(step);
        const Real3 offset = (other.position - position) * inverse_spacing;
        const Real3 weighted = offset * weight;
        sums.weight += weight;
        sums.first_moment += weighted;
        sums.moments.add(weighted, offset);
        sums.pressure += weight * other.pressure;
        const auto moving = gather(fields.velocities, others);
        const Real3 relative = moving.velocity - velocity;
        sums.velocity_change += relative * weight;
        sums.velocity_moments.add_outer_product(relative, weighted);
        sums.crowding += weighted * compression_shift(moving.density);
    });
    return sums;
}

/// A batch's surroundings, with the walls' ghosts counted in.
struct Neighbourhood {
    Real density;
    Real support;     ///< 1 inside the liquid, and 0.73 in a flat surface
    Real3 imbalance;  ///< toward the side that has more neighbours
    Real3 normal;
    Real exposure;  ///< to any gap, whether air or a void
    Real air;       ///< the part of `exposure` that was to air in the last step too
    Real inside;    ///< 1 where the particle has nothing to do with the free surface
    Real thinness;

    DECANT_INLINE Neighbourhood(const IsphFields& fields, int i, const NeighbourSums& sums) {
        // Disorder alone seldom lowers the support below the first, and a flat surface is just below the second.
        constexpr float covered_support = 0.92F;
        constexpr float exposed_support = 0.75F;
        constexpr float max_inside_exposure = 0.25F;
        // A flat surface has a density of 0.85 and a sheet one particle thick has 0.7.
        constexpr float bulk_density = 0.8F;
        constexpr float thin_density = 0.65F;
        const auto ghosts = load(fields.ghosts + i);
        density = sums.density + ghosts.density;
        support = sums.moments.trace() * (1.0F / 3) + load(fields.support + i);
        imbalance = sums.first_moment - ghosts.gradient;
        normal = mirrored_normal(sums, ghosts.gradient);
        exposure = saturate((covered_support - support) * (1 / (covered_support - exposed_support)));
        air = min(exposure, load(fields.projections + i).exposure);
        inside = saturate(1.0F - air * (1 / max_inside_exposure));
        thinness =
            max(sums.moments.degeneracy(), saturate((bulk_density - density) * (1 / (bulk_density - thin_density))));
    }

private:
    /// Ghosts cover a wall's dry part too, which would tilt the normal away from it. That tilt is removed, except in a
    /// film, whose neighbours are balanced and whose normal is the wall's.
    [[nodiscard]] DECANT_INLINE Real3 mirrored_normal(const NeighbourSums& sums, const Real3& wall) const {
        // An imbalance of this size comes from disorder alone. A flat surface has 0.5.
        constexpr float noise = 0.1F;
        const Real is_bulk = saturate((approximate_length(sums.first_moment) - noise) * 4.0F);
        const Real3 mirrored =
            imbalance - wall * (is_bulk * dot(wall, imbalance) / (dot(wall, wall) + 2 * squared(noise)));
        return mirrored * -inverse_sqrt(dot(mirrored, mirrored) + squared(noise));
    }
};

}  // namespace decant::DECANT_TARGET
