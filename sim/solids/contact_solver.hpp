#pragma once

#include <memory>
#include <span>

#include "sim/scene/geometry.hpp"
#include "sim/solids/contacts.hpp"

namespace decant {

struct ContactBody {
    Pose centre;
    double mass = 0;  ///< 0 for a body that contacts cannot move
    dvec3 inertia{0};
    double friction = 0;
    Twist velocity;
};

/// Bullet's sequential impulse solver. It has no warm starting, so a checkpoint resumes exactly.
class ContactSolver {
public:
    ContactSolver();
    ~ContactSolver();

    /// Changes the velocities so that no contact closes beyond touching in `dt` seconds, and moves overlapping bodies
    /// apart without speeding them up. Bullet's thresholds suit lengths near 1, so it works in units of `length_unit`.
    void solve(std::span<ContactBody> bodies, std::span<const Contact> contacts, double dt, double length_unit);

private:
    struct Engine;
    std::unique_ptr<Engine> engine_;
};

}  // namespace decant
