#pragma once

#include <limits>

#include "sim/core/math.hpp"

namespace decant {

/// An axis-aligned bounding box.
struct Box {
    vec3 min{0};
    vec3 max{0};

    bool operator==(const Box&) const = default;
    [[nodiscard]] DECANT_INLINE vec3 size() const { return max - min; }
    [[nodiscard]] DECANT_INLINE vec3 centre() const { return 0.5F * (min + max); }
    [[nodiscard]] DECANT_INLINE bool contains(vec3 p) const {
        return p.x >= min.x && p.y >= min.y && p.z >= min.z && p.x <= max.x && p.y <= max.y && p.z <= max.z;
    }
    [[nodiscard]] Box grown(float margin) const { return {min - margin, max + margin}; }
    [[nodiscard]] Box joined(const Box& other) const { return {glm::min(min, other.min), glm::max(max, other.max)}; }
    [[nodiscard]] Box including(vec3 point) const { return joined({point, point}); }
    [[nodiscard]] vec3 corner(int number) const { return min + size() * vec3(cube_corner(number)); }
    [[nodiscard]] bool overlaps(const Box& other) const {
        return all(lessThanEqual(min, other.max)) && all(lessThanEqual(other.min, max));
    }
    [[nodiscard]] bool is_empty() const { return min.x > max.x; }
    [[nodiscard]] float longest_side() const { return decant::max(size().x, decant::max(size().y, size().z)); }

    /// The identity of joined().
    static Box empty() { return {vec3(std::numeric_limits<float>::max()), vec3(-std::numeric_limits<float>::max())}; }
};

}  // namespace decant
