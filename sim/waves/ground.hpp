#pragma once
// The solids that never move, as heights.

#include "sim/scene/geometry.hpp"
#include "sim/waves/water_field.hpp"

namespace decant {

inline bool is_fixed(const Body& body) { return body.density == 0 && body.keyframes.empty(); }
inline bool is_land(const Body& body) { return body.shape.type == ShapeType::terrain && is_fixed(body); }

inline constexpr float no_land = -1e30F;

/// The top of the scene's fixed terrain at each node, or `no_land`.
std::vector<float> land_heights(const Scene& scene, const ColumnGrid& grid);

/// Under each column of a scene with waves. `sea_deviation` is that of the ocean's height.
std::vector<Bed> lay_beds(const Scene& scene, float sea_deviation);

}  // namespace decant
