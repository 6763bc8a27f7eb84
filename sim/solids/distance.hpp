#pragma once
// Signed distances of every shape, in its own frame. All but a model's are exact.

#include "sim/solids/solid.hpp"

namespace decant {
namespace distance_detail {

DECANT_INLINE float sign_of(float value) { return value < 0 ? -1.0F : 1.0F; }

/// The intersection of two shapes whose gradients are orthogonal, such as a prism's outline and its ends.
DECANT_INLINE SignedDistance intersect_orthogonal(SignedDistance a, SignedDistance b) {
    if (a.distance <= 0 || b.distance <= 0) return a.distance > b.distance ? a : b;
    const float distance = sqrtf(squared(a.distance) + squared(b.distance));
    return {distance, direction_or(a.normal * a.distance + b.normal * b.distance, a.normal)};
}

DECANT_INLINE SignedDistance axis_distance(vec3 p) {
    const float radius = sqrtf(p.x * p.x + p.z * p.z);
    return {radius, radius > 0 ? vec3(p.x, 0, p.z) * (1 / radius) : vec3(1, 0, 0)};
}

/// The shape's circle or rectangle, widened by `margin`, and extruded infinitely along y.
DECANT_INLINE SignedDistance outline(const SolidShape& shape, vec3 p, float margin) {
    if (shape.type == ShapeType::glass || shape.type == ShapeType::cylinder) {
        const SignedDistance axis = axis_distance(p);
        return {axis.distance - shape.half_width.x - margin, axis.normal};
    }
    return intersect_orthogonal({fabsf(p.x) - shape.half_width.x - margin, {sign_of(p.x), 0, 0}},
                                {fabsf(p.z) - shape.half_width.y - margin, {0, 0, sign_of(p.z)}});
}

/// The outline between the bottom and top of the shape's box.
DECANT_INLINE SignedDistance prism(const SolidShape& shape, vec3 p, float margin) {
    const float y = p.y - shape.box.centre().y;
    return intersect_orthogonal(outline(shape, p, margin), {fabsf(y) - 0.5F * shape.box.size().y, {0, sign_of(y), 0}});
}

DECANT_INLINE SignedDistance sphere_distance(vec3 offset, float radius) {
    return {length(offset) - radius, direction_or(offset, {0, 1, 0})};
}

template <class Visit>
DECANT_INLINE void container_faces(const SolidShape& shape, vec3 p, const Visit& visit) {
    const SignedDistance side = outline(shape, p, 0);
    const float above_rim = p.y - shape.height;
    if (side.distance >= 0 || p.y <= 0 || (shape.lid && above_rim >= 0)) {
        const SignedDistance outer = prism(shape, p, shape.thickness);
        const bool at_lid = shape.lid && above_rim > -p.y;
        const SignedDistance cavity = intersect_orthogonal(
            side, at_lid ? SignedDistance{above_rim, {0, 1, 0}} : SignedDistance{-p.y, {0, -1, 0}});
        visit(outer.distance > -cavity.distance ? outer : SignedDistance{-cavity.distance, -cavity.normal}, 1.0F);
        return;
    }
    if (shape.lid && above_rim < 0) visit(SignedDistance{-above_rim, {0, -1, 0}}, 1.0F);
    visit(SignedDistance{p.y, {0, 1, 0}}, 1.0F);
    const SignedDistance rim{above_rim, {0, 1, 0}};
    if (shape.type == ShapeType::glass) {
        visit(intersect_orthogonal({-side.distance, -side.normal}, rim), 1.0F);
        return;
    }
    visit(intersect_orthogonal({shape.half_width.x - fabsf(p.x), {-sign_of(p.x), 0, 0}}, rim), 1.0F);
    visit(intersect_orthogonal({shape.half_width.y - fabsf(p.z), {0, 0, -sign_of(p.z)}}, rim), 1.0F);
}

DECANT_INLINE vec2 offset_from_segment(const ProfileSegment& segment, vec2 p) {
    const vec2 offset = p - segment.from;
    return offset - segment.along * saturate(dot(offset, segment.along) * segment.inverse_length_squared);
}

/// Visits the nearest segment, and the one that forms the strongest corner with it.
template <class Visit>
DECANT_INLINE void lathe_faces(const SolidShape& shape, const ProfileSegment* segments, vec3 p, float corner_reach,
                               const Visit& visit) {
    const SignedDistance axis = axis_distance(p);
    const vec2 flat(axis.distance, p.y);
    const ProfileSegment* const first = segments + shape.first_segment;
    const auto face_of = [&](const ProfileSegment& segment) {
        const vec2 offset = offset_from_segment(segment, flat);
        return sphere_distance(axis.normal * offset.x + vec3(0, offset.y, 0), segment.radius);
    };
    int nearest = 0;
    float min_distance = huge;
    for (int k = 0; k < shape.segment_count; ++k) {
        const float distance = length(offset_from_segment(first[k], flat)) - first[k].radius;
        nearest = distance < min_distance ? k : nearest;
        min_distance = min(min_distance, distance);
    }
    const SignedDistance face = face_of(first[nearest]);
    visit(face, 1.0F);
    if (min_distance >= corner_reach) return;
    SignedDistance corner = face;
    float corner_weight = 0;
    float best = 0;
    for (int k = 0; k < shape.segment_count; ++k) {
        const vec2 offset = offset_from_segment(first[k], flat);
        const float along = dot(flat - first[k].from, first[k].along) * first[k].inverse_length_squared;
        if (along <= 0 || along >= 1 || dot(offset, offset) > squared(corner_reach + first[k].radius)) continue;
        const SignedDistance other = face_of(first[k]);
        const float fraction = saturate(1 - dot(other.normal, face.normal));
        if (fraction * (corner_reach - other.distance) <= best) continue;
        best = fraction * (corner_reach - other.distance);
        corner = other;
        corner_weight = fraction;
    }
    if (corner_weight > 0) visit(corner, corner_weight);
}

}  // namespace distance_detail

/// Calls `visit(face, fraction)` for the nearest face and for others that form a corner around `p`, at least those
/// within `corner_reach`. `fraction` is the face's weight as a separate wall, which is less than 1 in a shallow corner.
template <class Visit>
DECANT_INLINE void for_each_face(const SolidShape& shape, const ShapeData& data, vec3 p, float corner_reach,
                                 const Visit& visit) {
    using namespace distance_detail;
    switch (shape.type) {
        case ShapeType::glass:
        case ShapeType::tank: container_faces(shape, p, visit); break;
        case ShapeType::lathe: lathe_faces(shape, data.segments, p, corner_reach, visit); break;
        case ShapeType::box:
        case ShapeType::cylinder: visit(prism(shape, p, 0), 1.0F); break;
        case ShapeType::sphere:
        case ShapeType::capsule: {
            const float core_y = min(max(p.y, -shape.height / 2), shape.height / 2);
            visit(sphere_distance(p - vec3(0, core_y, 0), shape.half_width.x), 1.0F);
            break;
        }
        case ShapeType::mesh:
        case ShapeType::terrain: visit(shape.lattice.sample(data.distances + shape.first_distance, p), 1.0F); break;
        case ShapeType::plane: visit(SignedDistance{p.y, {0, 1, 0}}, 1.0F); break;
    }
}

DECANT_INLINE SignedDistance nearest_surface(const SolidShape& shape, const ShapeData& data, vec3 p) {
    SignedDistance nearest{huge, {0, 1, 0}};
    for_each_face(shape, data, p, -huge, [&](SignedDistance face, float) {
        if (face.distance < nearest.distance) nearest = face;
    });
    return nearest;
}

/// False only if `p` is further than `reach` from the shape.
DECANT_INLINE bool may_be_near(const SolidShape& shape, vec3 p, float reach) {
    const vec3 outside = max(shape.box.min - p, p - shape.box.max);
    return max(outside.x, max(outside.y, outside.z)) < reach;
}

/// Calls `visit(solid index, face, fraction)` for every face within `reach` of a point, all in world space.
template <class Visit>
DECANT_INLINE void for_each_face(const Solids& solids, vec3 world, float reach, const Visit& visit) {
    for (int index = 0; index < solids.count; ++index) {
        const Solid& solid = solids.items[index];
        const vec3 local = solid.start.to_local(world);
        if (!may_be_near(solid.shape, local, reach)) continue;
        for_each_face(solid.shape, solids.data, local, reach, [&](SignedDistance face, float fraction) {
            if (face.distance < reach)
                visit(index, SignedDistance{face.distance, solid.start.axes * face.normal}, fraction);
        });
    }
}

/// A unit vector at right angles to `normal`, or zero if that has no direction.
DECANT_INLINE vec3 tangent_of(vec3 normal) {
    return direction_or(cross(normal, fabsf(normal.y) < 0.9F ? vec3(0, 1, 0) : vec3(1, 0, 0)), vec3(0));
}

/// The nearest surface of any solid, or a distance of `reach` if none is that near.
DECANT_INLINE SignedDistance nearest_surface(const Solids& solids, vec3 world, float reach) {
    SignedDistance nearest{reach, {0, 1, 0}};
    for_each_face(solids, world, reach, [&](int, SignedDistance face, float) {
        if (face.distance < nearest.distance) nearest = face;
    });
    return nearest;
}

/// Sphere-traces the segment from `from` to `to`. Returns the fraction of it before the first hit, or more than 1 for a
/// miss. Coming within `epsilon_m` of a surface counts as a hit.
DECANT_INLINE float intersect_segment(const Solids& solids, vec3 from, vec3 to, float epsilon_m) {
    constexpr int max_steps = 24;
    const float line = length(to - from);
    float fraction = 0;
    for (int step_length = 0; step_length < max_steps && fraction <= 1; ++step_length) {
        const float clear = nearest_surface(solids, from + (to - from) * fraction, line + 2 * epsilon_m).distance;
        if (clear < epsilon_m) return fraction;
        fraction += clear / line;
    }
    return 2;
}

}  // namespace decant
