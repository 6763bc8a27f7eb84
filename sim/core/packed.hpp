#pragma once
// Packed structs: four floats that load as one 128-bit word.
//
// Each is a template over its member types, so that one declaration names the fields both in memory (`Stored`) and in
// a kernel's SIMD registers (`Lanes`, in compute/lanes.hpp).

#include <cstddef>
#include <type_traits>

#include "sim/core/math.hpp"

namespace decant {

inline constexpr size_t packed_bytes = 16;

struct alignas(packed_bytes) Stored {
    using Vector = vec3;
    using Scalar = float;
};

template <class T>
concept PackedStruct = sizeof(T) == packed_bytes && std::alignment_of_v<T> == packed_bytes;

template <class T = Stored>
struct alignas(T) Sphere {
    typename T::Vector position;
    typename T::Scalar radius;
};
static_assert(PackedStruct<Sphere<>>);

}  // namespace decant
