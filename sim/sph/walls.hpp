#pragma once
// What solids do to nearby particles: they add density, drag and attract. There are no boundary particles.

#include "sim/solids/distance.hpp"
#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

/// In spacings: the nearest that a particle's centre comes to a wall, and the furthest that a wall is felt.
inline constexpr float wall_clearance = 0.3F;
inline constexpr float wall_reach = neighbour_radius - wall_clearance;

/// The rate, 1/s, at which wall shear slows a layer one spacing thick: no slip where the particles resolve the boundary
/// layer, and else Blasius's mean shear over one spacing of wall, since particles renew that layer as they pass.
DECANT_INLINE float wall_drag_rate(float slip_speed, float viscosity, float spacing) {
    const float resolved = 2 * viscosity / squared(spacing);
    return greater(resolved, 0.664F * sqrtf(slip_speed * viscosity / cubed(spacing)));
}

/// A model's field knows only its nearest face, and flips between two in a corner, which keeps liquid trembling. The
/// mean of six samples rounds the corner off, and is about as near as both walls together seem. Its gradient is
/// shorter than 1 there.
DECANT_INLINE Nearest rounded_face(const Solid& solid, const ShapeData& data, vec3 position, float spacing) {
    const float offset = 0.25F * spacing;
    const vec3 local = solid.start.to_local(position);
    Nearest sum{0, vec3(0)};
    for (int side = 0; side < 6; ++side) {
        const vec3 way = vec3(side / 2 == 0, side / 2 == 1, side / 2 == 2) * (side % 2 == 0 ? -1.0F : 1.0F);
        const float distance =
            solid.shape.lattice.sample(data.distances + solid.shape.first_distance, local + way * offset).distance;
        sum = {sum.distance + distance / 6, sum.normal + way * (distance / (2 * offset))};
    }
    return {sum.distance, solid.start.axes * sum.normal / greater(length(sum.normal), 1)};
}

/// A wall acts as a mirror: it stands for the layer of particles at twice the distance. Unlike the kernel's integral
/// over the half-space, that gives the right density and balances uniform pressure for a layer half a spacing away.
template <class Kernels>
void touch_walls(const Fields& fields, const Step& step, PushSlots pushes) {
    launch(
        "touch walls", round_up_to_lanes(fields.count), DECANT_KERNEL(int i) {
            const vec3 position = fields.position[i].xyz;
            const float inverse_spacing = 1 / step.spacing;
            // The mirror image of a crushed clump is as dense as the clump, and must push it out of its corner.
            const float crowding = greater(fields.velocity[i].w - 0.2F, 1);
            float open_share = 1;
            float approach = 0;
            vec3 gradient(0);
            Record drag{};
            Record pull{vec3(0), wall_reach * step.spacing};
            WallContact contact{{-1, -1}, vec3(0), vec3(0)};
            Record nearest_thin{vec3(0), parked_m};
            Record next_thin = nearest_thin;
            const auto touch = [&](int body, Nearest face, float share) {
                const Solid& solid = fields.solids.items[body];
                pull.w = lesser(pull.w, face.distance);
                if (solid.shape.thinnest_m < wall_reach * step.spacing && face.distance < next_thin.w) {
                    const Record plane{face.normal, face.distance};
                    next_thin = plane.w < nearest_thin.w ? nearest_thin : plane;
                    nearest_thin = plane.w < nearest_thin.w ? plane : nearest_thin;
                }
                if (solid.shape.type > ShapeType::plane)
                    face = rounded_face(solid, fields.solids.data, position, step.spacing);
                const float distance = greater(face.distance * inverse_spacing, wall_clearance);
                const vec3 lever = position - solid.centre;
                const vec3 wall_velocity = solid.velocity.at(lever);
                const vec3 attraction = face.normal * (-step.adhesion * share * adhesion(distance));
                pull.xyz += attraction;
                const float slip = length(fields.velocity[i].xyz - wall_velocity);
                const float rate =
                    share * saturate(2.5F - 2 * distance) * wall_drag_rate(slip, step.viscosity, step.spacing);
                drag.xyz += wall_velocity * rate;
                drag.w += rate;
                if (contact.bodies[0] < 0) contact.bodies[0] = static_cast<int16_t>(body);
                const bool is_second = contact.bodies[0] != body;
                if (is_second) contact.bodies[1] = static_cast<int16_t>(body);
                // The first body's share waits for push_bodies(), which saves most particles a second tally.
                if (!is_second) contact.first_attraction += attraction;
                if (is_second) pushes.react(step, body, lever, attraction * step.dt, 0);
                if (distance >= 1) return;

                // Faces of a corner each take their share of what the others leave open. The product rule follows.
                const float filled = share * Kernels::Density::layer(2 * distance);
                const float slope =
                    2 * share * crowding * layer_slope<typename Kernels::Pressure>(2 * distance) * inverse_spacing;
                const vec3 face_gradient = face.normal * (slope * open_share);
                gradient = gradient * (1 - filled) + face_gradient;
                contact.second_gradient =
                    contact.second_gradient * (1 - filled) + (is_second ? face_gradient : vec3(0));
                approach = approach * (1 - filled) + dot(face_gradient, wall_velocity);
                open_share *= 1 - filled;
            };
            if (i < fields.count) for_each_face(fields.solids, position, wall_reach * step.spacing, touch);
            fields.wall_density[i] = {gradient, 1 - open_share};
            fields.wall_drag[i] = drag;
            fields.wall_approach[i] = approach;
            fields.contact[i] = contact;
            fields.acceleration[i] = pull;
            fields.thin_wall(0)[i] = nearest_thin;
            fields.thin_wall(1)[i] = next_thin;
        });
}

/// Replaces by the nobody each neighbour in this row that a wall hides. `heights` are negative for the suspects.
DECANT_INLINE void hide_neighbours(const Fields& fields, float spacing, int i, size_t slot, Real heights) {
    float height[lane_count];
    store(height, heights);
    for (int lane = 0; lane < lane_count; ++lane) {
        uint32_t& offset = fields.neighbours.offsets[slot + lane];
        if (height[lane] >= 0 || offset == fields.neighbours.nobody) continue;
        // Both particles trace from the same end, so they agree.
        const int own = i + lane;
        const auto other = static_cast<int>(offset / sizeof(Record));
        const vec3 from = fields.position[own < other ? own : other].xyz;
        const vec3 to = fields.position[own < other ? other : own].xyz;
        if (first_hit(fields.solids, from, to, 0.1F * wall_clearance * spacing) <= 1) offset = fields.neighbours.nobody;
    }
}

}  // namespace decant::DECANT_TARGET
