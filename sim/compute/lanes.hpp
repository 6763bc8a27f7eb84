#pragma once
// `Real` holds one value for each of `lane_count` work items: a float on CUDA, a SIMD vector on the CPU.

#include "sim/compute/target.hpp"

#ifdef DECANT_TARGET_CPU
#include "sim/compute/simd_lanes.hpp"
#else
#include "sim/compute/scalar_lanes.hpp"
#endif

namespace decant::DECANT_TARGET {

struct Real3 {
    Real x = 0.0F, y = 0.0F, z = 0.0F;
};

/// A Record in every lane.
struct Real4 {
    Real3 xyz;
    Real w = 0.0F;
};

DECANT_INLINE Real3 operator+(const Real3& a, const Real3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
DECANT_INLINE Real3 operator-(const Real3& a, const Real3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
DECANT_INLINE Real3 operator*(const Real3& a, Real b) { return {a.x * b, a.y * b, a.z * b}; }
DECANT_INLINE void operator+=(Real3& a, const Real3& b) { a = a + b; }
DECANT_INLINE Real inner(const Real3& a, const Real3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
DECANT_INLINE Real3 crossed(const Real3& a, const Real3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
DECANT_INLINE Real3 choose(Mask mask, const Real3& yes, const Real3& no) {
    return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}
DECANT_INLINE Real root(Real a) { return a * inverse_sqrt(a + 1e-30F); }
DECANT_INLINE vec3 total_of_lanes(const Real3& a) { return {sum_of_lanes(a.x), sum_of_lanes(a.y), sum_of_lanes(a.z)}; }
DECANT_INLINE Real3 broadcast(vec3 v) { return {v.x, v.y, v.z}; }

DECANT_INLINE Real3 turned(const mat3& axes, const Real3& v) {
    return broadcast(axes[0]) * v.x + broadcast(axes[1]) * v.y + broadcast(axes[2]) * v.z;
}

DECANT_INLINE Real4 unpack(const Packed& records) {
    Real4 lanes;
    records.unpack(lanes.xyz.x, lanes.xyz.y, lanes.xyz.z, lanes.w);
    return lanes;
}

DECANT_INLINE Real4 load(const Record* records) { return unpack(Packed::load(records)); }

DECANT_INLINE void store(Record* records, const Real3& xyz, Real w) { Packed::store(records, xyz.x, xyz.y, xyz.z, w); }

/// Reads each lane's record. Places are counted in bytes, which saves a shift for every neighbour.
DECANT_INLINE Real4 gather(const Record* records, const uint32_t* byte_offsets) {
    return unpack(Packed::gather(records, byte_offsets));
}

DECANT_INLINE int round_up_to_lanes(int count) { return (count + lane_count - 1) / lane_count * lane_count; }

}  // namespace decant::DECANT_TARGET
