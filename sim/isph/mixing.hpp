#pragma once
// Liquids of one family diffuse into each other. What one particle of a pair gains the other loses, so each liquid's
// volume is conserved to rounding.

#include "sim/isph/neighbourhood.hpp"
#include "sim/isph/several_liquids.hpp"

namespace decant::DECANT_TARGET {

/// Diffusion is slow beside the flow, so it runs in one step of this many.
inline constexpr uint32_t steps_per_diffusion = 3;

/// m²/s, between two particles. It stands for the folds that are finer than they are: Smagorinsky's model, with the
/// strain along the pair, which a rigid turn does not have. A stable layering damps it as in Lilly's.
DECANT_INLINE Real eddy_diffusivity(const StepParameters& step, const Real3& offset, const Real3& relative_velocity,
                                    Real relative_excess_density) {
    // Smagorinsky's 0.17 squared, times √15 for the whole strain rate over its RMS along one line.
    constexpr float coefficient = 0.11F;
    // Mixing ends at a Richardson number of a sixth. This is its inverse, over that 15.
    constexpr float inverse_richardson = 0.4F;
    const Real distance_squared = dot(offset, offset) + distance_softening * squared(step.spacing);
    const Real strain_squared = squared(dot(relative_velocity, offset)) / distance_squared;
    const Real stability = max(dot(offset, broadcast(step.gravity)) * relative_excess_density, Real(0.0F));
    return square_root(max(strain_squared - inverse_richardson * stability, Real(0.0F))) * (coefficient * step.spacing);
}

/// A particle knows only its nearest two thin walls. So one of a pair may have the other as its neighbour and not be
/// that one's, and in a corner both may miss a third wall between them. This keeps those of the `pairs`
/// that both have, with no wall between.
DECANT_INLINE Mask see_each_other(const IsphFields& fields, const StepParameters& step, int i, const uint32_t* others,
                                  const Real3& offset, Mask pairs) {
    constexpr float min_height = 0.01F;  // spacings; far more than rounding
    const ThinWalls own = ThinWalls::load_from(fields, i);
    const ThinWalls other{{gather(fields.thin_walls[0], others), gather(fields.thin_walls[1], others)}};
    const Mask are_in_corner = max(own.planes[1].distance, other.planes[1].distance) < inactive_m;
    const Mask is_free_between = dot(offset, offset) < squared(own.planes[0].distance + other.planes[0].distance);
    pairs = pairs && min(own.height_of(offset * -1.0F), other.height_of(offset)) > min_height * step.spacing;
    const Mask is_doubtful = pairs && are_in_corner && !is_free_between;
    if (!any_lane(is_doubtful)) return pairs;
    float hidden[lane_count];
    store(hidden, select(is_doubtful, Real(1.0F), 0.0F));
    for (int lane = 0; lane < lane_count; ++lane) {
        if (hidden[lane] > 0 && !is_wall_between(fields, step.spacing, i + lane, others[lane])) hidden[lane] = 0;
    }
    return pairs && load(hidden) < 0.5F;
}

/// Diffuses one array of fractions. `scratch` has room for as many.
inline void diffuse_fractions(const IsphFields& fields, const StepParameters& step, Fractions<>* fractions,
                              Fractions<>* scratch) {
    const float exchange_per_diffusivity = 2 * steps_per_diffusion * step.dt / squared(step.spacing);
    launch_lanes(
        "diffuse fractions", fields.count, DECANT_KERNEL(int i) {
            // Pairs that differ less are left alone, which spares most of the liquid the work.
            constexpr float min_difference = 1e-4F;
            // Of each unit of weight. Weights sum to less than 5, so no fraction can leave its range.
            constexpr float max_exchange = 0.15F;
            const auto own = load(fractions + i);
            const auto liquid = load(fields.properties + i);
            const Real3 position = load(fields.positions + i).position;
            const Real3 velocity = load(fields.velocities + i).velocity;
            const Real diffusivity = mean_at(fields, fields.liquids->diffusivity, i);
            Fractions<Lanes> gain{0.0F, 0.0F, 0.0F, 0.0F};
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                const auto other = gather(fractions, others);
                const Fractions<Lanes> excess{other.first - own.first, other.second - own.second,
                                              other.third - own.third, other.fourth - own.fourth};
                const Real weight = load(fields.neighbours.weights + slot) * weight_scale(step);
                Mask mixes =
                    weight > 0.0F &&
                    abs(excess.first) + abs(excess.second) + abs(excess.third) + abs(excess.fourth) > min_difference;
                if (!any_lane(mixes)) return;
                const auto other_liquid = gather(fields.properties, others);
                const Real3 offset = gather(fields.positions, others).position - position;
                mixes = mixes && !are_foreign(liquid, other_liquid);
                if (fields.thin_walls[0] != nullptr) mixes = see_each_other(fields, step, i, others, offset, mixes);
                const Real eddies =
                    eddy_diffusivity(step, offset, gather(fields.velocities, others).velocity - velocity,
                                     (other_liquid.density - liquid.density) / pair_density(liquid, other_liquid));
                const Real exchange = select(
                    mixes, weight * min((diffusivity + eddies) * exchange_per_diffusivity, Real(max_exchange)), 0.0F);
                gain = {gain.first + excess.first * exchange, gain.second + excess.second * exchange,
                        gain.third + excess.third * exchange, gain.fourth + excess.fourth * exchange};
            });
            store(scratch + i,
                  {own.first + gain.first, own.second + gain.second, own.third + gain.third, own.fourth + gain.fourth});
        });
    launch(
        "keep fractions", fields.count, DECANT_KERNEL(int i) { fractions[i] = scratch[i]; });
}

/// It needs the plain weights. `scratch` has room for one array of fractions.
inline void mix_liquids(const IsphFields& fields, const StepParameters& step, Fractions<>* scratch) {
    if (step.index % steps_per_diffusion != 0) return;
    for (Fractions<>* fractions : {fields.low_fractions, fields.high_fractions}) {
        if (fractions != nullptr) diffuse_fractions(fields, step, fractions, scratch);
    }
}

}  // namespace decant::DECANT_TARGET
