#pragma once
// The columns of water, and the kernels that every flow model shares.

#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

struct Columns {
    ColumnGrid grid;
    float gravity = 0;
    const Bed* beds = nullptr;
    double* depths = nullptr;  ///< in double, so that volume is conserved over millions of small flows
    vec2* velocities = nullptr;
    float* breaking = nullptr;    ///< from 0 to 1: how far the flow is breaking
    uint32_t* impacts = nullptr;  ///< drops that have just fallen in

    [[nodiscard]] DECANT_INLINE double top(int i) const { return beds[i].height + depths[i]; }
    /// A shallower column counts as dry.
    [[nodiscard]] DECANT_INLINE float min_depth_m() const { return 0.02F * grid.cell; }
    [[nodiscard]] DECANT_INLINE bool is_wet(int i) const { return depths[i] > min_depth_m(); }

    /// The height of the opening between two columns.
    [[nodiscard]] DECANT_INLINE float overlap(int a, int b) const {
        return static_cast<float>(fmax(top(a), top(b)) - max(beds[a].height, beds[b].height));
    }
};

/// An emitter during one step.
struct Source {
    vec2 centre;
    float radius;
    double rise;  ///< the depth added to each column within the radius
};

/// Adds the sources' water, and accumulates the drained volume in slot 0, in cubed cells.
inline void apply_sources_and_drains(const Columns& columns, const Source* sources, int source_count, const Box* drains,
                                     int drain_count, ReductionSlots<Sum> taken) {
    launch(
        "sources and drains", columns.grid.count(), DECANT_KERNEL(int i) {
            const vec2 point = columns.grid.centre_of(columns.grid.node_at(i));
            for (int k = 0; k < source_count; ++k) {
                if (distance(point, sources[k].centre) <= sources[k].radius) columns.depths[i] += sources[k].rise;
            }
            for (int k = 0; k < drain_count; ++k) {
                const float sill = max(drains[k].min.y, columns.beds[i].height);
                if (!drains[k].contains(at_height(point, sill)) || columns.top(i) <= sill) continue;
                const auto excess = static_cast<int64_t>((columns.top(i) - sill) / columns.grid.cell * fixed_point_one);
                columns.depths[i] -= static_cast<double>(excess) / fixed_point_one * columns.grid.cell;
                taken.accumulate(0, excess);
            }
        });
}

/// Foam is advected with the flow, grows where waves break or drops land, and decays (Fleck, section 4.4).
inline void advect_foam(const Columns& columns, const float* foam, float* next, float dt, float froth) {
    const float time_scale_s = std::sqrt(columns.grid.cell / columns.gravity);
    const float decay = std::exp(-dt / (9 * time_scale_s));
    const float growth = 0.3F * froth * dt / time_scale_s;
    launch(
        "foam", columns.grid.count(), DECANT_KERNEL(int i) {
            const ColumnGrid& grid = columns.grid;
            const vec2 from = vec2(grid.node_at(i)) - columns.velocities[i] * (dt / grid.cell);
            const float amount = decay * bilinear(from, [&](ivec2 node) { return foam[grid.index_of(node)]; }) +
                                 growth * columns.breaking[i];
            next[i] = amount > min_foam ? min(amount, 1) : 0;
        });
}

/// Computes the surface's control points. A dry one extrapolates its wet neighbours' level under the bank, or else lies
/// below the ground (Holmberg and Wünsche, section 5.2).
inline void compute_surface(const Columns& columns, float level, const float* ripples, const float* foam,
                            Column* surface) {
    launch(
        "surface", columns.grid.count(), DECANT_KERNEL(int i) {
            const Bed bed = columns.beds[i];
            const auto height_of = [&](int wet) {
                const auto depth = static_cast<float>(columns.depths[wet]);
                return glm::mix(columns.beds[wet].height + depth, level, columns.beds[wet].ocean_weight) +
                       glm::clamp(ripples[wet], -depth / 2, depth / 2);
            };
            if (columns.is_wet(i)) {
                surface[i] = {height_of(i), foam[i], columns.velocities[i]};
                return;
            }
            const ivec2 node = columns.grid.node_at(i);
            vec3 sums(0);
            for (int k = 0; k < 9; ++k) {
                const int other = columns.grid.index_of(node + ivec2(k % 3 - 1, k / 3 - 1));
                if (columns.is_wet(other)) sums += vec3(height_of(other), foam[other], 1);
            }
            const float hidden = min(max(level, bed.ground - columns.grid.cell), bed.height - columns.grid.cell);
            surface[i] = sums.z > 0 ? Column{min(sums.x / sums.z, bed.height - columns.min_depth_m()), sums.y / sums.z}
                                    : Column{hidden, 0};
        });
}

}  // namespace decant::DECANT_TARGET
