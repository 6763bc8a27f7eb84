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

/// The particles' lasting attributes, and the arrays of one step that every method has.
struct Fields : ParticlePointers {
    int count = 0;
    NeighbourLists neighbours;
    Solids solids;

    WallDrag<>* wall_drag = nullptr;
    WallPlane<>* thin_walls[2] = {};  ///< the nearest two that can hide neighbours; null if no solid is that thin

    [[nodiscard]] size_t padded_count() const { return round_up_to_lanes(count) + 1; }
};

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
