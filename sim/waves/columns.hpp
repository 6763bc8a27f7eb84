#pragma once
// The water that stands on each bed, and what every model of flow does to it.

#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

struct Columns {
    ColumnGrid grid;
    float gravity = 0;
    const Bed* beds = nullptr;
    double* depths = nullptr;  ///< in double, so that millions of small flows add up to no loss
    vec2* velocities = nullptr;
    float* churn = nullptr;       ///< from 0 to 1: how far the flow is breaking
    uint32_t* impacts = nullptr;  ///< drops that have just fallen in

    [[nodiscard]] DECANT_INLINE double top(int i) const { return beds[i].height + depths[i]; }
    /// Any less is a trace that is neither drawn nor moved.
    [[nodiscard]] DECANT_INLINE float film() const { return 0.02F * grid.cell; }
    [[nodiscard]] DECANT_INLINE bool is_wet(int i) const { return depths[i] > film(); }

    /// The height of the opening between two columns.
    [[nodiscard]] DECANT_INLINE float overlap(int a, int b) const {
        return static_cast<float>(fmax(top(a), top(b)) - greater(beds[a].height, beds[b].height));
    }
};

/// An emitter during one step.
struct Spring {
    vec2 centre;
    float radius;
    double rise;  ///< of each column within the radius
};

/// Adds the springs' water, and puts what the drains take into slot 0, in cubed cells.
inline void feed_and_drain(const Columns& columns, const Spring* springs, int spring_count, const Box* drains,
                           int drain_count, TallySlots<Sum> taken) {
    launch(
        "springs and drains", columns.grid.count(), DECANT_KERNEL(int i) {
            const vec2 point = columns.grid.centre_of(columns.grid.node_at(i));
            for (int k = 0; k < spring_count; ++k) {
                if (distance(point, springs[k].centre) <= springs[k].radius) columns.depths[i] += springs[k].rise;
            }
            for (int k = 0; k < drain_count; ++k) {
                const float sill = greater(drains[k].min.y, columns.beds[i].height);
                if (!drains[k].contains(at_height(point, sill)) || columns.top(i) <= sill) continue;
                const auto excess = static_cast<int64_t>((columns.top(i) - sill) / columns.grid.cell * fixed_point_one);
                columns.depths[i] -= static_cast<double>(excess) / fixed_point_one * columns.grid.cell;
                taken.put(0, excess);
            }
        });
}

/// Foam drifts with the flow, grows where that breaks or drops fall in, and fades (Fleck, section 4.4).
inline void carry_foam(const Columns& columns, const float* foam, float* next, float dt, float froth) {
    const float moment = std::sqrt(columns.grid.cell / columns.gravity);
    const float kept = std::exp(-dt / (9 * moment));
    const float growth = 0.3F * froth * dt / moment;
    launch(
        "foam", columns.grid.count(), DECANT_KERNEL(int i) {
            const ColumnGrid& grid = columns.grid;
            const vec2 from = vec2(grid.node_at(i)) - columns.velocities[i] * (dt / grid.cell);
            const float amount = kept * bilinear(from, [&](ivec2 node) { return foam[grid.index_of(node)]; }) +
                                 growth * columns.churn[i];
            next[i] = amount > 1e-4F ? lesser(amount, 1) : 0;
        });
}

/// Makes the surface's control points. A dry one carries its wet neighbours' level on under the bank, and otherwise
/// lies out of sight (Holmberg and Wünsche, section 5.2).
inline void publish(const Columns& columns, float level, const float* ripples, const float* foam, Column* published) {
    launch(
        "surface", columns.grid.count(), DECANT_KERNEL(int i) {
            const Bed bed = columns.beds[i];
            const auto height_of = [&](int wet) {
                const auto depth = static_cast<float>(columns.depths[wet]);
                return glm::mix(columns.beds[wet].height + depth, level, columns.beds[wet].sea_share) +
                       glm::clamp(ripples[wet], -depth / 2, depth / 2);
            };
            if (columns.is_wet(i)) {
                published[i] = {height_of(i), foam[i], columns.velocities[i]};
                return;
            }
            const ivec2 node = columns.grid.node_at(i);
            vec3 sums(0);
            for (int k = 0; k < 9; ++k) {
                const int other = columns.grid.index_of(node + ivec2(k % 3 - 1, k / 3 - 1));
                if (columns.is_wet(other)) sums += vec3(height_of(other), foam[other], 1);
            }
            const float hidden = lesser(greater(level, bed.ground - columns.grid.cell), bed.height - columns.grid.cell);
            published[i] = sums.z > 0 ? Column{lesser(sums.x / sums.z, bed.height - columns.film()), sums.y / sums.z}
                                      : Column{hidden, 0};
        });
}

}  // namespace decant::DECANT_TARGET
