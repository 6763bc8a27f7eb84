#pragma once
// Procedural noise for terrain and textures.

#include "sim/core/random.hpp"

namespace decant {

/// Periodic value noise from 0 to 1, with `cells` across the tile. `uv` must not be negative.
inline float value_noise(vec2 uv, ivec2 cells) {
    const ivec2 low = uv * vec2(cells);
    const vec2 fraction = smoothstep(0.0F, 1.0F, uv * vec2(cells) - vec2(low));
    const auto row = [&](int y) {
        return glm::mix(random_at((low + ivec2(0, y)) % cells), random_at((low + ivec2(1, y)) % cells), fraction.x);
    };
    return glm::mix(row(0), row(1), fraction.y);
}

/// Fractal Brownian motion: each octave is about twice as fine and half as strong as the last. The mean is 0.
inline float fractal_noise(vec2 uv, int cells, int octaves) {
    float sum = 0;
    float amplitude = 1;
    for (int octave = 0; octave < octaves; ++octave, cells = 2 * cells + 1, amplitude /= 2) {
        sum += amplitude * (value_noise(uv + 0.37F * static_cast<float>(octave), ivec2(cells)) - 0.5F);
    }
    return sum;
}

/// Worley noise: the distances in cells to the nearest two feature points, and a random number from 0 to 1 for the
/// nearest.
inline vec3 cell_noise(vec2 uv, int cells) {
    const vec2 exact = uv * static_cast<float>(cells);
    vec3 found(9, 9, 0);
    for (int k = 0; k < 9; ++k) {
        const ivec2 cell = ivec2(exact) + ivec2(k % 3, k / 3) - 1;
        const ivec2 wrapped = (cell + cells) % cells;
        const float gap = distance(exact, vec2(cell) + vec2(random_at(wrapped), random_at(wrapped + cells)));
        found = gap < found.x ? vec3(gap, found.x, random_at(wrapped + 2 * cells))
                              : vec3(found.x, min(found.y, gap), found.z);
    }
    return found;
}

}  // namespace decant
