#pragma once
// Makes a surface of whatever triangles a file holds.

#include "sim/core/mesh.hpp"

namespace decant {

/// Joins corners that coincide, and drops triangles that repeat or have no area.
Mesh welded(const std::vector<vec3>& corners);

/// Turns the triangles of a welded mesh so that neighbours agree, and each piece faces away from the solid.
void orient(Mesh& mesh);

/// A closed wall of `thickness` around a welded, oriented surface.
Mesh thickened(const Mesh& mesh, float thickness);

/// The same triangles with normals, and with vertices split along creases.
Mesh shaded(const Mesh& mesh);

}  // namespace decant
