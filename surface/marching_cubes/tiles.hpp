#pragma once
// The grid of marching cubes is finite, so particles that lie beyond it are meshed a tile at a time.

#include <functional>

#include "surface/builder.hpp"

namespace decant {

/// A tile's width. The grid reaches twice as far each way from the origin.
inline constexpr float tile_cells = 1 << 20;

/// Calls `build` for each tile, moved to the origin, and joins the results. `particles` has the positions of the
/// input's, and their velocities if they are wanted.
Surface build_in_tiles(const SurfaceInput& input, const Particles& particles,
                       const std::function<Surface(const SurfaceInput&)>& build);

}  // namespace decant
