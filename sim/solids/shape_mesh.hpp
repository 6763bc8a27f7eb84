#pragma once

#include "sim/core/mesh.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// The shape's surface in its own frame, with vertices split at sharp edges. A plane is a square of `plane_size`,
/// and a circle has `segments`.
Mesh shape_mesh(const Shape& shape, float plane_size = 1, int segments = 96);

/// A ring of a round surface: its (radius, y), and its normal in that plane.
struct SurfaceRing {
    vec2 point;
    vec2 normal;
};

/// A lathe's surface as cones, each between two of these.
std::vector<SurfaceRing> lathe_rings(const Shape& lathe);

}  // namespace decant
