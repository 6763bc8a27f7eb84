#pragma once
// The faces of solids near a batch of particles.

#include "sim/compute/lanes.hpp"
#include "sim/particles/attributes.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {

template <class T = Stored>
struct alignas(T) WallPlane {
    typename T::Vector normal;
    typename T::Scalar distance;  ///< from the particle, m
};

/// The largest distance outside the box along any axis. It is negative inside.
DECANT_INLINE Real distance_outside(const Box& box, const Real3& point) {
    const Real3 below = broadcast(box.min) - point;
    const Real3 above = point - broadcast(box.max);
    return max(max(max(below.x, above.x), max(below.y, above.y)), max(below.z, above.z));
}

/// One face for each lane.
struct Faces {
    Real distance;
    Real3 normal;
    Real weight;             ///< as a separate wall, from 0 for no face to 1
    Real smoothed_distance;  ///< differs from `distance` in a model's corners
    Real curvature = 0.0F;   ///< the sum of the principal ones, 1/m, positive where the solid is convex
};

/// A model's field gives only its nearest face, which flips between two in a corner and makes liquid jitter. The mean
/// of six samples rounds the corner, and approximates the effect of both walls. Its gradient is shorter than 1 there.
DECANT_INLINE SignedDistance smoothed_face(const Solid& solid, const ShapeData& data, vec3 position, float spacing) {
    const float offset = 0.25F * spacing;
    const vec3 local = solid.start.to_local(position);
    SignedDistance sum{0, vec3(0)};
    for (int side = 0; side < 6; ++side) {
        const vec3 direction = vec3(side / 2 == 0, side / 2 == 1, side / 2 == 2) * (side % 2 == 0 ? -1.0F : 1.0F);
        const float distance =
            solid.shape.lattice.sample(data.distances + solid.shape.first_distance, local + direction * offset)
                .distance;
        sum = {sum.distance + distance / 6, sum.normal + direction * (distance / (2 * offset))};
    }
    return {sum.distance, solid.start.axes * sum.normal / max(length(sum.normal), 1)};
}

/// The face's curvature on the scale of the kernel, so that an edge counts as rounded. It is the Laplacian of the
/// distance along the tangent plane.
DECANT_INLINE float face_curvature(const SolidShape& shape, const ShapeData& data, vec3 local, SignedDistance face,
                                   float spacing) {
    // A lathe's distance is costly, and its walls are seldom curved on this scale.
    if (shape.type == ShapeType::lathe) return 0;
    const float reach = 0.8F * spacing;
    const vec3 foot = local - face.normal * face.distance;
    const vec3 first = tangent_of(face.normal) * reach;
    const vec3 second = cross(face.normal, first);
    float sum = 0;
    for (int side = 0; side < 4; ++side)
        sum +=
            nearest_surface(shape, data, foot + (side < 2 ? first : second) * (side % 2 == 0 ? 1.0F : -1.0F)).distance;
    // Only a model's hollows count, since the corners of other shapes come as separate faces.
    return (shape.type > ShapeType::plane ? sum : max(sum, 0)) / squared(reach);
}

/// Any shape, one lane at a time.
template <bool FindsCurvature, class Visit>
DECANT_INLINE void visit_lane_by_lane(const Solid& solid, const ShapeData& data, const PositionPressure<>* positions,
                                      Mask active, float max_distance, float spacing, const Visit& visit) {
    constexpr int max_faces = 4;
    WallPlane<> planes[max_faces][lane_count];
    float weights[max_faces][lane_count];
    float smoothed_distances[max_faces][lane_count];
    float curvatures[max_faces][lane_count];
    float is_active[lane_count];
    store(is_active, select(active, Real(1.0F), 0.0F));
    int face_count = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
        if (is_active[lane] == 0) continue;
        int count = 0;
        const vec3 local = solid.start.to_local(positions[lane].position);
        for_each_face(solid.shape, data, local, max_distance, [&](SignedDistance face, float weight) {
            if (face.distance >= max_distance) return;
            for (int other = 0; count == face_count && other < lane_count; ++other) {
                planes[count][other] = {};
                weights[count][other] = smoothed_distances[count][other] = curvatures[count][other] = 0;
            }
            const SignedDistance smoothed = solid.shape.type > ShapeType::plane
                                                ? smoothed_face(solid, data, positions[lane].position, spacing)
                                                : SignedDistance{face.distance, solid.start.axes * face.normal};
            planes[count][lane] = {smoothed.normal, face.distance};
            weights[count][lane] = weight;
            smoothed_distances[count][lane] = smoothed.distance;
            curvatures[count][lane] = FindsCurvature ? face_curvature(solid.shape, data, local, face, spacing) : 0;
            face_count = ++count > face_count ? count : face_count;
        });
    }
    for (int face = 0; face < face_count; ++face) {
        const auto plane = load(planes[face]);
        visit(Faces{plane.distance, plane.normal, load(weights[face]), load(smoothed_distances[face]),
                    load(curvatures[face])});
    }
}

/// Calls `visit(faces)` for the faces of a solid within `max_distance` of the batch at `positions`. The common cases
/// are vectorised: over a plane, and below the rim inside a glass or a tank.
template <bool FindsCurvature = false, class Visit>
DECANT_INLINE void for_each_wall(const Solid& solid, const ShapeData& data, const PositionPressure<>* positions,
                                 const Real3& position, Mask is_live, float max_distance, float spacing,
                                 const Visit& visit) {
    const SolidShape& shape = solid.shape;
    const Real3 p = rotate(transpose(solid.start.axes), position - broadcast(solid.start.origin));
    const Mask is_near = is_live && distance_outside(shape.box, p) < max_distance;
    if (!any_lane(is_near)) return;
    const auto visit_face = [&](Mask active, Real distance, const Real3& local_normal, float curvature = 0) {
        active = active && distance < max_distance;
        if (!any_lane(active)) return;
        visit(Faces{distance, rotate(solid.start.axes, local_normal), select(active, Real(1.0F), 0.0F), distance,
                    curvature});
    };
    if (shape.type == ShapeType::plane) return visit_face(is_near, p.y, {0.0F, 1.0F, 0.0F});
    Mask others = is_near;
    if (shape.type == ShapeType::glass || shape.type == ShapeType::tank) {
        const bool is_round = shape.type == ShapeType::glass;
        const Real radius_squared = p.x * p.x + p.z * p.z + tiny;
        const Real inverse_radius = inverse_sqrt(radius_squared);
        const Real to_x = shape.half_width.x - (is_round ? radius_squared * inverse_radius : abs(p.x));
        const Real to_z = is_round ? to_x : shape.half_width.y - abs(p.z);
        const Mask is_inside = is_near && min(min(to_x, to_z), min(p.y, shape.height - p.y)) > 0.0F;
        const auto inward = [](Real along) { return select(along < 0.0F, Real(1.0F), -1.0F); };
        if (shape.lid) visit_face(is_inside, shape.height - p.y, {0.0F, -1.0F, 0.0F});
        visit_face(is_inside, p.y, {0.0F, 1.0F, 0.0F});
        visit_face(is_inside, to_x, is_round ? Real3{p.x, 0.0F, p.z} * -inverse_radius : Real3{inward(p.x), 0.0F, 0.0F},
                   is_round ? -1 / shape.half_width.x : 0);
        if (!is_round) visit_face(is_inside, to_z, {0.0F, 0.0F, inward(p.z)});
        others = is_near && !is_inside;
    }
    if (any_lane(others))
        visit_lane_by_lane<FindsCurvature>(solid, data, positions, others, max_distance, spacing, visit);
}

}  // namespace decant::DECANT_TARGET
