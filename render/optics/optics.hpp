#pragma once
// Compiles the shaders' optics as C++.

#include "sim/scene/scene.hpp"

namespace decant {

// GLSL's built-in functions. Argument-dependent lookup finds them for vectors, but not for floats.
using glm::atan;
using glm::clamp;
using glm::fract;
using glm::mix;
using glm::sign;
using glm::smoothstep;
using std::cos;
using std::exp;
using std::sin;
using std::sqrt;

#include "render/optics/optics.glsl"

/// A material as shaders store it.
constexpr float material_id(Material material) { return static_cast<float>(static_cast<int>(material)); }

}  // namespace decant
