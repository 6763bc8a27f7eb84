#pragma once

#include <array>

#include "surface/view.hpp"

namespace decant {

/// Numbers from 0 to 1 for one path. The n-th number of a pixel's paths is spread evenly over them.
class Sampler {
public:
    Sampler(uint32_t pixel, uint32_t path) : state_(pixel), path_(path) {}

    float next() {
        // Square roots of primes, as fractions: a Kronecker sequence, shifted at random for each pixel and use.
        constexpr std::array<uint32_t, 12> strides = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                                      0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
                                                      0xcbbb9d5d, 0x629a292a, 0x9159015a, 0x152fecd8};
        state_ = state_ * 747796405U + 2891336453U;  // O'Neill's PCG
        uint32_t shift = ((state_ >> ((state_ >> 28U) + 4)) ^ state_) * 277803737U;
        shift ^= shift >> 22U;
        const uint32_t stride = use_ < strides.size() ? strides[use_] : shift * shift | 1U;
        ++use_;
        return static_cast<float>((shift + path_ * stride) >> 8U) * 0x1p-24F;
    }

    vec2 in_square() { return {next(), next()}; }

    /// Evenly within a cone.
    vec3 within(vec3 axis, float least_cosine) { return around(axis, glm::mix(least_cosine, 1.0F, next())); }

    /// As often as a matte surface reflects that way.
    vec3 diffuse(vec3 normal) { return around(normal, std::sqrt(1 - next())); }

private:
    vec3 around(vec3 axis, float cosine) {
        const float turn = 2 * pi * next();
        const float sine = std::sqrt(greater(1 - cosine * cosine, 0));
        return axes_facing(-axis) * vec3(sine * std::cos(turn), sine * std::sin(turn), cosine);
    }

    uint32_t state_;
    uint32_t path_;
    uint32_t use_ = 0;
};

}  // namespace decant
