#pragma once
// What solids add to nearby particles: ghosts, the area that takes pressure, and shear.

#include "sim/isph/fields.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// The rate, 1/s, at which wall shear slows a layer one spacing thick. It is the greatest of three laws.
DECANT_INLINE Real wall_shear_rate(const StepParameters& step, Real viscosity, Real slip_speed, Real slip_acceleration,
                                   Real exposure) {
    // No slip, where the particles resolve the boundary layer.
    const Real resolved = 2.0F * viscosity / step.spacing;
    // Stokes's layer is as thick as vorticity diffuses while the flow changes, which takes speed / acceleration. Over
    // a cycle this dissipates what his solution does, and under a swirl it is the stress of Ekman's layer.
    constexpr float slowest = 1e-3F;  // of a typical speed; it keeps the rate finite in still liquid
    const Real unsteady = approximate_sqrt(slip_acceleration * viscosity / (slip_speed + slowest * step.speed_unit));
    // Steady flow: Blasius's power law for a turbulent layer, half a spacing from the wall (Schlichting, eq. 21.5). At
    // the liquid's edge the layer is new, and has his mean laminar shear over one spacing.
    const Real laminar = approximate_sqrt(slip_speed * (viscosity / step.spacing));
    const Real steady = max(0.0225F * approximate_sqrt(slip_speed * laminar * 1.4142F), 0.664F * exposure * laminar);
    return max(max(unsteady, steady), resolved) * (1 / step.spacing);
}

/// The least rate, 1/s, at which the bed of shallow liquid slows it. Under a crest the density reads high, so restoring
/// the volume pushes where the pressure is high, and feeds the wave. Real friction would not outweigh that in a long
/// one.
DECANT_INLINE Real min_bed_shear_rate(const StepParameters& step, const Real3& normal, Real pressure) {
    constexpr float rate_per_ripple = 0.018F;  // over the ripples' speed in spacings a second
    constexpr float shallow_spacings = 8;      // it fades out at twice this depth
    const Real is_bed = saturate(dot(normal, broadcast(step.gravity)) * (-1 / (length(step.gravity) + tiny)));
    const Real is_shallow = saturate(2.0F - pressure * (1 / (shallow_spacings * squared(step.speed_unit))));
    return is_bed * is_shallow * (rate_per_ripple * gravity_dominance(step) * step.speed_unit / step.spacing);
}

/// One face's layer of ghosts, as a particle sees it.
struct GhostLayer {
    Real density;
    Real slope;  ///< of that density, toward the face
    Real support;

    DECANT_INLINE GhostLayer(Real weight, Real distance, Real mean_curvature) {
        const Real depth = min(distance + 0.5F, Real(kernel_radius));
        const Real flat_density = CubicSpline::layer(depth);
        const Real flat_slope = -layer_slope<CubicSpline>(depth);
        // Over a sphere, a kernel's integral is that over a plane times the ratio of the two radii. The limits keep
        // that ratio positive and finite.
        const Real curvature = min(max(mean_curvature, Real(-0.3F)), Real(1.5F));
        const Real inverse_radius = curvature / (1.0F + curvature * distance);
        const Real share = weight * (1.0F - inverse_radius * depth);
        density = share * flat_density;
        slope = share * flat_slope + density * inverse_radius;
        // An edge counts as flat here. It may be buried in another body, and must not look like air.
        support = max(share, weight) * (2.0F * flat_density + flat_slope * depth) * (1.0F / 3);
    }

    DECANT_INLINE void scale(Real factor) {
        density = density * factor;
        slope = slope * factor;
        support = support * factor;
    }
};

/// A batch's sums over the faces near it.
struct WallSums {
    Real open_fraction = 1.0F;
    Real3 gradient;
    Real support = 0.0F;
    WallContact<Lanes> first{{}, -1.0F};
    WallContact<Lanes> second{{}, -1.0F};

    /// The part of a layer that an earlier body has not filled already, as a glass's base fills the table's.
    [[nodiscard]] DECANT_INLINE Real uncovered_fraction(int body, const Real3& normal, const GhostLayer& layer) const {
        const auto index = static_cast<float>(body);
        const Real3 earlier =
            select(first.body < index, first.area, Real3{}) + select(second.body < index, second.area, Real3{});
        return saturate(1.0F - dot(earlier, normal) / (2.0F * abs(layer.slope) + tiny));
    }

    [[nodiscard]] DECANT_INLINE Mask is_second(int body) const { return first.body < static_cast<float>(body); }

    /// Returns the face's area.
    DECANT_INLINE Real3 add(int body, Mask acts, const Real3& normal, const GhostLayer& layer) {
        // In a corner, each face fills its fraction of what the others leave open.
        const Real left = 1.0F - layer.density;
        gradient = gradient * left + normal * (layer.slope * open_fraction);
        support = support * left + layer.support * open_fraction;
        open_fraction = open_fraction * left;
        // The tip of a wedge is too narrow for particles, and must not look like air either. It holds about a third of
        // their support.
        const Real3 area = normal * (2.0F * layer.slope);
        support += max(-dot(area, first.area + second.area), Real(0.0F)) * (1.0F / 3);

        const auto index = static_cast<float>(body);
        first.body = select(acts && first.body < 0.0F, index, first.body);
        const Mask joins_second = acts && is_second(body);
        second.body = select(joins_second, index, second.body);
        first.area += select(joins_second, Real3{}, area);
        second.area += select(joins_second, area, Real3{});
        return area;
    }
};

inline void compute_wall_terms(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "wall terms", fields.count, DECANT_KERNEL(int i) {
            // Spacings. Ghosts lie half a spacing behind the wall, and the kernel is negligible beyond this.
            constexpr float reach = neighbour_radius - 0.5F;
            const Real3 position = load(fields.positions + i).position;
            WallSums sums;
            WallMotion<Lanes> motion{0.0F, 0.0F, 0.0F, 0.0F};
            Real second_rate = 0.0F;
            Real nearest = wall_support_radius * step.spacing;
            WallDrag<Lanes> drag{{}, 0.0F};
            ThinWalls thin_walls;
            for (int body = 0; body < fields.solids.count; ++body) {
                const Solid& solid = fields.solids.items[body];
                const auto add_faces = [&](const Faces& faces) {
                    nearest = min(nearest, select(faces.weight > 0.0F, faces.distance, huge));
                    if (is_thin_wall(solid, step.spacing)) thin_walls.add(faces);
                    const Real distance = max(faces.smoothed_distance * (1 / step.spacing), Real(0.0F));
                    const Mask acts = faces.weight > 0.0F && distance < reach;
                    // In a model's corner the normal is the mean of those of k faces, so its length is 1 / √k.
                    const Real face_count = 1.0F / max(dot(faces.normal, faces.normal), Real(1.0F / 3));
                    GhostLayer layer(select(acts, faces.weight * face_count, 0.0F), distance,
                                     faces.curvature * (0.5F * step.spacing));
                    layer.scale(sums.uncovered_fraction(body, faces.normal, layer));
                    const Real3 area = sums.add(body, acts, faces.normal, layer);

                    const Real3 lever_arm = position - broadcast(solid.centre);
                    const Real3 last_velocity = chord_velocity(solid.last_velocity, lever_arm, -step.dt);
                    const Real3 wall_velocity = chord_velocity(solid.predicted_velocity, lever_arm, step.dt);
                    const Real3 wall_change = wall_velocity - last_velocity;
                    motion.last_flux += dot(area, last_velocity);
                    motion.flux_change += dot(area, wall_change);

                    const auto projection = load(fields.projections + i);
                    const Real3 change = (broadcast(step.gravity) - projection.pressure_gradient) * step.dt;
                    const Real slip_speed =
                        approximate_length(load(fields.velocities + i).velocity + change - wall_velocity);
                    motion.slip_speed = max(motion.slip_speed, select(acts, slip_speed, 0.0F));
                    // Liquid that a curved wall turns does not thin its boundary layer by that.
                    const Real3 slip_change = change - wall_change;
                    const Real3 along_wall = slip_change - faces.normal * (dot(faces.normal, slip_change) * face_count);
                    const Real shear_rate =
                        wall_shear_rate(step, properties_at(fields, step, i).viscosity, slip_speed,
                                        approximate_length(along_wall) * (1 / step.dt), projection.exposure);
                    const Real rate =
                        2.0F * layer.slope *
                        max(shear_rate, min_bed_shear_rate(step, faces.normal, load(fields.positions + i).pressure));
                    second_rate += select(sums.is_second(body), rate, 0.0F);
                    drag = {drag.rate_times_velocity + wall_velocity * rate, drag.rate + rate};
                };
                for_each_wall<true>(solid, fields.solids.data, fields.positions + i, position,
                                    first_lanes(fields.count - i), wall_support_radius * step.spacing, step.spacing,
                                    add_faces);
            }
            store(fields.ghosts + i, {.gradient = sums.gradient, .density = 1.0F - sums.open_fraction});
            const Real bears = 1.0F - crushing(step, nearest);
            store(fields.wall_motion + i,
                  {motion.last_flux * bears, motion.flux_change * bears, motion.slip_speed, sums.support});
            store(fields.second_drag_rate + i, second_rate);
            store(fields.wall_distance + i, nearest);
            store(fields.contacts[0] + i, {.area = sums.first.area * bears, .body = sums.first.body});
            store(fields.contacts[1] + i, {.area = sums.second.area * bears, .body = sums.second.body});
            store(fields.wall_drag + i, drag);
            thin_walls.store_to(fields, i);
        });
}

}  // namespace decant::DECANT_TARGET
