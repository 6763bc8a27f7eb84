#pragma once
// Names the back end that this translation unit is built for. See kernels.cmake.

#include "sim/compute/backend.hpp"
#include "sim/core/math.hpp"

#if defined(DECANT_TARGET_CUDA)
#define DECANT_TARGET cuda
#elif defined(DECANT_TARGET_EMULATED)
#define DECANT_TARGET emulated
#elif defined(DECANT_TARGET_CPU)
#define DECANT_TARGET cpu
#else
#error "Kernel headers belong in files that decant_add_kernels() builds"
#endif

namespace decant::DECANT_TARGET {

inline constexpr Backend this_backend = Backend::DECANT_TARGET;

}  // namespace decant::DECANT_TARGET
