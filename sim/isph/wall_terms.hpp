#pragma once
// What solids add to nearby particles: ghosts, the area that takes pressure, and shear.

#include "sim/isph/fields.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// The rate, 1/s, at which wall shear slows a layer one spacing thick. It is the greatest of three laws.
DECANT_INLINE Real wall_shear_rate(const StepParameters& step, Real slip_speed, Real slip_acceleration, Real exposure) {
    const float viscosity = step.viscosity;
    // No slip, where the particles resolve the boundary layer.
    const float resolved = 2 * viscosity / step.spacing;
    // Stokes's layer is as thick as vorticity diffuses while the flow changes, which takes speed / acceleration. Over
    // a cycle this dissipates what his solution does, and under a swirl it is the stress of Ekman's layer.
    constexpr float slowest = 1e-3F;  // of a typical speed; it keeps the rate finite in still liquid
    const Real unsteady = approximate_sqrt(slip_acceleration * viscosity / (slip_speed + slowest * step.speed_unit));
    // Steady flow: Blasius's power law for a turbulent layer, half a spacing from the wall (Schlichting, eq. 21.5). At
    // the liquid's edge the layer is new, and has his mean laminar shear over one spacing.
    const Real laminar = approximate_sqrt(slip_speed * (viscosity / step.spacing));
    const Real steady =
        max(0.0225F * approximate_sqrt(slip_speed * laminar * 1.4142F), step.tune[0] * exposure * laminar);
    return max(max(unsteady, steady), Real(resolved)) * (1 / step.spacing);
}

inline void compute_wall_terms(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "wall terms", fields.count, DECANT_KERNEL(int i) {
            // Spacings. Ghosts lie half a spacing behind the wall, and the kernel is negligible beyond this.
            constexpr float reach = neighbour_radius - 0.5F;
            const Real3 position = load(fields.positions + i).position;
            Real open_fraction = 1.0F;
            Real3 gradient;
            Real trace = 0.0F;
            Real flux = 0.0F;
            Real nearest = wall_support_radius * step.spacing;
            WallContact<Lanes> first{{}, -1.0F};
            WallContact<Lanes> second{{}, -1.0F};
            WallDrag<Lanes> drag{{}, 0.0F};
            ThinWalls thin_walls;
            for (int body = 0; body < fields.solids.count; ++body) {
                const Solid& solid = fields.solids.items[body];
                const auto add_faces = [&](const Faces& faces) {
                    nearest = min(nearest, select(faces.weight > 0.0F, faces.distance, huge));
                    if (is_thin_wall(solid, step.spacing)) thin_walls.add(faces);
                    const Real distance = max(faces.smoothed_distance * (1 / step.spacing), Real(0.0F));
                    const Mask acts = faces.weight > 0.0F && distance < reach;
                    const Real weight = select(acts, faces.weight, 0.0F);
                    const Real to_ghosts = min(distance + 0.5F, Real(kernel_radius));
                    // Over a sphere, a kernel's integral is that over a plane times the ratio of the two radii.
const Real bend = min(max(faces.curvature * (0.5F * step.spacing), Real(-0.3F)), Real(1.5F));
const Real inverse_radius = bend / (1.0F + bend * distance);
const Real share = weight * (1.0F - inverse_radius * to_ghosts);
const Real filled = share * CubicSpline::layer(to_ghosts);
const Real slope = share * -layer_slope<CubicSpline>(to_ghosts) + filled * inverse_radius;

                    // In a corner, each face fills its fraction of what the others leave open.
                    const Real left = 1.0F - filled;
                    gradient = gradient * left + faces.normal * (slope * open_fraction);
                    const Real nearer = to_ghosts - min(max(distance - 0.5F, Real(0.0F)), Real(step.tune[48]));
const Real layer = 2.0F * CubicSpline::layer(nearer) - layer_slope<CubicSpline>(nearer) * nearer;
trace += max(share, weight * step.tune[49]) * layer * open_fraction - filled * trace;
trace += max(-dot(faces.normal, first.area + second.area), Real(0.0F)) * slope * step.tune[50];
open_fraction = open_fraction * left;

                    const Real3 area = faces.normal * (2.0F * slope);
                    const auto index = static_cast<float>(body);
                    first.body = select(acts && first.body < 0.0F, index, first.body);
                    const Mask is_second = acts && first.body < index;
                    second.body = select(is_second, index, second.body);
                    first.area += select(is_second, Real3{}, area);
                    second.area += select(is_second, area, Real3{});

                    const Real3 lever_arm = position - broadcast(solid.centre);
                    const Twist& change = solid.external_velocity_change;
                    flux += dot(area, velocity_at({solid.velocity.linear + change.linear,
                                                   solid.velocity.angular + change.angular},
                                                  lever_arm));

                    const auto projection = load(fields.projections + i);
                    const Real3 wall_velocity = velocity_at(solid.predicted_velocity, lever_arm);
                    const Real3 acceleration = broadcast(step.gravity) - projection.pressure_gradient;
                    const Real3 slip = load(fields.velocities + i).velocity + acceleration * step.dt - wall_velocity;
                    const Real rate = 2.0F * slope *
                                      wall_shear_rate(step, approximate_length(slip),
                                                      approximate_length(acceleration - broadcast(solid.acceleration)),
                                                      projection.exposure);
                    drag = {drag.rate_times_velocity + wall_velocity * rate, drag.rate + rate};
                };
                for_each_wall<true>(solid, fields.solids.data, fields.positions + i, position, first_lanes(fields.count - i),
                              wall_support_radius * step.spacing, step.spacing, add_faces);
            }
            store(fields.ghosts + i, {.gradient = gradient, .density = 1.0F - open_fraction});
            store(fields.ghost_trace + i, trace);
            store(fields.wall_flux + i, flux);
            store(fields.wall_distance + i, nearest);
            store(fields.contacts[0] + i, first);
            store(fields.contacts[1] + i, second);
            store(fields.wall_drag + i, drag);
            thin_walls.store_to(fields, i);
        });
}

}  // namespace decant::DECANT_TARGET
