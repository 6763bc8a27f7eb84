#pragma once

#include "render/scene/frame.hpp"

namespace decant {

/// Where opaque bodies are damp: under the liquid, and in a margin of about a spacing around it. A node holds the wet
/// surface's normal times its wetness, so that the other side of a thin wall stays dry.
struct WetnessMap {
    vec3 corner{0};  ///< the first node. The outermost nodes are dry.
    float cell_m = 1;
    ivec3 size{1};
    std::vector<vec3> nodes{vec3(0)};

    WetnessMap(const Scene& scene, const SolidSet& solids, const Frame& frame);

    /// From 0 to 1.
    [[nodiscard]] float at(vec3 point, vec3 normal) const;
};

}  // namespace decant
