#pragma once
// The arrays that the stages of a step share. All are padded to whole batches, plus one Record for the nobody.

#include "sim/compute/reduction.hpp"
#include "sim/sph/liquid_solver.hpp"
#include "sim/sph/neighbours.hpp"
#include "sim/sph/smoothing.hpp"

namespace decant::DECANT_TARGET {

struct Fields {
    int count = 0;
    Record* position = nullptr;  ///< w: the last step's pressure over density
    Record* velocity = nullptr;  ///< w: density over rest density
    Record* memory = nullptr;
    uint32_t* id = nullptr;
    NeighbourLists neighbours;
    Solids solids;

    Record* wall_density = nullptr;  ///< the walls' share of the density in w, and its gradient
    Record* wall_drag = nullptr;     ///< the rate of drag in w, 1/s, and that times the walls' velocity
    float* wall_approach = nullptr;  ///< how fast the walls' own motion lowers the density, 1/s
    /// The first body that a particle touches in w, or -1, and its attraction in m/s².
    Record* first_contact = nullptr;
    /// The same for the second, with its part of `wall_density`'s gradient. A third body is counted with it.
    Record* second_contact = nullptr;
    Record* acceleration = nullptr;    ///< from all but pressure and gravity; w: distance to the nearest wall
    Record* surface_stress = nullptr;  ///< along the normal, and as long as the tension's root; w: density

    Record* gradient = nullptr;  ///< of a particle's density by its own position; w: 1 over the system's diagonal
    Record* kick = nullptr;      ///< w: pressure times dt over density, m²/s; xyz: that times position
    Record* flow =
        nullptr;  ///< velocity with the kick applied; w: that dotted with position, or at first the density's rate
    float* plain_kick = nullptr;  ///< the last iterate, without momentum
    float* least_kick = nullptr;  ///< what the divergence solve found, to which the density solve adds

    /// Up to two thin walls near a particle, as planes. They are dead before the pressure solve, so they borrow its
    /// arrays.
    [[nodiscard]] DECANT_INLINE Record* thin_wall(int which) const { return which == 0 ? kick : flow; }
};

/// Sums of impulses on bodies, in units of particle mass times Step::speed_unit.
struct PushSlots {
    static constexpr int per_body = 7;

    TallySlots<Sum> slots;

    /// `velocity_change` is what the body gave to a particle at `lever` from its centre.
    DECANT_DEVICE void react(const Step& step, int body, vec3 lever, vec3 velocity_change, float carried) const {
        react(step, body, {velocity_change, cross(lever, velocity_change)}, carried);
    }

    /// The same for the `chosen` lanes of a batch.
    DECANT_DEVICE void react(const Step& step, int body, Mask chosen, const Real3& lever, const Real3& velocity_change,
                             Real carried) const {
        const Real3 change = choose(chosen, velocity_change, Real3{});
        react(step, body, {total_of_lanes(change), total_of_lanes(crossed(lever, change))},
              sum_of_lanes(select(chosen, carried, 0.0F)));
    }

    /// The same for a sum of such changes and of their moments.
    DECANT_DEVICE void react(const Step& step, int body, const Twist& changes, float carried) const {
        const vec3 linear = changes.linear * (-1 / step.speed_unit);
        const vec3 angular = changes.angular * (-1 / (step.speed_unit * step.spacing));
        for (int axis = 0; axis < 3; ++axis) {
            slots.put(body * per_body + axis, to_fixed(linear[axis]));
            slots.put(body * per_body + 3 + axis, to_fixed(angular[axis]));
        }
        slots.put(body * per_body + 6, to_fixed(carried));
    }

    /// `total(slot)` reads one of a body's slots.
    template <class Total>
    DECANT_INLINE static LiquidPush decode(const Step& step, const Total& total) {
        const auto vector = [&](int first) {
            return vec3(from_fixed(total(first)), from_fixed(total(first + 1)), from_fixed(total(first + 2))) *
                   (step.particle_mass * step.speed_unit);
        };
        return {{vector(0), vector(3) * step.spacing}, from_fixed(total(6)) * step.particle_mass};
    }
};

}  // namespace decant::DECANT_TARGET
