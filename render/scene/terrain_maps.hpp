#pragma once

#include "render/scene/texture.hpp"
#include "sim/core/column_grid.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

inline const vec3 sand_albedo(0.52F, 0.43F, 0.29F);

/// A scene's fixed terrain as maps over x and z.
struct Land {
    explicit Land(const Scene& scene);

    [[nodiscard]] bool exists() const { return !box.is_empty(); }
    [[nodiscard]] float height_at(vec2 point) const;
    [[nodiscard]] vec2 slope_at(vec2 point) const;
    /// Of the `land` material, which is sand off the terrain. albedo.glsl has the same.
    [[nodiscard]] vec3 albedo_at(vec3 point) const;
    /// For each node, its slope and the share of a distant light that other terrain lets through.
    [[nodiscard]] std::vector<glm::vec4> slopes_and_light(vec3 toward_light) const;

    Box box = Box::empty();
    ColumnGrid grid;
    std::vector<float> heights;
    Texture colours{ivec2(1), {sand_albedo}};  ///< over the grid
};

}  // namespace decant
