#pragma once
// How near a wall a particle may come, and which neighbours a wall hides.

#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

/// Spacings. The sweep keeps a particle's centre this far from every wall. At rest it stands at 0.5, so only a splash
/// comes this close.
inline constexpr float wall_clearance = 0.3F;
/// Spacings. A wall further away than this can neither act on a particle nor have a neighbour behind it.
inline constexpr float wall_support_radius = neighbour_radius - wall_clearance;

/// Whether particles on opposite sides of the solid can be neighbours.
DECANT_INLINE bool is_thin_wall(const Solid& solid, float spacing) {
    return solid.shape.min_thickness_m < wall_support_radius * spacing;
}

DECANT_INLINE WallPlane<Lanes> no_wall() { return {.normal = {}, .distance = inactive_m}; }

/// The nearest two walls that can hide neighbours from a batch.
struct ThinWalls {
    WallPlane<Lanes> planes[2] = {no_wall(), no_wall()};

    DECANT_INLINE static ThinWalls load_from(const Fields& fields, int i) {
        if (fields.thin_walls[0] == nullptr) return {};
        return {{load(fields.thin_walls[0] + i), load(fields.thin_walls[1] + i)}};
    }

    DECANT_INLINE static ThinWalls gather_from(const Fields& fields, const uint32_t* offsets) {
        return {{gather(fields.thin_walls[0], offsets), gather(fields.thin_walls[1], offsets)}};
    }

    DECANT_INLINE void store_to(const Fields& fields, int i) const {
        if (fields.thin_walls[0] == nullptr) return;
        for (int k = 0; k < 2; ++k) store(fields.thin_walls[k] + i, planes[k]);
    }

    DECANT_INLINE void add(const Faces& faces) {
        using Plane = WallPlane<Lanes>;
        const Plane plane{faces.normal, select(faces.weight > 0.0F, faces.distance, inactive_m)};
        const auto nearer = [](const Plane& a, const Plane& b) {
            return Plane{select(a.distance < b.distance, a.normal, b.normal), min(a.distance, b.distance)};
        };
        const Plane further{select(plane.distance < planes[0].distance, planes[0].normal, plane.normal),
                            max(plane.distance, planes[0].distance)};
        planes[1] = nearer(further, planes[1]);
        planes[0] = nearer(plane, planes[0]);
    }

    [[nodiscard]] DECANT_INLINE bool is_any_near() const { return any_lane(planes[0].distance < inactive_m); }

    /// Of a neighbour over the nearer wall. `offset` points from the neighbour to the particle. It is negative for a
    /// particle that has been crushed into a wall, since its neighbours do not see it either.
    [[nodiscard]] DECANT_INLINE Real height_of(const Real3& offset) const {
        return min(planes[0].distance - max(dot(planes[0].normal, offset), Real(0.0F)),
                   planes[1].distance - dot(planes[1].normal, offset));
    }
};

/// Both particles trace from the same end, so their results agree.
DECANT_INLINE bool is_wall_between(const Fields& fields, float spacing, int own, uint32_t other_offset) {
    // Spacings. It is well below the clearance, so that a segment along a wall does not count as hitting it.
    constexpr float hit_epsilon = 0.1F * wall_clearance;
    const int other = index_of(other_offset);
    const vec3 from = fields.positions[own < other ? own : other].position;
    const vec3 to = fields.positions[own < other ? other : own].position;
    return intersect_segment(fields.solids, from, to, hit_epsilon * spacing) <= 1;
}

/// Neighbours in this row that are behind a wall are replaced with the padding index. Only lanes with a negative
/// height over the nearest thin walls are tested.
DECANT_INLINE void remove_occluded_neighbours(const Fields& fields, float spacing, int i, size_t slot, Real heights) {
    float height[lane_count];
    store(height, heights);
    for (int lane = 0; lane < lane_count; ++lane) {
        uint32_t& offset = fields.neighbours.offsets[slot + lane];
        if (height[lane] >= 0 || offset == fields.neighbours.padding_offset) continue;
        if (is_wall_between(fields, spacing, i + lane, offset)) offset = fields.neighbours.padding_offset;
    }
}

}  // namespace decant::DECANT_TARGET
