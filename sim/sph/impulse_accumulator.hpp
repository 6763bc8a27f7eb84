#pragma once

#include "sim/compute/lanes.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/sph/liquid_solver.hpp"

namespace decant::DECANT_TARGET {

/// Sums the liquid's impulses on each body in fixed point, in units of particle mass times StepParameters::speed_unit.
struct ImpulseAccumulator {
    /// Linear impulse, angular impulse and added mass.
    static constexpr int slots_per_body = 7;
    ReductionSlots<Sum> slots;

    /// Adds the reaction to a `velocity_change` that the body gave to a particle. `added_mass` is in particles.
    DECANT_DEVICE void add_reaction(const StepParameters& step, int body, vec3 lever_arm, vec3 velocity_change,
                                    float added_mass) const {
        add_reaction(step, body, {velocity_change, cross(lever_arm, velocity_change)}, added_mass);
    }

    /// The same for the `active` lanes of a batch.
    DECANT_DEVICE void add_reaction(const StepParameters& step, int body, Mask active, const Real3& lever_arm,
                                    const Real3& velocity_change, Real added_mass) const {
        const Real3 change = select(active, velocity_change, Real3{});
        add_reaction(step, body, {sum_of_lanes(change), sum_of_lanes(cross(lever_arm, change))},
                     sum_of_lanes(select(active, added_mass, 0.0F)));
    }

    /// The same for a sum of velocity changes and of their moments.
    DECANT_DEVICE void add_reaction(const StepParameters& step, int body, const Twist& changes,
                                    float added_mass) const {
        const vec3 linear = changes.linear * (-1 / step.speed_unit);
        const vec3 angular = changes.angular * (-1 / (step.speed_unit * step.spacing));
        for (int axis = 0; axis < 3; ++axis) {
            slots.accumulate(body * slots_per_body + axis, to_fixed(linear[axis]));
            slots.accumulate(body * slots_per_body + 3 + axis, to_fixed(angular[axis]));
        }
        slots.accumulate(body * slots_per_body + 6, to_fixed(added_mass));
    }

    /// Converts one body's sums to SI units. `total(slot)` reads one of its slots.
    template <class Total>
    DECANT_INLINE static LiquidImpulse decode(const StepParameters& step, const Total& total) {
        const auto vector = [&](int first) {
            return vec3(from_fixed(total(first)), from_fixed(total(first + 1)), from_fixed(total(first + 2))) *
                   (step.particle_mass * step.speed_unit);
        };
        return {{vector(0), vector(3) * step.spacing}, from_fixed(total(6)) * step.particle_mass};
    }

    /// The sums of all bodies, on the host. Waits for the device.
    static std::vector<LiquidImpulse> read(const Reduction<Sum>& reduction, const StepParameters& step, int bodies) {
        const std::vector<int64_t> totals = reduction.totals(0, bodies * slots_per_body);
        std::vector<LiquidImpulse> impulses;
        for (size_t first = 0; first < totals.size(); first += slots_per_body) {
            const int64_t* sums = totals.data() + first;
            impulses.push_back(decode(step, [sums](int slot) { return sums[slot]; }));
        }
        return impulses;
    }
};

}  // namespace decant::DECANT_TARGET
