#pragma once

#include "render/scene/texture.hpp"

namespace decant {

/// A repeating tile of walnut planks, with the grain along x.
Texture paint_wood();

/// Where a point of a body, in its own frame, lies on that tile. albedo.glsl has the same.
inline vec2 wood_place(vec3 local) { return vec2(local.x, local.z + local.y) / vec2(0.9F, 0.6F) + 0.13F; }

inline const vec3 mean_wood_albedo(0.22F, 0.125F, 0.066F);

}  // namespace decant
