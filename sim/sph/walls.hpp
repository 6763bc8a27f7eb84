#pragma once
// What solids do to nearby particles: they add density, drag and attract. There are no boundary particles.

#include "sim/sph/fields.hpp"
#include "sim/sph/wall_faces.hpp"

namespace decant::DECANT_TARGET {

/// In spacings: the nearest that a particle's centre comes to a wall, and the furthest that a wall is felt.
inline constexpr float wall_clearance = 0.3F;
inline constexpr float wall_reach = neighbour_radius - wall_clearance;

/// The rate, 1/s, at which wall shear slows a layer one spacing thick: no slip where the particles resolve the boundary
/// layer, and else Blasius's mean shear over one spacing of wall, since particles renew that layer as they pass.
DECANT_INLINE Real wall_drag_rate(Real slip_speed, float viscosity, float spacing) {
    const float resolved = 2 * viscosity / squared(spacing);
    return greater(Real(resolved), 0.664F * root(slip_speed * (viscosity / cubed(spacing))));
}

/// What the walls that it has touched so far do to a batch.
struct WallSums {
    Real open_share = 1.0F;
    Real approach = 0.0F;
    Real3 gradient;
    Real4 drag;
    Real4 pull;
    Real4 first{{}, -1.0F};
    Real4 second{{}, -1.0F};
    Real4 thin[2] = {{{}, parked_m}, {{}, parked_m}};

    DECANT_INLINE void add_thin_wall(const Faces& faces) {
        const Real4 plane{faces.normal, select(faces.share > 0.0F, faces.distance, parked_m)};
        const auto nearer = [](const Real4& a, const Real4& b) {
            return Real4{choose(a.w < b.w, a.xyz, b.xyz), lesser(a.w, b.w)};
        };
        thin[1] = nearer({choose(plane.w < thin[0].w, thin[0].xyz, plane.xyz), greater(plane.w, thin[0].w)}, thin[1]);
        thin[0] = nearer(plane, thin[0]);
    }

    /// Faces of a corner each take their share of what the others leave open. The product rule follows.
    DECANT_INLINE void add_density(Real filled, const Real3& slope, const Real3& wall_velocity, Mask is_second) {
        const Real3 own = slope * open_share;
        const Real left = 1.0F - filled;
        gradient = gradient * left + own;
        second.xyz = second.xyz * left + choose(is_second, own, Real3{});
        approach = approach * left + inner(own, wall_velocity);
        open_share = open_share * left;
    }
};

/// A wall acts as a mirror: it stands for the layer of particles at twice the distance. Unlike the kernel's integral
/// over the half-space, that gives the right density and balances uniform pressure for a layer half a spacing away.
template <class Kernels>
void touch_walls(const Fields& fields, const Step& step, PushSlots pushes) {
    launch_lanes(
        "touch walls", fields.count, DECANT_KERNEL(int i) {
            const Real3 position = load(fields.position + i).xyz;
            const Real4 velocity = load(fields.velocity + i);
            const float reach = wall_reach * step.spacing;
            // The mirror image of a crushed clump is as dense as the clump, and must push it out of its corner.
            const Real crowding = greater(velocity.w - 0.2F, Real(1.0F));
            WallSums sums;
            sums.pull.w = reach;
            for (int body = 0; body < fields.solids.count; ++body) {
                const Solid& solid = fields.solids.items[body];
                const auto touch = [&](const Faces& faces) {
                    const Mask touches = faces.share > 0.0F;
                    sums.pull.w = lesser(sums.pull.w, select(touches, faces.distance, reach));
                    if (solid.shape.thinnest_m < reach) sums.add_thin_wall(faces);
                    const Real distance = greater(select(touches, faces.felt_distance * (1 / step.spacing), wall_reach),
                                                  Real(wall_clearance));
                    const Real3 lever = position - broadcast(solid.centre);
                    const Real3 wall_velocity =
                        broadcast(solid.velocity.linear) + crossed(broadcast(solid.velocity.angular), lever);
                    const Real3 attraction = faces.normal * (-step.adhesion * faces.share * adhesion(distance));
                    sums.pull.xyz += attraction;
                    const Real3 slip = choose(touches, velocity.xyz - wall_velocity, Real3{});
                    const Real rate = faces.share * saturate(2.5F - 2.0F * distance) *
                                      wall_drag_rate(root(inner(slip, slip)), step.viscosity, step.spacing);
                    sums.drag = {sums.drag.xyz + wall_velocity * rate, sums.drag.w + rate};

                    const auto number = static_cast<float>(body);
                    const Mask acts = distance < adhesion_reach;
                    sums.first.w = select(acts && sums.first.w < 0.0F, number, sums.first.w);
                    const Mask is_second = acts && sums.first.w < number;
                    sums.second.w = select(is_second, number, sums.second.w);
                    // The first body's share waits for push_bodies(), which saves most batches a second tally.
                    sums.first.xyz += choose(is_second, Real3{}, attraction);
                    if (any_lane(is_second)) pushes.react(step, body, is_second, lever, attraction * step.dt, 0.0F);

                    const Real mirrored = lesser(2.0F * distance, Real(kernel_radius));
                    const Real slope =
                        faces.share * crowding * layer_slope<typename Kernels::Pressure>(mirrored) * (2 / step.spacing);
                    sums.add_density(faces.share * Kernels::Density::layer(mirrored), faces.normal * slope,
                                     wall_velocity, is_second);
                };
                for_each_wall(solid, fields.solids.data, fields.position + i, position, first_lanes(fields.count - i),
                              reach, step.spacing, touch);
            }
            store(fields.wall_density + i, sums.gradient, 1.0F - sums.open_share);
            store(fields.wall_drag + i, sums.drag.xyz, sums.drag.w);
            store(fields.wall_approach + i, sums.approach);
            store(fields.first_contact + i, sums.first.xyz, sums.first.w);
            store(fields.second_contact + i, sums.second.xyz, sums.second.w);
            store(fields.acceleration + i, sums.pull.xyz, sums.pull.w);
            for (int which = 0; which < 2; ++which)
                store(fields.thin_wall(which) + i, sums.thin[which].xyz, sums.thin[which].w);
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
