#pragma once
// Particle shifting (Xu, Stansby and Laurence 2009) keeps the packing even. It moves positions and not velocities.

#include "sim/isph/neighbourhood.hpp"

namespace decant::DECANT_TARGET {

/// The part of `vector` that lies along a falling stream, and zero for slow liquid or at a wall. Forces between pairs
/// would cut a thin stream into drops within one particle's capillary time, far sooner than Rayleigh and Plateau's
/// instability does. Diffusion along it keeps it even.
DECANT_INLINE Real3 along_stream(const IsphFields& fields, const StepParameters& step, int i, const Real3& vector) {
    const Real3 velocity = load(fields.velocities + i).velocity - broadcast(step.frame_velocity);
    const Real speed_squared = dot(velocity, velocity) + tiny;
    const Real is_falling = saturate(approximate_sqrt(speed_squared) * (2 / step.speed_unit) - 1.0F) *
                            saturate(1.0F - approximate_length(wall_area(fields, i)));
    return velocity * (dot(velocity, vector) / speed_squared * is_falling);
}

/// Under pure strain a lattice parts into dense sheets, whose symmetry cancels every other shift. They would buckle
/// late and all at once, and throw up a jet. This irregular shift, in spacings, breaks the symmetry as the strain
/// grows.
DECANT_INLINE Real3 symmetry_breaking_shift(const StepParameters& step, int i, const NeighbourSums& sums,
                                            const Neighbourhood& around) {
    constexpr float shift_per_strain = 2;
    constexpr float max_range = 0.09F;
    constexpr int period = 1024;  // a multiple of every SIMD width, and small enough for a float's precision
    const Real number = lane_numbers() + static_cast<float>(i % period);
    // Roberts's R3 sequence spreads the offsets evenly.
    const auto spread = [&](float stride) { return number * stride - round_down(number * stride) - 0.5F; };
    const Real strain =
        approximate_sqrt(max(sums.velocity_moments.trace_of_square(), Real(0.0F))) * pressure_scale(step);
    // Tension keeps fine liquid disordered by itself, and a drop must come to rest.
    const Real weight = around.inside * (1.0F - around.exposure) * (1 - resolved_meniscus(step));
    return Real3{spread(0.8191725F), spread(0.6710436F), spread(0.5497005F)} *
           (min(strain * shift_per_strain, max_range * around.correction) * weight);
}

/// The part of a whole step's shift that this one takes. Beside a pocket of air it does not grow with the flow, since
/// such quick shifts would scatter the pocket's surface into it.
DECANT_INLINE Real shift_fraction(const IsphFields& fields, const StepParameters& step, int i,
                                  const Neighbourhood& around) {
    if (fields.air_pressures == nullptr) return around.correction;
    return select(abs(load(fields.air_pressures + i)) > 0.0F, correction_fraction(step, 0.0F), around.correction);
}

/// In spacings, for a whole step. It is Fick's law on the particles' concentration (Lind et al. 2012), plus their
/// crowding.
DECANT_INLINE Real3 choose_shift(const IsphFields& fields, const StepParameters& step, int i, const NeighbourSums& sums,
                                 const Neighbourhood& around) {
    // Spacings² in a step. Even packing is unstable above 0.3, but a stream and the rim of a void have room to move
    // faster. Near the air's pressure, faster diffusion would swell the surface, unless tension holds it.
    constexpr float shallow_diffusivity = 0.04F;
    constexpr float deep_diffusivity = 0.2F;
    constexpr float void_diffusivity = 0.3F;
    constexpr float stream_diffusivity = 0.45F;
    constexpr float max_shift = 0.2F;
    const Real depth = max(saturate(abs(specific_pressure(fields, i)) * (1 / squared(step.speed_unit)) - 1.0F),
                           Real(0.5F * capillarity(step)));
    const Real diffusivity = shallow_diffusivity + (deep_diffusivity - shallow_diffusivity) * depth +
                             void_diffusivity * around.exposure * around.inside;
    const Real at_surface = 1.0F - around.inside;
    // Diffusion would spread thin liquid out, and work against tension wherever that shapes the surface.
    const Real freedom = (1.0F - around.thinness) * (1.0F - squared(capillarity(step)) * at_surface);
    Real3 shift = around.imbalance * (-freedom * diffusivity);
    // At the free surface it acts along the surface only (Khayyer, Gotoh and Shimizu 2017).
    shift -= around.normal * (dot(around.normal, shift) * at_surface);

    if (any_lane(around.thinness > 0.0F))
        shift -= along_stream(fields, step, i, around.imbalance) * (around.thinness * stream_diffusivity);

    const Real3 own_crowding = around.imbalance - load(fields.ghosts + i).gradient;
    shift -= sums.crowding + own_crowding * compression_shift(load(fields.velocities + i).density);

    return shift * min(Real(1.0F), max_shift * inverse_sqrt(dot(shift, shift) + tiny));
}

}  // namespace decant::DECANT_TARGET
