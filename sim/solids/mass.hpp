#pragma once

#include <glm/gtc/quaternion.hpp>

#include "sim/core/mesh.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// At unit density.
struct MassProperties {
    double volume = 0;
    double area = 0;
    dvec3 centre{0};
    glm::dquat axes{1, 0, 0, 0};  ///< the principal ones, in the shape's frame
    dvec3 inertia{0};             ///< about those
};

MassProperties mass_properties(const Shape& shape);

/// The scene with a density in place of each body's mass. Throws InputError if one is out of a density's range.
Scene with_densities(Scene scene);

/// Of a closed mesh that has x, y and z as its principal axes.
MassProperties mass_properties(const Mesh& mesh);

/// The same for a shape that can only rotate about a line through its origin. Its other degrees of freedom are locked
/// by a very large mass, so the solvers need no joints.
MassProperties on_axle(const MassProperties& free, dvec3 axle);

/// The factor on the mass and inertia of the locked degrees of freedom.
inline constexpr double locked_mass_factor = 1e6;

}  // namespace decant
