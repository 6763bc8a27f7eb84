#pragma once
// Uniform point sets with an exact count. Where sizes are multiples of the spacing they are cubic lattices. Elsewhere
// rows and rings differ by one particle, so the liquid still has the rest density and reaches every wall.

#include <functional>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// `count` points in a rectangle about the origin.
std::vector<vec2> pack_rectangle(vec2 size, long count);

/// `count` points in rings about the origin. `turn` varies how the rings line up.
std::vector<vec2> pack_disc(float radius, long count, int turn);

/// Points in level layers from `bottom` to `top`, one for each spacing³ of `volume_below(top)`.
/// `layer(y, count, number)` lays out one layer in x and z.
std::vector<vec3> pack_layers(float bottom, float top, float spacing, const std::function<double(float)>& volume_below,
                              const std::function<std::vector<vec2>(float, long, int)>& layer);

}  // namespace decant
