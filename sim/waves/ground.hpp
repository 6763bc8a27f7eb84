#pragma once
// The static solids as a height field.

#include "sim/scene/geometry.hpp"
#include "sim/waves/water_field.hpp"

namespace decant {

inline bool is_land(const Body& body) { return body.shape.type == ShapeType::terrain && body.is_fixed(); }

inline constexpr float no_land = -huge;

/// The top of the scene's fixed terrain at each node, or `no_land`.
std::vector<float> land_heights(const Scene& scene, const ColumnGrid& grid);

/// The bed under each column. `sea_deviation` is the standard deviation of the ocean's height.
std::vector<Bed> make_beds(const Scene& scene, float sea_deviation);

}  // namespace decant
