#pragma once
// The only pass over neighbours that evaluates kernels, and what the weights show about a particle's surroundings.

#include "sim/isph/fields.hpp"
#include "sim/isph/moments.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// Spacings². It gives coincident particles a finite inverse distance.
inline constexpr float distance_softening = 1e-4F;

/// From this exposure on, a particle is a part of the free surface, and passes air on to gaps beside it.
inline constexpr float min_air_exposure = 0.25F;

/// A batch's sums over its neighbours j. w is -W'(r) / r, x points to the neighbour, and Δ is its value less the own.
struct NeighbourSums {
    Real density = CubicSpline::value(0.0F);
    Real weight = 0.0F;         ///< Σ w
    Real3 first_moment;         ///< Σ w x
    MomentMatrix moments;       ///< Σ w x xᵀ
    Real3 velocity_change;      ///< Σ w Δv
    Real3x3 velocity_moments;   ///< Σ w Δv xᵀ
    Real speed_squared = 0.0F;  ///< Σ w |Δv|²
    Real pressure = 0.0F;       ///< Σ w p, m²/s²
    Real3 crowding;             ///< spacings toward neighbours that are compressed or too near
};

/// How far a particle shifts its neighbours, in spacings for each unit of w x.
DECANT_INLINE Real compression_shift(Real density) {
    // It removes about a third of the excess in a step. More would overshoot.
    constexpr float shift_per_excess = 0.5F;
    return max(density - 1.0F, Real(0.0F)) * shift_per_excess;
}

/// A neighbour, between the stages of sum_over_neighbours().
struct NeighbourPair {
    Real3 offset;  ///< spacings
    Real pressure;
    Real distance;  ///< squared after the first stage
    Real inverse_distance;
    Real weight;
    Real overlap_shift;     ///< for each unit of offset
    Real3 velocity_change;  ///< times the weight
};

/// It also stores each pair's weight.
DECANT_INLINE NeighbourSums sum_over_neighbours(const IsphFields& fields, const StepParameters& step, int i) {
    // Spacings. The kernel's slope vanishes as particles meet, so nearer pairs shift apart by a part of their overlap.
    constexpr float min_distance = 0.85F;
    constexpr float shift_per_overlap = 0.2F;
    const float inverse_spacing = 1 / step.spacing;
    const float stored_scale = 1 / weight_scale(step);
    const Real3 position = load(fields.positions + i).position;
    const Real3 velocity = load(fields.velocities + i).velocity;
    const ThinWalls thin_walls = ThinWalls::load_from(fields, i);
    const bool is_near_thin_wall = thin_walls.is_any_near();
    NeighbourSums sums;
    const auto locate = [&](size_t slot, NeighbourPair& pair) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        auto other = gather(fields.positions, others);
        if (is_near_thin_wall) {
            const Real height = thin_walls.height_of(position - other.position);
            if (any_lane(height < 0.0F && other.position.x < 0.5F * inactive_m)) {
                // Both particles must decide alike, or the pressure's matrix would not be symmetric.
                const Real own_height = ThinWalls::gather_from(fields, others).height_of(other.position - position);
                remove_occluded_neighbours(fields, step.spacing, i, slot, max(height, own_height));
                other = gather(fields.positions, others);
            }
        }
        const Real3 offset = (other.position - position) * inverse_spacing;
        pair.offset = offset;
        pair.pressure = other.pressure;
        pair.distance = dot(offset, offset);
    };
    const auto take_root = [&](size_t, NeighbourPair& pair) {
        const Real distance_squared = pair.distance + distance_softening;
        const Real inverse_distance = inverse_sqrt(distance_squared);
        pair.inverse_distance = inverse_distance;
        pair.distance = min(distance_squared * inverse_distance, Real(kernel_radius));
    };
    const auto evaluate_kernels = [&](size_t slot, NeighbourPair& pair) {
        const Real distance = pair.distance;
        const Real inverse_distance = pair.inverse_distance;
        const Real weight = -CubicSpline::slope(distance) * inverse_distance;
        pair.weight = weight;
        pair.overlap_shift = max(min_distance - distance, Real(0.0F)) * inverse_distance * shift_per_overlap;
        store(fields.neighbours.weights + slot, weight * stored_scale);
        sums.density += CubicSpline::value(distance);
    };
    const auto sum_moments = [&](size_t, const NeighbourPair& pair) {
        const Real3 weighted = pair.offset * pair.weight;
        sums.weight += pair.weight;
        sums.first_moment += weighted;
        sums.moments.add(weighted, pair.offset);
        sums.pressure += pair.weight * pair.pressure;
    };
    const auto compare_velocities = [&](size_t slot, NeighbourPair& pair) {
        const auto other = gather(fields.velocities, fields.neighbours.offsets + slot);
        const Real3 change = (other.velocity - velocity) * pair.weight;
        sums.speed_squared += dot(change, other.velocity - velocity);
        sums.velocity_change += change;
        sums.crowding += pair.offset * (pair.overlap_shift + pair.weight * compression_shift(other.density));
        pair.velocity_change = change;
    };
    const auto sum_velocity_moments = [&](size_t, const NeighbourPair& pair) {
        sums.velocity_moments.add_outer_product(pair.velocity_change, pair.offset);
    };
    fields.neighbours.for_each_in_stages<NeighbourPair>(i, locate, take_root, evaluate_kernels, sum_moments,
                                                        compare_velocities, sum_velocity_moments);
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
    Real correction;  ///< its correction_fraction()

    DECANT_INLINE Neighbourhood(const IsphFields& fields, const StepParameters& step, int i,
                                const NeighbourSums& sums) {
        // Disorder alone seldom lowers the support below the first, and a flat surface is just below the second.
        constexpr float covered_support = 0.92F;
        constexpr float exposed_support = 0.75F;
        // A flat surface has a density of 0.85 and a sheet one particle thick has 0.7.
        constexpr float bulk_density = 0.8F;
        constexpr float thin_density = 0.65F;
        const auto ghosts = load(fields.ghosts + i);
        const auto walls = load(fields.wall_motion + i);
        density = sums.density + ghosts.density;
        support = sums.moments.trace() * (1.0F / 3) + walls.support;
        imbalance = sums.first_moment - ghosts.gradient;
        normal = mirrored_normal(sums, ghosts.gradient);
        exposure = saturate((covered_support - support) * (1 / (covered_support - exposed_support)));
        air = min(exposure, load(fields.projections + i).exposure);
        inside = saturate(1.0F - air * (1 / min_air_exposure));
        thinness =
            max(sums.moments.degeneracy(), saturate((bulk_density - density) * (1 / (bulk_density - thin_density))));
        // The sum of weighted squares understates the quickest pair, most in thin liquid, which has few pairs.
        constexpr float quickest_pair = 7;
        constexpr float thin_speed = 4;  // over that of ripples
        const Real passing_speed = max(walls.slip_speed, approximate_sqrt(sums.speed_squared) * quickest_pair);
        correction = correction_fraction(step, passing_speed + thinness * (thin_speed * step.speed_unit));
    }

private:
    /// Ghosts cover a wall's dry part too, which would tilt the normal away from it. That tilt is removed, except in a
    /// film, whose neighbours are balanced and whose normal is the wall's.
    [[nodiscard]] DECANT_INLINE Real3 mirrored_normal(const NeighbourSums& sums, const Real3& wall) const {
        const Real is_bulk = saturate((approximate_length(sums.first_moment) - imbalance_noise) * 4.0F);
        const Real3 mirrored =
            imbalance - wall * (is_bulk * dot(wall, imbalance) / (dot(wall, wall) + 2 * squared(imbalance_noise)));
        return mirrored * -inverse_sqrt(dot(mirrored, mirrored) + squared(imbalance_noise));
    }
};

}  // namespace decant::DECANT_TARGET
