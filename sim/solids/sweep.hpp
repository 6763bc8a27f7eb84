#pragma once
// Swept collision. It works in the body's own frame, where the wall is still however fast the body moves.

#include "sim/solids/distance.hpp"

namespace decant {

/// Moves a point toward `to`, sliding along the surface `clearance` away from it. No stride is longer than the
/// distance to the surface, so the point cannot cross a wall of any thickness. A point that starts inside is put out.
DECANT_INLINE vec3 sweep(const SolidShape& shape, const ShapeData& data, vec3 from, vec3 to, float clearance) {
    constexpr int max_strides = 40;
    constexpr float safe_share = 0.9F;
    const float least_gap = 0.2F * clearance;  // far above rounding error, even at the tip of a wedge
    vec3 point = from;
    vec3 remaining = to - from;
    Nearest wall = nearest_surface(shape, data, point);
    if (wall.distance > length(remaining) + clearance) return to;
    for (int stride_number = 0; stride_number < max_strides; ++stride_number) {
        vec3 stride = wall.normal * (clearance - wall.distance);
        if (wall.distance > 0.5F * least_gap) {
            const float longest = safe_share * wall.distance;
            stride = remaining * lesser(1, longest * inverse_sqrt(dot(remaining, remaining) + 1e-30F));
            remaining -= stride;
            const float intrusion = clearance - wall.distance - dot(wall.normal, stride);
            if (intrusion > 0) {
                stride += wall.normal * intrusion;
                stride *= lesser(1, longest * inverse_sqrt(dot(stride, stride) + 1e-30F));
                remaining -= wall.normal * lesser(0, dot(wall.normal, remaining));
            }
        }
        const Nearest next = nearest_surface(shape, data, point + stride);
        if (next.distance < least_gap && next.distance < wall.distance) break;
        point += stride;
        wall = next;
        if (remaining == vec3(0) && wall.distance > 0.95F * clearance) break;
    }
    return point;
}

/// The same in world space, for a solid that moves from its start frame to its end frame meanwhile.
DECANT_INLINE vec3 sweep(const Solid& solid, const ShapeData& data, vec3 from, vec3 to, float clearance) {
    const vec3 local_from = solid.start.to_local(from);
    const vec3 local_to = solid.end.to_local(to);
    if (!may_be_near(solid.shape, local_from, length(local_to - local_from) + clearance)) return to;
    const vec3 reached = sweep(solid.shape, data, local_from, local_to, clearance);
    // An untouched point keeps its bits.
    return squared(1e-4F * clearance) > dot(reached - local_to, reached - local_to) ? to : solid.end.to_world(reached);
}

}  // namespace decant
