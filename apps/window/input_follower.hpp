#pragma once

#include "apps/window/simulation_input.hpp"
#include "sim/solids/kinematic_mover.hpp"

namespace decant {

/// Applies the pointer to the simulation through a second-order low-pass filter, so that a jump does not jerk the
/// liquid.
class InputFollower {
public:
    /// Sets the grabbed body's motion for the next `seconds`.
    void move_body(Simulation& simulation, const std::optional<Grab>& grab, double seconds);
    void stir(Simulation& simulation, const std::optional<Stirrer>& target, double seconds);

    /// Call it when the simulation is replaced.
    void clear() { mover_.reset(); }

    [[nodiscard]] long settled_grab() const { return settled_grab_; }

private:
    std::optional<KinematicMover> mover_;
    Pose pose_;
    long settled_grab_ = 0;
    std::optional<vec3> stirrer_position_;
};

}  // namespace decant
