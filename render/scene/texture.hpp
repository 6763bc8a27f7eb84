#pragma once

#include <vector>

#include "sim/compute/thread_pool.hpp"
#include "sim/core/math.hpp"

namespace decant {

/// Linear colours in host memory, with coordinates from 0 to 1.
struct Texture {
    ivec2 size{0};
    std::vector<vec3> texels;

    template <class Function>
    static Texture generate(ivec2 size, const Function& function) {
        Texture texture{size, std::vector<vec3>(static_cast<size_t>(size.x) * size.y)};
        run_chunks(size.y, [&](int y) {
            for (int x = 0; x < size.x; ++x)
                texture.texels[y * size.x + x] = function((vec2(x, y) + 0.5F) / vec2(size));
        });
        return texture;
    }

    /// Bilinear, and clamped at the edges.
    [[nodiscard]] vec3 at(vec2 uv) const {
        const vec2 exact = clamp(uv * vec2(size) - 0.5F, vec2(0), vec2(size - 1));
        const ivec2 low = exact;
        const ivec2 high = min(low + 1, size - 1);
        const auto row = [&](int y) {
            return mix(texels[y * size.x + low.x], texels[y * size.x + high.x], exact.x - static_cast<float>(low.x));
        };
        return mix(row(low.y), row(high.y), exact.y - static_cast<float>(low.y));
    }
};

/// The steradians that a unit of area of an octahedral map covers in this direction.
inline float solid_angle_density(vec3 direction) { return 4 * cubed(dot(abs(direction), vec3(1))); }

}  // namespace decant
