#pragma once

#include "sim/particles/particles.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// The liquid of a scene's fills and blocks, at rest, with ids from 0. Solids and earlier liquid keep their space.
Particles seed_particles(const Scene& scene);

}  // namespace decant
