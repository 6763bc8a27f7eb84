#pragma once
// One splat's values in a cube of cells, `Side` wide. Its centre is counted in cells from the cube's first.

#include "surface/splats.hpp"

namespace decant::DECANT_TARGET {

/// Calls `add(first cell, (1 - q²)³)` for the batches of a tile's cells that a splat reaches, where q is 1 on its
/// ellipsoid.
template <int Side, class Add>
DECANT_INLINE void add_splat(const Splat& splat, vec3 centre, float cells_per_spacing, const Add& add) {
    constexpr int batches = (Side * Side + lane_count - 1) / lane_count;
    const vec3 inverse = 1.0F / (splat.radii * cells_per_spacing);
    const mat3 scaled(splat.axes[0] * inverse.x, splat.axes[1] * inverse.y, splat.axes[2] * inverse.z);
    const mat3 metric = scaled * transpose(scaled);
    const vec3 extent = splat.extent() * cells_per_spacing;
    const ivec3 first = max(centre - extent + 1.0F, 0.0F);
    const ivec3 last = floor(min(centre + extent, Side - 1.0F));
    if (last.y < first.y) return;
    const int first_batch = first.y * Side / lane_count;
    const int last_batch = (last.y * Side + Side - 1) / lane_count;
    Real in_slice[batches];
    Real skew[batches];
    for (int batch = first_batch; batch <= last_batch; ++batch) {
        const Real number = lane_numbers() + static_cast<float>(batch * lane_count);
        const Real row = round_down(number * (1.0F / Side));
        const Real x = number - row * Side - centre.x;
        const Real y = row - centre.y;
        in_slice[batch] = 1.0F - (x * (x * metric[0].x + y * (2 * metric[0].y)) + y * y * metric[1].y);
        skew[batch] = x * (2 * metric[0].z) + y * (2 * metric[1].z);
    }
    for (int slice = first.z; slice <= last.z; ++slice) {
        const float z = static_cast<float>(slice) - centre.z;
        for (int batch = first_batch; batch <= last_batch; ++batch) {
            add(slice * Side * Side + batch * lane_count,
                cubed(max(in_slice[batch] - (skew[batch] + z * metric[2].z) * z, Real(0.0F))));
        }
    }
}

/// The same for a round splat. Unless it `SkipsRows` it takes whole slices, which is quicker if `add` does little.
template <int Side, bool SkipsRows, class Add>
DECANT_INLINE void add_round_splat(vec3 centre, float radius, const Add& add) {
    constexpr int batches = (Side * Side + lane_count - 1) / lane_count;
    const float inverse_area = 1 / (radius * radius);
    Real in_slice[batches];
    for (int batch = 0; batch < batches; ++batch) {
        const Real number = lane_numbers() + static_cast<float>(batch * lane_count);
        const Real y = round_down(number * (1.0F / Side));
        in_slice[batch] = 1.0F - (squared(number - y * Side - centre.x) + squared(y - centre.y)) * inverse_area;
    }
    const int first_batch = SkipsRows ? static_cast<int>(max(centre.y - radius + 1, 0)) * Side / lane_count : 0;
    const int last_row = SkipsRows ? static_cast<int>(min(centre.y + radius, Side - 1)) : Side - 1;
    const int last_batch = (last_row * Side + Side - 1) / lane_count;
    const int last = static_cast<int>(min(centre.z + radius, Side - 1));
    for (int z = static_cast<int>(max(centre.z - radius + 1, 0)); z <= last; ++z) {
        const float depth = squared(static_cast<float>(z) - centre.z) * inverse_area;
        for (int batch = first_batch; batch <= last_batch; ++batch)
            add(z * Side * Side + batch * lane_count, cubed(max(in_slice[batch] - depth, Real(0.0F))));
    }
}

}  // namespace decant::DECANT_TARGET
