#pragma once

#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

/// Triangles that wind anticlockwise seen from outside.
struct Mesh {
    std::vector<vec3> positions;
    std::vector<vec3> normals;
    std::vector<vec3> velocities;  ///< empty, or one for each position
    std::vector<glm::uvec3> triangles;
};

/// The shape's surface in its own frame, with vertices split at sharp edges. A plane is a square of `plane_size`.
Mesh shape_mesh(const Shape& shape, float plane_size = 1);

/// A ring of a round surface: its (radius, y), and its normal in that plane.
struct SurfaceRing {
    vec2 point;
    vec2 normal;
};

/// A lathe's surface as cones, each between two of these.
std::vector<SurfaceRing> lathe_rings(const Shape& lathe);

/// Of a closed mesh of unit density.
struct MassProperties {
    double volume = 0;
    double area = 0;
    dvec3 centre{0};
    dvec3 inertia{0};  ///< about the x, y and z axes through the centre, which every Shape has as principal axes
};

MassProperties mass_properties(const Mesh& mesh);

}  // namespace decant
