#pragma once
// The texels of the water's textures. They are computed where the field is, so a GPU's stays there.

#include "sim/waves/water_field.hpp"

namespace decant {

/// With a border, so that beyond it a clamped texture gives the open sea.
inline ColumnGrid with_border(const ColumnGrid& grid) { return {grid.corner - grid.cell, grid.cell, grid.size + 2}; }

/// water_surface.glsl and ray_march.glsl say what each channel holds.
struct WaterMaps {
    Resident<vec2> column_heights;
    Resident<glm::vec4> column_slopes;
    Resident<glm::vec4> column_heights_and_flow;
    Resident<float> sea_heights;
    Resident<glm::vec4> sea_slopes;
    vec2 height_range{0};
};

DECANT_PER_BACKEND(WaterMaps compute_water_maps(const WaterField& field))
DECANT_PER_BACKEND(float compute_water_height(const WaterField& field, vec2 point))

inline WaterMaps water_maps(const WaterField& field) {
    return DECANT_DISPATCH(field.memory(), compute_water_maps(field));
}

inline bool is_under(const WaterField& field, vec3 point) {
    return point.y < DECANT_DISPATCH(field.memory(), compute_water_height(field, xz_of(point)));
}

}  // namespace decant
