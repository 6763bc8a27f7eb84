#pragma once

#include "sim/simulation.hpp"
#include "surface/builder.hpp"

namespace decant {

/// Valid until the simulation's next step.
SurfaceInput surface_input(const Simulation& simulation, const View& view, const SurfaceSettings& settings = {});

/// A simulation's surface and whitewater. Waves ignore the builder, and get a mesh if `meshes_waves`.
Surface surface_of(const Simulation& simulation, SurfaceBuilder& builder, const View& view,
                   const SurfaceSettings& settings, bool meshes_waves = true);

}  // namespace decant
