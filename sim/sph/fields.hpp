#pragma once
// The arrays that the stages of a step share. Each has room for whole batches of lanes, and for the padding particle.

#include "sim/sph/impulse_accumulator.hpp"
#include "sim/sph/liquid_solver.hpp"
#include "sim/sph/neighbours.hpp"
#include "sim/sph/smoothing.hpp"
#include "sim/sph/wall_faces.hpp"

namespace decant::DECANT_TARGET {

/// Wall drag accelerates a particle by `rate_times_velocity - rate * its own velocity`.
template <class T = Stored>
struct alignas(T) WallDrag {
    typename T::Vector rate_times_velocity;  ///< summed over the walls
    typename T::Scalar rate;                 ///< 1/s
};

struct Drains {
    const Box* boxes = nullptr;
    int count = 0;
};

/// What follows from a particle's fractions.
template <class T = Stored>
struct alignas(T) LiquidProperties {
    typename T::Scalar density;    ///< at rest, over the reference density
    typename T::Scalar viscosity;  ///< kinematic, m²/s
    typename T::Scalar family;     ///< a whole number, but for rounding
    typename T::Scalar cohesion;   ///< its tension over its density and the spacing squared, m/s²
};

/// The particles' lasting attributes, and the arrays of one step that every method has.
struct Fields : ParticlePointers {
    int count = 0;
    NeighbourLists neighbours;
    Solids solids;

    WallDrag<>* wall_drag = nullptr;
    WallPlane<>* thin_walls[2] = {};  ///< the nearest two that can hide neighbours; null if no solid is that thin

    const LiquidTable* liquids = nullptr;      ///< null with one liquid
    LiquidProperties<>* properties = nullptr;  ///< likewise

    [[nodiscard]] DECANT_INLINE PerLiquid fractions_at(int i) const {
        return FractionView{low_fractions, high_fractions}.at(i);
    }

    /// Over the reference density.
    [[nodiscard]] DECANT_INLINE float rest_density_of(int i) const {
        return liquids == nullptr ? 1 : mean_of(liquids->density, fractions_at(i));
    }

    [[nodiscard]] size_t padded_count() const { return round_up_to_lanes(count) + 1; }
};

DECANT_INLINE LiquidProperties<Lanes> properties_at(const Fields& fields, const StepParameters& step, int i) {
    if (fields.liquids == nullptr) return {1.0F, step.viscosity, 0.0F, step.cohesion};
    return load(fields.properties + i);
}

/// Over the reference density.
DECANT_INLINE Real rest_density_at(const Fields& fields, int i) {
    return fields.liquids == nullptr ? Real(1.0F) : load(fields.properties + i).density;
}

/// Weighs four liquids' values by a batch's fractions.
DECANT_INLINE Real weighted_sum(const Fractions<Lanes>& fractions, const float* values) {
    return fractions.first * values[0] + fractions.second * values[1] + fractions.third * values[2] +
           fractions.fourth * values[3];
}

/// The mean of `values` over the volume of each particle of a batch. The scene must have several liquids.
DECANT_INLINE Real mean_at(const Fields& fields, const PerLiquid& values, int i) {
    const Real low = weighted_sum(load(fields.low_fractions + i), values.values);
    if (fields.high_fractions == nullptr) return low;
    return low + weighted_sum(load(fields.high_fractions + i), values.values + fractions_per_array);
}

/// Calls `visit(body, lanes)` for each distinct index in `bodies` other than -1.
template <class Visit>
DECANT_DEVICE inline void for_each_body(Real bodies, const Visit& visit) {
    while (any_lane(bodies > -1.0F)) {
        const float body = max_of_lanes(bodies);
        const Mask lanes = bodies > body - 0.5F;
        visit(static_cast<int>(body), lanes);
        bodies = select(lanes, Real(-1.0F), bodies);
    }
}

DECANT_INLINE Real3 lever_arm_on(const Fields& fields, int i, int body) {
    return load(fields.positions + i).position - broadcast(fields.solids.items[body].centre);
}

}  // namespace decant::DECANT_TARGET
