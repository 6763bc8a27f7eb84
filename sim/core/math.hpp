#pragma once
// What host code and kernels on every back end share.

#include <cmath>
#include <cstdint>

#ifdef __CUDACC__
#include <cuda.h>  // GLM looks for CUDA_VERSION
#define DECANT_INLINE __host__ __device__ inline
#define DECANT_DEVICE __device__
#else
#define DECANT_INLINE inline
#define DECANT_DEVICE
#endif

#include <glm/glm.hpp>

/// Opens a kernel body. It captures by value, so it may use device pointers and plain data only.
#define DECANT_KERNEL [=] DECANT_DEVICE

#include "sim/core/tolerances.hpp"

namespace decant {

using glm::dvec3;
using glm::ivec2;
using glm::ivec3;
using glm::mat3;
using glm::vec2;
using glm::vec3;

inline constexpr float pi = 3.14159265358979F;

// The scalar forms of the lane operations, so that one template serves float and SIMD.
DECANT_INLINE float min(float a, float b) { return a < b ? a : b; }
DECANT_INLINE float max(float a, float b) { return a > b ? a : b; }
DECANT_INLINE float abs(float a) { return fabsf(a); }
DECANT_INLINE float select(bool condition, float yes, float no) { return condition ? yes : no; }
DECANT_INLINE float inverse_sqrt(float a) { return 1.0F / sqrtf(a); }

template <class T>
DECANT_INLINE T squared(T a) {
    return a * a;
}

template <class T>
DECANT_INLINE T cubed(T a) {
    return a * a * a;
}

template <class T>
DECANT_INLINE T saturate(T a) {
    return min(max(a, T(0.0F)), T(1.0F));
}

/// Corners 0 to 7 of the unit cube, with x fastest.
DECANT_INLINE ivec3 cube_corner(int number) { return {number & 1, number >> 1 & 1, number >> 2}; }

/// The unit vector along `v`, or `fallback` where `v` has no direction.
DECANT_INLINE vec3 direction_or(vec3 v, vec3 fallback) {
    const float length_squared = dot(v, v);
    return length_squared > min_length_squared ? v * inverse_sqrt(length_squared) : fallback;
}

}  // namespace decant
