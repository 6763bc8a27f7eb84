#pragma once
// What solids add to nearby particles: density, drag and adhesion. There are no boundary particles.

#include "sim/dfsph/fields.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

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
    ThinWalls thin;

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
void compute_wall_terms(const DfsphFields& fields, const StepParameters& step, ImpulseAccumulator impulses) {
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
                    if (is_thin_wall(solid, step.spacing)) sums.thin.add(faces);
                    const Real distance =
                        max(select(touches, faces.smoothed_distance * (1 / step.spacing), wall_support_radius),
                            Real(wall_clearance));
                    const Real3 lever_arm = position - broadcast(solid.centre);
                    const Real3 wall_velocity =
                        broadcast(solid.velocity.linear) + cross(broadcast(solid.velocity.angular), lever_arm);

                    // Young: wetting a wall gains the energy σ cos θ, beside the pairs that the wall replaces.
                    const float energy =
                        step.cohesion * (contact_cosine_on(solid, step.contact_cosine) + Cohesion::bulk_fraction);
                    const Real3 attraction = faces.normal * (-energy * faces.weight * adhesion(distance));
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
            sums.thin.store_to(fields, i);
        });
}

}  // namespace decant::DECANT_TARGET
