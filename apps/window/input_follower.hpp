#pragma once

#include "apps/window/simulation_input.hpp"
#include "sim/solids/kinematic_mover.hpp"

namespace decant {

/// Follows the pointer with some lag, and the body in hand follows it, so a pointer that jumps never jerks the liquid.
class Wrist {
public:
    /// Sets the body in hand on its way for the next `seconds`.
    void carry(Simulation& simulation, const std::optional<Grasp>& grasp, double seconds);
    void stir(Simulation& simulation, const std::optional<Stirrer>& finger, double seconds);

    /// For a new simulation, which knows nothing of what was held.
    void forget() { guide_.reset(); }

    [[nodiscard]] long settled_grasp() const { return settled_grasp_; }

private:
    std::optional<Guide> guide_;
    Pose pose_;
    long settled_grasp_ = 0;
    std::optional<vec3> fingertip_;
};

}  // namespace decant
