#pragma once

#include "sim/core/math.hpp"

namespace decant {

/// The signed distance to a surface, negative inside, and its unit gradient.
struct SignedDistance {
    float distance;
    vec3 normal;
};

/// The nodes at which a model's signed distance is stored, x first.
struct Lattice {
    vec3 origin{0};
    float cell = 1;
    ivec3 size{0};

    [[nodiscard]] DECANT_INLINE int count() const { return size.x * size.y * size.z; }
    [[nodiscard]] DECANT_INLINE int index_of(ivec3 node) const { return node.x + size.x * (node.y + size.y * node.z); }
    [[nodiscard]] DECANT_INLINE ivec3 node_at(int index) const {
        return {index % size.x, index / size.x % size.y, index / (size.x * size.y)};
    }
    [[nodiscard]] DECANT_INLINE vec3 position_of(ivec3 node) const { return origin + vec3(node) * cell; }
    [[nodiscard]] DECANT_INLINE bool has(ivec3 node) const {
        return node.x >= 0 && node.y >= 0 && node.z >= 0 && node.x < size.x && node.y < size.y && node.z < size.z;
    }

    /// Trilinear within the lattice. Beyond it, a lower bound.
    [[nodiscard]] DECANT_INLINE SignedDistance sample(const float* distances, vec3 point) const {
        const vec3 exact = (point - origin) / cell;
        const vec3 within(min(max(exact.x, 0), size.x - 1), min(max(exact.y, 0), size.y - 1),
                          min(max(exact.z, 0), size.z - 1));
        const ivec3 low = min(ivec3(within), size - 2);
        const vec3 fraction = within - vec3(low);
        const auto row = [&](int y, int z) {
            const float* first = distances + index_of(low + ivec3(0, y, z));
            return vec2(first[0] + (first[1] - first[0]) * fraction.x, first[1] - first[0]);
        };
        const auto slab = [&](int z) {
            const vec2 below = row(0, z);
            const vec2 rise = row(1, z) - below;
            return vec3(below + rise * fraction.y, rise.x);
        };
        const vec3 near = slab(0);
        const vec3 rise = slab(1) - near;
        const vec3 value = near + rise * fraction.z;
        const vec3 normal = direction_or({value.y, value.z, rise.x}, {0, 1, 0});
        if (exact == within) return {value.x, normal};
        const vec3 beyond = (exact - within) * cell;
        return {sqrtf(squared(value.x) + dot(beyond, beyond)), direction_or(beyond + normal * value.x, normal)};
    }
};

}  // namespace decant
