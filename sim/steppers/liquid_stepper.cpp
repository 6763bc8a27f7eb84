#include "sim/steppers/liquid_stepper.hpp"

#include <fmt/format.h>

#include "sim/scene/liquids.hpp"

namespace decant {

SimulationError not_finite(double time, const std::string& what) {
    return SimulationError(fmt::format(
        "the simulation stopped at {:g} s: the state of {} is not finite; check the scene for extreme values", time,
        what));
}

LiquidStepper::LiquidStepper(const SimulationParts& parts, const SimulationState& state)
    : scene_(parts.scene),
      bodies_(parts.bodies),
      whitewater_solver_(DECANT_DISPATCH(parts.backend, make_whitewater_solver(scene_, state.whitewater))) {}

void LiquidStepper::add_impulses(std::span<const LiquidImpulse> impulses, Loads& loads) const {
    for (size_t body = 0; body < impulses.size(); ++body) {
        const Solid& solid = bodies_.solids().items[body];
        const Twist& impulse = impulses[body].impulse;
        loads.forces[body] += impulse.linear;
        loads.torques[body] += impulse.angular + cross(solid.centre - solid.start.origin, impulse.linear);
    }
}

}  // namespace decant
