#pragma once
// What is done to seeded liquid before the clock starts.

#include "sim/solids/bodies.hpp"
#include "sim/sph/time_step.hpp"

namespace decant {

/// Gives the solver the `seeded` particles, evenly packed and with their own velocities. Returns how many of them lay
/// in drains.
int64_t start_liquid(LiquidSolver& liquid, Particles seeded, const Scene& scene, const StepPlanner& planner,
                     Bodies& bodies);

}  // namespace decant
