#pragma once
// One lane to a work item: the CUDA path, real or emulated.

#include "sim/compute/target.hpp"

namespace decant::DECANT_TARGET {

inline constexpr int lane_count = 1;
using Real = float;
using Mask = bool;

DECANT_INLINE Real load(const float* values) { return *values; }
DECANT_INLINE void store(float* values, Real lanes) { *values = lanes; }
DECANT_INLINE float sum_of_lanes(Real lanes) { return lanes; }
DECANT_INLINE float max_of_lanes(Real lanes) { return lanes; }
DECANT_INLINE Mask first_lanes(int count) { return count > 0; }
DECANT_INLINE Real lane_numbers() { return 0.0F; }
DECANT_INLINE Real round_down(Real lanes) { return floorf(lanes); }
DECANT_INLINE bool any_lane(Mask mask) { return mask; }

/// One Record for each lane, as memory holds them.
struct Packed {
    Record record{};

    DECANT_INLINE static Packed load(const Record* records) { return {*records}; }
    DECANT_INLINE static Packed gather(const Record* records, const uint32_t* byte_offsets) {
        return {records[*byte_offsets / sizeof(Record)]};
    }
    DECANT_INLINE static void store(Record* records, Real x, Real y, Real z, Real w) { *records = {{x, y, z}, w}; }

    DECANT_INLINE void add_scaled(const Packed& other, Real weight) {
        record.xyz += other.record.xyz * weight;
        record.w += other.record.w * weight;
    }

    DECANT_INLINE void unpack(Real& x, Real& y, Real& z, Real& w) const {
        x = record.xyz.x;
        y = record.xyz.y;
        z = record.xyz.z;
        w = record.w;
    }
};

}  // namespace decant::DECANT_TARGET
