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
    /// The node is clamped to the grid.
    [[nodiscard]] DECANT_INLINE int index_of(ivec2 node) const {
        return glm::clamp(node.y, 0, size.y - 1) * size.x + glm::clamp(node.x, 0, size.x - 1);
    }
    /// Continuous coordinates in cells from the first node, clamped to two cells outside the grid.
    [[nodiscard]] DECANT_INLINE vec2 coords_of(vec2 point) const {
        const vec2 coords = (point - corner) / cell - 0.5F;
        return {min(max(coords.x, -2), static_cast<float>(size.x + 1)),
                min(max(coords.y, -2), static_cast<float>(size.y + 1))};
    }
    [[nodiscard]] DECANT_INLINE ivec2 node_near(vec2 point) const { return floor(coords_of(point) + 0.5F); }
};

DECANT_INLINE vec2 xz_of(vec3 point) { return {point.x, point.z}; }
DECANT_INLINE vec3 at_height(vec2 point, float height) { return {point.x, height, point.y}; }

/// Interpolates `value_at(node)` at coordinates in cells.
template <class ValueAt>
DECANT_INLINE auto bilinear(vec2 coords, const ValueAt& value_at) {
    const ivec2 low = floor(coords);
    const vec2 fraction = coords - vec2(low);
    const auto near = value_at(low) * (1 - fraction.x) + value_at({low.x + 1, low.y}) * fraction.x;
    const auto far = value_at({low.x, low.y + 1}) * (1 - fraction.x) + value_at(low + 1) * fraction.x;
    return near * (1 - fraction.y) + far * fraction.y;
}

/// The index in a periodic square tile. `side` is a power of two.
DECANT_INLINE int index_in_tile(ivec2 node, int side) { return (node.y & (side - 1)) * side + (node.x & (side - 1)); }

}  // namespace decant
