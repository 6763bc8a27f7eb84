#pragma once

#include "sim/core/math.hpp"

namespace decant {

/// Square cells over x and z, with a node in the middle of each. A vec2 is (x, z).
struct ColumnGrid {
    vec2 corner{0};
    float cell = 1;
    ivec2 size{1};

    [[nodiscard]] DECANT_INLINE int count() const { return size.x * size.y; }
    [[nodiscard]] DECANT_INLINE vec2 span() const { return vec2(size) * cell; }
    [[nodiscard]] DECANT_INLINE ivec2 node_at(int index) const { return {index % size.x, index / size.x}; }
    [[nodiscard]] DECANT_INLINE vec2 centre_of(ivec2 node) const { return corner + (vec2(node) + 0.5F) * cell; }
    [[nodiscard]] DECANT_INLINE bool has(ivec2 node) const {
        return node.x >= 0 && node.y >= 0 && node.x < size.x && node.y < size.y;
    }
    /// Of the nearest node that there is.
    [[nodiscard]] DECANT_INLINE int index_of(ivec2 node) const {
        return glm::clamp(node.y, 0, size.y - 1) * size.x + glm::clamp(node.x, 0, size.x - 1);
    }
    /// In cells from the first node, and at most two outside the grid.
    [[nodiscard]] DECANT_INLINE vec2 place_of(vec2 point) const {
        const vec2 place = (point - corner) / cell - 0.5F;
        return {lesser(greater(place.x, -2), static_cast<float>(size.x + 1)),
                lesser(greater(place.y, -2), static_cast<float>(size.y + 1))};
    }
    [[nodiscard]] DECANT_INLINE ivec2 node_near(vec2 point) const { return floor(place_of(point) + 0.5F); }
};

DECANT_INLINE vec2 plan_of(vec3 point) { return {point.x, point.z}; }
DECANT_INLINE vec3 at_height(vec2 point, float height) { return {point.x, height, point.y}; }

/// Blends `value_at(node)` of the four nodes around a place, which is in cells.
template <class ValueAt>
DECANT_INLINE auto bilinear(vec2 place, const ValueAt& value_at) {
    const ivec2 low = floor(place);
    const vec2 share = place - vec2(low);
    const auto near = value_at(low) * (1 - share.x) + value_at({low.x + 1, low.y}) * share.x;
    const auto far = value_at({low.x, low.y + 1}) * (1 - share.x) + value_at(low + 1) * share.x;
    return near * (1 - share.y) + far * share.y;
}

/// In a square tile that repeats. `side` is a power of two.
DECANT_INLINE int index_in_tile(ivec2 node, int side) { return (node.y & (side - 1)) * side + (node.x & (side - 1)); }

}  // namespace decant
