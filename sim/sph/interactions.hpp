#pragma once
// The one pass over neighbours that evaluates kernels. It finds density and its rate, the pressure system, explicit
// viscosity and the surface's normal together, and stores each pair's weight for the solvers.

#include "sim/sph/surface_tension.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

/// A particle and one neighbour. Lengths are in spacings.
struct Pair {
    Real3 direction;  ///< from the neighbour
    Real distance;
    Real slope;  ///< of the pressure kernel
    Real inverse_distance;
    Real3 relative_velocity;
};

struct DfsphKernels {
    using Density = CubicSpline;
    using Pressure = CubicSpline;
    static constexpr float lattice_density = 1;

    /// The spline's slope vanishes as particles meet, and crushed ones would never part. Like Thomas and Couchman,
    /// pressure keeps the steepest slope instead.
    DECANT_INLINE static Real pressure_slope(const Pair& pair) {
        return select(pair.distance < 2.0F / 3, Real(-1 / pi), pair.slope);
    }

    /// Monaghan 2005's Laplacian of velocity, which acts along the pair and so conserves angular momentum.
    DECANT_INLINE static Real3 laplacian(const Pair& pair, Real separation_speed) {
        return pair.direction * (10.0F * pair.slope * pair.inverse_distance * separation_speed);
    }
};

struct MuellerKernels {
    using Density = Poly6;
    using Pressure = Spiky;
    static constexpr float lattice_density = 1.0098F;  // poly6 summed over a cubic lattice

    DECANT_INLINE static Real pressure_slope(const Pair& pair) { return pair.slope; }

    /// Müller et al. 2003, eq. 14.
    DECANT_INLINE static Real3 laplacian(const Pair& pair, Real) {
        return pair.relative_velocity * -ViscosityKernel::laplacian(pair.distance);
    }
};

template <class Kernels>
void interact(const Fields& fields, const Step& step) {
    // Smagorinsky's closure: the viscosity of unresolved eddies grows with the velocity difference across a spacing.
    const float eddy_length = 0.015F * step.spacing;
    const float base_viscosity = step.subgrid_viscosity + (step.is_thick ? 0 : step.viscosity);
    const float stable_viscosity = 0.08F * squared(step.spacing) / step.dt;
    launch_lanes(
        "interact", fields.count, DECANT_KERNEL(int i) {
            const float inverse_spacing = 1 / step.spacing;
            const float inverse_area = squared(inverse_spacing);
            const Real3 position = load(fields.position + i).xyz;
            const Real3 velocity = load(fields.velocity + i).xyz;
            const Real4 thin_walls[2] = {load(fields.thin_wall(0) + i), load(fields.thin_wall(1) + i)};
            const bool by_thin_wall = any_lane(thin_walls[0].w < parked_m);
            Real density = Kernels::Density::value(0.0F);
            Real slopes_squared = 0.0F;
            Real density_rate = 0.0F;
            Real3 gradient;
            Real3 acceleration;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                Real3 offset = position - gather(fields.position, others).xyz;
                if (by_thin_wall) {
                    const Real height = lesser(thin_walls[0].w - inner(thin_walls[0].xyz, offset),
                                               thin_walls[1].w - inner(thin_walls[1].xyz, offset));
                    if (any_lane(height < 0.0F && offset.x > -0.5F * parked_m)) {
                        hide_neighbours(fields, step.spacing, i, slot, height);
                        offset = position - gather(fields.position, others).xyz;
                    }
                }
                const Real distance_squared = inner(offset, offset) * inverse_area + 1e-5F;
                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real distance = lesser(distance_squared * inverse_distance, Real(kernel_radius));
                const Pair pair{offset * (inverse_distance * inverse_spacing), distance,
                                Kernels::Pressure::slope(distance), inverse_distance,
                                velocity - gather(fields.velocity, others).xyz};
                const Real slope = Kernels::pressure_slope(pair);
                store(fields.neighbours.weights + slot, slope * inverse_distance * inverse_area);
                density += Kernels::Density::value(distance);
                gradient += pair.direction * slope;
                slopes_squared += squared(slope);

                const Real separation_speed = inner(pair.relative_velocity, pair.direction);
                density_rate += slope * separation_speed;
                const Real viscosity =
                    lesser(base_viscosity + eddy_length * magnitude(separation_speed), stable_viscosity);
                acceleration += Kernels::laplacian(pair, separation_speed) * (viscosity * inverse_area);
            });
            const Real4 wall = load(fields.wall_density + i);
            const Real4 pull = load(fields.acceleration + i);
            density = (density + wall.w) * (1 / Kernels::lattice_density);
            // Opposite walls overfill a gap narrower than a particle. Undoing that at once would spit the particles
            // out.
            constexpr float one_wall = 0.3F;
            const Mask is_pinched =
                wall.w > one_wall && inner(wall.xyz, wall.xyz) * squared(step.spacing) < squared(2.0F * wall.w);
            density = select(is_pinched, lesser(density, Real(1.02F)), density);
            // Half of a wall's gradient is the mirrored layer's own motion, which says nothing of the surface.
            store(fields.surface_stress + i, surface_stress_of(gradient + wall.xyz * (0.5F * step.spacing), density),
                  density);
            gradient = gradient * inverse_spacing + wall.xyz;
            // Bender and Koschier's factor α, without the density.
            const Real diagonal = inner(gradient, gradient) + (slopes_squared + 1e-3F) * inverse_area;
            store(fields.gradient + i, gradient, 1.0F / diagonal);
            store(fields.acceleration + i, pull.xyz + acceleration, pull.w);
            store(fields.flow + i, velocity, density_rate * inverse_spacing + inner(wall.xyz, velocity));
            store(fields.kick + i, Real3{}, 0.0F);
            store(fields.plain_kick + i, 0.0F);
            store(fields.least_kick + i, 0.0F);
        });
}

}  // namespace decant::DECANT_TARGET
