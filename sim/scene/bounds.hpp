#pragma once
// Where liquid is kept and free bodies move. Anything that fell for ever would shorten the step without end.

#include "sim/scene/geometry.hpp"

namespace decant {

/// The part of a box that lies above a level. By default it is all of space.
struct Bounds {
    Box box = Box{}.grown(std::numeric_limits<float>::max());
    vec3 up{0};
    float min_height_m = 0;

    [[nodiscard]] DECANT_INLINE bool contains(vec3 point) const {
        return box.contains(point) && dot(point, up) >= min_height_m;
    }

    [[nodiscard]] bool overlaps(const Box& other) const {
        return box.overlaps(other) && dot(mix(other.min, other.max, greaterThan(up, vec3(0))), up) >= min_height_m;
    }
};

/// The box around all that could turn back what falls: the scene's extent, and the creases between its planes.
Box catchment_of(const Scene& scene);

/// The scene's own bounds. If it has none, they leave out only what has fallen well below `catchment`, and which
/// gravity will never bring back. Both are counted from `origin`.
Bounds bounds_at(const Scene& scene, double time, vec3 origin, const Box& catchment, float margin_m);

}  // namespace decant
