#pragma once
// Signed distances of every shape, in its own frame. All but a model's are exact.

#include "sim/solids/solid.hpp"

namespace decant {
namespace distance_detail {

DECANT_INLINE float sign_of(float value) { return value < 0 ? -1.0F : 1.0F; }

/// Two fields whose normals are at right angles, such as a prism's outline and its ends.
DECANT_INLINE Nearest intersect_square(Nearest a, Nearest b) {
    if (a.distance <= 0 || b.distance <= 0) return a.distance > b.distance ? a : b;
    const float distance = sqrtf(squared(a.distance) + squared(b.distance));
    return {distance, direction_or(a.normal * a.distance + b.normal * b.distance, a.normal)};
}

DECANT_INLINE Nearest from_axis(vec3 p) {
    const float radius = sqrtf(p.x * p.x + p.z * p.z);
    return {radius, radius > 0 ? vec3(p.x, 0, p.z) * (1 / radius) : vec3(1, 0, 0)};
}

/// The shape's circle or rectangle, widened by `margin`, and without end along y.
DECANT_INLINE Nearest outline(const SolidShape& shape, vec3 p, float margin) {
    if (shape.type == ShapeType::glass || shape.type == ShapeType::cylinder) {
        const Nearest axis = from_axis(p);
        return {axis.distance - shape.half_width.x - margin, axis.normal};
    }
    return intersect_square({fabsf(p.x) - shape.half_width.x - margin, {sign_of(p.x), 0, 0}},
                            {fabsf(p.z) - shape.half_width.y - margin, {0, 0, sign_of(p.z)}});
}

/// The outline between the bottom and top of the shape's box.
DECANT_INLINE Nearest prism(const SolidShape& shape, vec3 p, float margin) {
    const float y = p.y - shape.box.centre().y;
    return intersect_square(outline(shape, p, margin), {fabsf(y) - 0.5F * shape.box.size().y, {0, sign_of(y), 0}});
}

DECANT_INLINE Nearest from_ball(vec3 offset, float radius) {
    return {length(offset) - radius, direction_or(offset, {0, 1, 0})};
}

template <class Visit>
DECANT_INLINE void container_faces(const SolidShape& shape, vec3 p, const Visit& visit) {
    const Nearest side = outline(shape, p, 0);
    const float above_rim = p.y - shape.height;
    if (side.distance >= 0 || p.y <= 0 || (shape.lid && above_rim >= 0)) {
        const Nearest outer = prism(shape, p, shape.thickness);
        const bool at_lid = shape.lid && above_rim > -p.y;
        const Nearest cavity =
            intersect_square(side, at_lid ? Nearest{above_rim, {0, 1, 0}} : Nearest{-p.y, {0, -1, 0}});
        visit(outer.distance > -cavity.distance ? outer : Nearest{-cavity.distance, -cavity.normal}, 1.0F);
        return;
    }
    if (shape.lid && above_rim < 0) visit(Nearest{-above_rim, {0, -1, 0}}, 1.0F);
    visit(Nearest{p.y, {0, 1, 0}}, 1.0F);
    const Nearest rim{above_rim, {0, 1, 0}};
    if (shape.type == ShapeType::glass) {
        visit(intersect_square({-side.distance, -side.normal}, rim), 1.0F);
        return;
    }
    visit(intersect_square({shape.half_width.x - fabsf(p.x), {-sign_of(p.x), 0, 0}}, rim), 1.0F);
    visit(intersect_square({shape.half_width.y - fabsf(p.z), {0, 0, -sign_of(p.z)}}, rim), 1.0F);
}

DECANT_INLINE vec2 from_stroke(const WallStroke& stroke, vec2 p) {
    const vec2 offset = p - stroke.from;
    return offset - stroke.along * saturate(dot(offset, stroke.along) * stroke.inverse_length_squared);
}

/// The nearest stroke, and the one that best makes a corner with it.
template <class Visit>
DECANT_INLINE void lathe_faces(const SolidShape& shape, const WallStroke* strokes, vec3 p, float corner_reach,
                               const Visit& visit) {
    const Nearest axis = from_axis(p);
    const vec2 flat(axis.distance, p.y);
    const WallStroke* const first = strokes + shape.first_stroke;
    const auto face_of = [&](const WallStroke& stroke) {
        const vec2 offset = from_stroke(stroke, flat);
        return from_ball(axis.normal * offset.x + vec3(0, offset.y, 0), stroke.radius);
    };
    int nearest = 0;
    float least = 1e30F;
    for (int k = 0; k < shape.stroke_count; ++k) {
        const float distance = length(from_stroke(first[k], flat)) - first[k].radius;
        nearest = distance < least ? k : nearest;
        least = lesser(least, distance);
    }
    const Nearest face = face_of(first[nearest]);
    visit(face, 1.0F);
    if (least >= corner_reach) return;
    Nearest corner = face;
    float corner_share = 0;
    float best = 0;
    for (int k = 0; k < shape.stroke_count; ++k) {
        const vec2 offset = from_stroke(first[k], flat);
        const float along = dot(flat - first[k].from, first[k].along) * first[k].inverse_length_squared;
        if (along <= 0 || along >= 1 || dot(offset, offset) > squared(corner_reach + first[k].radius)) continue;
        const Nearest other = face_of(first[k]);
        const float share = saturate(1 - dot(other.normal, face.normal));
        if (share * (corner_reach - other.distance) <= best) continue;
        best = share * (corner_reach - other.distance);
        corner = other;
        corner_share = share;
    }
    if (corner_share > 0) visit(corner, corner_share);
}

}  // namespace distance_detail

/// Calls `visit(face, share)` for the nearest face and for others that form a corner around `p`, at least those within
/// `corner_reach`. `share` is how far a face counts as a wall of its own: less than 1 in a shallow corner.
template <class Visit>
DECANT_INLINE void for_each_face(const SolidShape& shape, const ShapeData& data, vec3 p, float corner_reach,
                                 const Visit& visit) {
    using namespace distance_detail;
    switch (shape.type) {
        case ShapeType::glass:
        case ShapeType::tank: container_faces(shape, p, visit); break;
        case ShapeType::lathe: lathe_faces(shape, data.strokes, p, corner_reach, visit); break;
        case ShapeType::box:
        case ShapeType::cylinder: visit(prism(shape, p, 0), 1.0F); break;
        case ShapeType::sphere:
        case ShapeType::capsule: {
            const float core_y = lesser(greater(p.y, -shape.height / 2), shape.height / 2);
            visit(from_ball(p - vec3(0, core_y, 0), shape.half_width.x), 1.0F);
            break;
        }
        case ShapeType::mesh:
        case ShapeType::terrain: visit(shape.lattice.sample(data.distances + shape.first_distance, p), 1.0F); break;
        case ShapeType::plane: visit(Nearest{p.y, {0, 1, 0}}, 1.0F); break;
    }
}

DECANT_INLINE Nearest nearest_surface(const SolidShape& shape, const ShapeData& data, vec3 p) {
    Nearest nearest{1e30F, {0, 1, 0}};
    for_each_face(shape, data, p, -1e30F, [&](Nearest face, float) {
        if (face.distance < nearest.distance) nearest = face;
    });
    return nearest;
}

/// False only if `p` is further than `reach` from the shape.
DECANT_INLINE bool may_be_near(const SolidShape& shape, vec3 p, float reach) {
    const vec3 outside = max(shape.box.min - p, p - shape.box.max);
    return greater(outside.x, greater(outside.y, outside.z)) < reach;
}

/// Calls `visit(solid index, face, share)` for every face within `reach` of a point, all in world space.
template <class Visit>
DECANT_INLINE void for_each_face(const Solids& solids, vec3 world, float reach, const Visit& visit) {
    for (int index = 0; index < solids.count; ++index) {
        const Solid& solid = solids.items[index];
        const vec3 local = solid.start.to_local(world);
        if (!may_be_near(solid.shape, local, reach)) continue;
        for_each_face(solid.shape, solids.data, local, reach, [&](Nearest face, float share) {
            if (face.distance < reach) visit(index, Nearest{face.distance, solid.start.axes * face.normal}, share);
        });
    }
}

/// The nearest surface of any solid, or a distance of `reach` if none is that near.
DECANT_INLINE Nearest nearest_surface(const Solids& solids, vec3 world, float reach) {
    Nearest nearest{reach, {0, 1, 0}};
    for_each_face(solids, world, reach, [&](int, Nearest face, float) {
        if (face.distance < nearest.distance) nearest = face;
    });
    return nearest;
}

/// How far along the line from `from` to `to` a solid begins, as a share of it; above 1 if the line is clear.
/// A line that comes within `graze` of a surface counts as meeting it.
DECANT_INLINE float first_hit(const Solids& solids, vec3 from, vec3 to, float graze) {
    constexpr int max_strides = 24;
    const float line = length(to - from);
    float share = 0;
    for (int stride = 0; stride < max_strides && share <= 1; ++stride) {
        const float clear = nearest_surface(solids, from + (to - from) * share, line + 2 * graze).distance;
        if (clear < graze) return share;
        share += clear / line;
    }
    return 2;
}

}  // namespace decant
