#pragma once
// Counter-based random numbers: each follows from its arguments alone, so every thread count gives the same.

#include "sim/core/math.hpp"

namespace decant {

DECANT_INLINE uint32_t scrambled(uint32_t first, uint32_t second) {
    const uint32_t mixed = (first * 1597334677U ^ second * 3812015801U) * 2654435769U;
    return (mixed ^ mixed >> 15U) * 2246822519U;
}

/// From 0 up to 1.
DECANT_INLINE float random_at(ivec2 cell) { return static_cast<float>(scrambled(cell.x, cell.y) >> 8U) * 0x1p-24F; }

/// A stream of numbers for one item in one round, the same on any thread.
class Chance {
public:
    DECANT_INLINE Chance(uint32_t item, uint32_t round) : seed_(scrambled(item + 1, scrambled(round, 1))) {}

    DECANT_INLINE float next() { return random_at({seed_, ++draws_}); }
    DECANT_INLINE float between(float low, float high) { return low + (high - low) * next(); }
    DECANT_INLINE vec3 in_cube() { return {between(-1, 1), between(-1, 1), between(-1, 1)}; }
    /// A whole number that is `mean` on average.
    DECANT_INLINE int count(float mean) { return static_cast<int>(mean + next()); }

private:
    uint32_t seed_;
    uint32_t draws_ = 0;
};

}  // namespace decant
