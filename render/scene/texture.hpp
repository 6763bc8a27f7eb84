#pragma once

#include <vector>

#include "sim/compute/thread_pool.hpp"
#include "sim/core/math.hpp"

namespace decant {

/// Linear colours in host memory, with coordinates from 0 to 1.
struct Texture {
    ivec2 size{0};
    std::vector<vec3> texels;

    template <class Paint>
    static Texture painted(ivec2 size, const Paint& paint) {
        Texture texture{size, std::vector<vec3>(static_cast<size_t>(size.x) * size.y)};
        run_chunks(size.y, [&](int y) {
            for (int x = 0; x < size.x; ++x) texture.texels[y * size.x + x] = paint((vec2(x, y) + 0.5F) / vec2(size));
        });
        return texture;
    }

    /// Bilinear, and clamped at the edges.
    [[nodiscard]] vec3 at(vec2 place) const {
        const vec2 exact = clamp(place * vec2(size) - 0.5F, vec2(0), vec2(size - 1));
        const ivec2 low = exact;
        const ivec2 high = min(low + 1, size - 1);
        const auto row = [&](int y) {
            return mix(texels[y * size.x + low.x], texels[y * size.x + high.x], exact.x - static_cast<float>(low.x));
        };
        return mix(row(low.y), row(high.y), exact.y - static_cast<float>(low.y));
    }
};

// Directions as places on an unfolded octahedron, with straight up in the middle. octahedron.glsl has the same.

inline vec2 fold_octahedron(vec2 p) { return (1.0F - abs(vec2(p.y, p.x))) * (step(0.0F, p) * 2.0F - 1.0F); }

inline vec2 place_of_direction(vec3 direction) {
    const vec2 flat =
        vec2(direction.x, direction.z) / (std::abs(direction.x) + std::abs(direction.y) + std::abs(direction.z));
    return (direction.y >= 0 ? flat : fold_octahedron(flat)) * 0.5F + 0.5F;
}

/// Steradians for each unit of area of places.
inline float solid_angle_density(vec3 direction) { return 4 * cubed(dot(abs(direction), vec3(1))); }

inline vec3 direction_of_place(vec2 place) {
    const vec2 flat = place * 2.0F - 1.0F;
    const float y = 1 - std::abs(flat.x) - std::abs(flat.y);
    const vec2 unfolded = y >= 0 ? flat : fold_octahedron(flat);
    return normalize(vec3(unfolded.x, y, unfolded.y));
}

}  // namespace decant
