#pragma once

#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// Triangles that wind anticlockwise seen from outside.
struct Mesh {
    std::vector<vec3> positions;
    std::vector<vec3> normals;
    std::vector<vec3> velocities;  ///< empty, or one for each position
    std::vector<glm::uvec3> triangles;
};

}  // namespace decant
