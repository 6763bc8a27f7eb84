#pragma once
// Particles are simulated about a local origin, because a float a kilometre from zero resolves only 0.06 mm.

#include "sim/state/state.hpp"

namespace decant {

/// The same scene, with its coordinates counted from `origin`.
Scene relative_to(Scene scene, vec3 origin);

/// The same state, with its coordinates counted from `origin`.
SimulationState relative_to(SimulationState state, vec3 origin);

void translate(Particles& particles, vec3 offset);
void translate(std::vector<WhitewaterParticle>& whitewater, vec3 offset);
void translate(SolidSet& solids, vec3 offset);

}  // namespace decant
