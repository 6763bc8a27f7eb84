#pragma once
// The arrays that the stages of a step share. All are padded to whole batches, plus one Record for the nobody.

#include "sim/compute/tally.hpp"
#include "sim/sph/liquid_solver.hpp"
#include "sim/sph/neighbours.hpp"
#include "sim/sph/smoothing.hpp"

namespace decant::DECANT_TARGET {

/// Which bodies a particle touches. A third one is counted with the second.
struct WallContact {
    int16_t bodies[2];      ///< -1 for none
    vec3 second_gradient;   ///< the second body's part of `wall_density`
    vec3 first_attraction;  ///< m/s²
};

struct Fields {
    int count = 0;
    Record* position = nullptr;  ///< w: the last step's pressure over density
    Record* velocity = nullptr;  ///< w: density over rest density
    Record* viscous_acceleration = nullptr;
    uint32_t* id = nullptr;
    NeighbourLists neighbours;
    Solids solids;

    Record* wall_density = nullptr;  ///< the walls' share of the density in w, and its gradient
    Record* wall_drag = nullptr;     ///< the rate of drag in w, 1/s, and that times the walls' velocity
    float* wall_approach = nullptr;  ///< how fast the walls' own motion lowers the density, 1/s
    WallContact* contact = nullptr;
    Record* acceleration = nullptr;    ///< from all but pressure and gravity; w: distance to the nearest wall
    Record* surface_stress = nullptr;  ///< along the normal, and as long as the tension's root; w: density

    Record* gradient = nullptr;     ///< of a particle's density by its own position; w: 1 over the system's diagonal
    Record* kick = nullptr;         ///< w: pressure times dt over density, m²/s; xyz: that times position
    Record* flow = nullptr;         ///< velocity with the kick applied; w: that dotted with position
    float* plain_kick = nullptr;    ///< the last iterate, without momentum
    float* earlier_kick = nullptr;  ///< what the divergence solve applied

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
        const vec3 linear = velocity_change * (-1 / step.speed_unit);
        const vec3 angular = cross(lever, linear) * (1 / step.spacing);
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
