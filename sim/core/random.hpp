#pragma once
// Counter-based random numbers: each follows from its arguments alone, so every thread count gives the same.

#include "sim/core/math.hpp"

namespace decant {

DECANT_INLINE uint32_t hash_combine(uint32_t first, uint32_t second) {
    const uint32_t mixed = (first * 1597334677U ^ second * 3812015801U) * 2654435769U;
    return (mixed ^ mixed >> 15U) * 2246822519U;
}

/// Uniform from 0 up to 1.
DECANT_INLINE float random_at(ivec2 cell) { return static_cast<float>(hash_combine(cell.x, cell.y) >> 8U) * 0x1p-24F; }

/// Random numbers for one item in one step, the same on any thread.
class RandomStream {
public:
    DECANT_INLINE RandomStream(uint32_t item, uint32_t step_index)
        : seed_(hash_combine(item + 1, hash_combine(step_index, 1))) {}

    DECANT_INLINE float next() { return random_at({seed_, ++draws_}); }
    DECANT_INLINE float uniform(float low, float high) { return low + (high - low) * next(); }
    DECANT_INLINE vec3 in_cube() { return {uniform(-1, 1), uniform(-1, 1), uniform(-1, 1)}; }
    /// Stochastic rounding: an integer whose expectation is `mean`.
    DECANT_INLINE int count(float mean) { return static_cast<int>(mean + next()); }

private:
    uint32_t seed_;
    uint32_t draws_ = 0;
};

}  // namespace decant
