#pragma once
// Swept collision. It works in the body's own frame, where the wall is still however fast the body moves.

#include "sim/solids/distance.hpp"

namespace decant {

/// Moves a point toward `to` by conservative advancement, sliding along the surface at a distance of `clearance`. No
/// step is longer than the distance to the surface, so the point cannot cross a wall of any thickness. A point that
/// starts inside is pushed out.
DECANT_INLINE vec3 sweep(const SolidShape& shape, const ShapeData& data, vec3 from, vec3 to, float clearance) {
    constexpr int max_steps = 40;
    constexpr float safety_factor = 0.9F;    // of the distance to the wall, since a model's is inexact
    const float min_gap = 0.2F * clearance;  // far above rounding error, even at the tip of a wedge
    vec3 point = from;
    vec3 remaining = to - from;
    SignedDistance wall = nearest_surface(shape, data, point);
    if (wall.distance > length(remaining) + clearance) return to;
    for (int step = 0; step < max_steps; ++step) {
        vec3 displacement = wall.normal * (clearance - wall.distance);
        if (wall.distance > 0.5F * min_gap) {
            const float longest = safety_factor * wall.distance;
            displacement = remaining * min(1, longest * inverse_sqrt(dot(remaining, remaining) + tiny));
            remaining -= displacement;
            const float intrusion = clearance - wall.distance - dot(wall.normal, displacement);
            if (intrusion > 0) {
                displacement += wall.normal * intrusion;
                displacement *= min(1, longest * inverse_sqrt(dot(displacement, displacement) + tiny));
                remaining -= wall.normal * min(0, dot(wall.normal, remaining));
            }
        }
        const SignedDistance next = nearest_surface(shape, data, point + displacement);
        if (next.distance < min_gap && next.distance < wall.distance) break;
        point += displacement;
        wall = next;
        constexpr float settled_fraction = 0.95F;  // of the clearance, which a point only approaches in a corner
        if (remaining == vec3(0) && wall.distance > settled_fraction * clearance) break;
    }
    return point;
}

/// The same in world space, for a solid that moves from its start frame to its end frame meanwhile.
DECANT_INLINE vec3 sweep(const Solid& solid, const ShapeData& data, vec3 from, vec3 to, float clearance) {
    const vec3 local_from = solid.start.to_local(from);
    const vec3 local_to = solid.end.to_local(to);
    if (!may_be_near(solid.shape, local_from, length(local_to - local_from) + clearance)) return to;
    const vec3 reached = sweep(solid.shape, data, local_from, local_to, clearance);
    // In clearances. Less is only the rounding of the two transforms.
    constexpr float min_correction = 1e-4F;
    // A point that did not collide is returned exactly.
    return squared(min_correction * clearance) > dot(reached - local_to, reached - local_to)
               ? to
               : solid.end.to_world(reached);
}

}  // namespace decant
