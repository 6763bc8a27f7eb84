#pragma once
// Repairs a triangle soup.

#include "sim/core/mesh.hpp"

namespace decant {

/// Merges coincident vertices, and drops duplicate and degenerate triangles. `kept` gets the index of each that stays.
Mesh welded(const std::vector<vec3>& corners, std::vector<size_t>* kept = nullptr);

/// Flips triangles of a welded mesh so that its winding is consistent, and each component faces out of the solid.
void orient(Mesh& mesh);

/// A closed wall of `thickness` around a welded, oriented surface. Its vertices and its triangles are the surface's
/// twice over, and then come the triangles of its rims.
Mesh thickened(const Mesh& mesh, float thickness);

/// The same triangles with normals, and with vertices split along creases.
Mesh with_normals(const Mesh& mesh);

}  // namespace decant
