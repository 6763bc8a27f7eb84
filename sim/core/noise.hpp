#pragma once
// Procedural noise for terrain and textures.

#include "sim/core/random.hpp"

namespace decant {

/// Value noise from 0 to 1, with `cells` across a tile that repeats. Places are not negative.
inline float value_noise(vec2 place, ivec2 cells) {
    const ivec2 low = place * vec2(cells);
    const vec2 share = smoothstep(0.0F, 1.0F, place * vec2(cells) - vec2(low));
    const auto row = [&](int y) {
        return glm::mix(random_at((low + ivec2(0, y)) % cells), random_at((low + ivec2(1, y)) % cells), share.x);
    };
    return glm::mix(row(0), row(1), share.y);
}

/// Octaves of it, each about twice as fine and half as strong as the last. The mean is 0.
inline float fractal_noise(vec2 place, int cells, int octaves) {
    float sum = 0;
    float strength = 1;
    for (int octave = 0; octave < octaves; ++octave, cells = 2 * cells + 1, strength /= 2) {
        sum += strength * (value_noise(place + 0.37F * static_cast<float>(octave), ivec2(cells)) - 0.5F);
    }
    return sum;
}

/// The distances, in cells, to the nearest two of points that are scattered one to a cell, and the nearest's number
/// from 0 to 1 (Worley's noise).
inline vec3 cell_noise(vec2 place, int cells) {
    const vec2 exact = place * static_cast<float>(cells);
    vec3 found(9, 9, 0);
    for (int k = 0; k < 9; ++k) {
        const ivec2 cell = ivec2(exact) + ivec2(k % 3, k / 3) - 1;
        const ivec2 name = (cell + cells) % cells;
        const float gap = distance(exact, vec2(cell) + vec2(random_at(name), random_at(name + cells)));
        found = gap < found.x ? vec3(gap, found.x, random_at(name + 2 * cells))
                              : vec3(found.x, lesser(found.y, gap), found.z);
    }
    return found;
}

}  // namespace decant
