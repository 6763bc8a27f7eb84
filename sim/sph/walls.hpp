#pragma once
// What solids add to nearby particles: density, drag and adhesion. There are no boundary particles.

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

/// The rate, 1/s, at which wall shear slows a layer one spacing thick. It is that of no slip where the particles
/// resolve the boundary layer, and otherwise Blasius's mean shear over one spacing of wall.
DECANT_INLINE Real wall_drag_rate(Real slip_speed, float viscosity, float spacing) {
    const float resolved = 2 * viscosity / squared(spacing);
    return max(Real(resolved), 0.664F * approximate_sqrt(slip_speed * (viscosity / cubed(spacing))));
}

/// A batch's sums over the walls visited so far.
struct WallSums {
    Real open_fraction = 1.0F;  ///< of the kernel's support, which no wall fills
    Real divergence = 0.0F;
    Real3 gradient;
    WallDrag<Lanes> drag{{}, 0.0F};
    ExplicitAcceleration<Lanes> forces{{}, 0.0F};
    FirstContact<Lanes> first{{}, -1.0F};
    SecondContact<Lanes> second{{}, -1.0F};
    WallPlane<Lanes> thin[2] = {no_wall(), no_wall()};

    /// Keeps the nearest two.
    DECANT_INLINE void add_thin_wall(const Faces& faces) {
        using Plane = WallPlane<Lanes>;
        const Plane plane{faces.normal, select(faces.weight > 0.0F, faces.distance, inactive_m)};
        const auto nearer = [](const Plane& a, const Plane& b) {
            return Plane{select(a.distance < b.distance, a.normal, b.normal), min(a.distance, b.distance)};
        };
        const Plane further{select(plane.distance < thin[0].distance, thin[0].normal, plane.normal),
                            max(plane.distance, thin[0].distance)};
        thin[1] = nearer(further, thin[1]);
        thin[0] = nearer(plane, thin[0]);
    }

    /// In a corner, each face fills its fraction of what the others leave open. Gradients follow by the product rule.
    DECANT_INLINE void add_density(Real filled, const Real3& face_gradient, const Real3& wall_velocity,
                                   Mask is_second) {
        const Real3 own = face_gradient * open_fraction;
        const Real left = 1.0F - filled;
        gradient = gradient * left + own;
        second.gradient = second.gradient * left + select(is_second, own, Real3{});
        divergence = divergence * left + dot(own, wall_velocity);
        open_fraction = open_fraction * left;
    }
};

/// A wall acts as a mirror: it stands for a layer of particles at twice its distance. Unlike the kernel's integral over
/// the half-space, that gives the rest density and balances uniform pressure for a layer half a spacing away.
template <class Kernels>
void compute_wall_terms(const Fields& fields, const StepParameters& step, ImpulseAccumulator impulses) {
    launch_lanes(
        "wall terms", fields.count, DECANT_KERNEL(int i) {
            const Real3 position = load(fields.positions + i).position;
            const auto particle = load(fields.velocities + i);
            const float support = wall_support_radius * step.spacing;
            // The mirror image of a compressed clump is as dense as the clump, and must push it out of its corner.
            const Real mirror_density = max(particle.density - 0.2F, Real(1.0F));
            WallSums sums;
            sums.forces.wall_distance = support;
            for (int body = 0; body < fields.solids.count; ++body) {
                const Solid& solid = fields.solids.items[body];
                const auto add_faces = [&](const Faces& faces) {
                    const Mask touches = faces.weight > 0.0F;
                    sums.forces.wall_distance =
                        min(sums.forces.wall_distance, select(touches, faces.distance, support));
                    if (is_thin_wall(solid, step.spacing)) sums.add_thin_wall(faces);
                    const Real distance =
                        max(select(touches, faces.smoothed_distance * (1 / step.spacing), wall_support_radius),
                            Real(wall_clearance));
                    const Real3 lever_arm = position - broadcast(solid.centre);
                    const Real3 wall_velocity =
                        broadcast(solid.velocity.linear) + cross(broadcast(solid.velocity.angular), lever_arm);

                    const Real3 attraction = faces.normal * (-step.adhesion * faces.weight * adhesion(distance));
                    sums.forces.acceleration += attraction;
                    const Real3 slip = select(touches, particle.velocity - wall_velocity, Real3{});
                    const Real rate = faces.weight * saturate(2.5F - 2.0F * distance) *
                                      wall_drag_rate(approximate_sqrt(dot(slip, slip)), step.viscosity, step.spacing);
                    sums.drag = {sums.drag.rate_times_velocity + wall_velocity * rate, sums.drag.rate + rate};

                    const auto index = static_cast<float>(body);
                    const Mask acts = distance < adhesion_reach;
                    sums.first.body = select(acts && sums.first.body < 0.0F, index, sums.first.body);
                    const Mask is_second = acts && sums.first.body < index;
                    sums.second.body = select(is_second, index, sums.second.body);
                    // The first body gets its reaction in accumulate_body_impulses(), which saves most batches a
                    // reduction.
                    sums.first.adhesion += select(is_second, Real3{}, attraction);
                    if (any_lane(is_second))
                        impulses.add_reaction(step, body, is_second, lever_arm, attraction * step.dt, 0.0F);

                    const Real mirrored = min(2.0F * distance, Real(kernel_radius));
                    const Real slope = faces.weight * mirror_density *
                                       layer_slope<typename Kernels::Pressure>(mirrored) * (2 / step.spacing);
                    sums.add_density(faces.weight * Kernels::Density::layer(mirrored), faces.normal * slope,
                                     wall_velocity, is_second);
                };
                for_each_wall(solid, fields.solids.data, fields.positions + i, position, first_lanes(fields.count - i),
                              support, step.spacing, add_faces);
            }
            store(fields.wall_density + i, {.gradient = sums.gradient, .density = 1.0F - sums.open_fraction});
            store(fields.wall_drag + i, sums.drag);
            store(fields.wall_divergence + i, sums.divergence);
            store(fields.first_contact + i, sums.first);
            store(fields.second_contact + i, sums.second);
            store(fields.explicit_acceleration + i, sums.forces);
            if (fields.thin_walls[0] == nullptr) return;
            for (int k = 0; k < 2; ++k) store(fields.thin_walls[k] + i, sums.thin[k]);
        });
}

/// Neighbours in this row that are behind a wall are replaced with the padding index. Only lanes with a negative
/// height over the nearest thin walls are tested.
DECANT_INLINE void remove_occluded_neighbours(const Fields& fields, float spacing, int i, size_t slot, Real heights) {
    // Spacings. It is well below the clearance, so that a segment along a wall does not count as hitting it.
    constexpr float hit_epsilon = 0.1F * wall_clearance;
    float height[lane_count];
    store(height, heights);
    for (int lane = 0; lane < lane_count; ++lane) {
        uint32_t& offset = fields.neighbours.offsets[slot + lane];
        if (height[lane] >= 0 || offset == fields.neighbours.padding_offset) continue;
        // Both particles trace from the same end, so their results agree.
        const int own = i + lane;
        const auto other = static_cast<int>(offset / packed_bytes);
        const vec3 from = fields.positions[own < other ? own : other].position;
        const vec3 to = fields.positions[own < other ? other : own].position;
        if (intersect_segment(fields.solids, from, to, hit_epsilon * spacing) <= 1)
            offset = fields.neighbours.padding_offset;
    }
}

}  // namespace decant::DECANT_TARGET
