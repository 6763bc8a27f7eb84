#pragma once
// The only pass over neighbours that evaluates kernels. It computes density and its rate, the pressure system, explicit
// viscosity and the surface normal together.

#include "sim/dfsph/surface_tension.hpp"
#include "sim/dfsph/wall_terms.hpp"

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

    /// The spline's slope vanishes at zero distance, so compressed particles would pair up. As in Thomas and Couchman,
    /// pressure uses the steepest slope there instead.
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

/// Also stores each pair's weight, and zeroes the pressure solves' unknowns.
template <class Kernels>
void compute_density_and_viscosity(const DfsphFields& fields, const StepParameters& step) {
    // Smagorinsky's closure: the viscosity of unresolved eddies grows with the velocity difference across a spacing.
    const float eddy_length = 0.015F * step.spacing;
    const float base_viscosity = step.subgrid_viscosity + (step.has_implicit_viscosity ? 0 : step.viscosity);
    const float max_stable_viscosity = 0.08F * squared(step.spacing) / step.dt;
    launch_lanes(
        "density and viscosity", fields.count, DECANT_KERNEL(int i) {
            // Spacings². It gives coincident particles a finite inverse distance.
            constexpr float distance_softening = 1e-5F;
            // 1/spacings². It keeps the diagonal of a particle with no neighbours invertible.
            constexpr float min_diagonal = 1e-3F;
            const float inverse_spacing = 1 / step.spacing;
            const float inverse_area = squared(inverse_spacing);
            const Real3 position = load(fields.positions + i).position;
            const Real3 velocity = load(fields.velocities + i).velocity;
            const ThinWalls thin_walls = ThinWalls::load_from(fields, i);
            const bool is_near_thin_wall = thin_walls.is_any_near();

            Real density = Kernels::Density::value(0.0F);
            Real slopes_squared = 0.0F;
            Real density_rate = 0.0F;
            Real3 gradient;
            Real3 acceleration;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                Real3 offset = position - gather(fields.positions, others).position;
                if (is_near_thin_wall) {
                    const Real height = thin_walls.height_of(offset);
                    if (any_lane(height < 0.0F && offset.x > -0.5F * inactive_m)) {
                        remove_occluded_neighbours(fields, step.spacing, i, slot, height);
                        offset = position - gather(fields.positions, others).position;
                    }
                }
                const Real distance_squared = dot(offset, offset) * inverse_area + distance_softening;
                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real distance = min(distance_squared * inverse_distance, Real(kernel_radius));
                const Pair pair{offset * (inverse_distance * inverse_spacing), distance,
                                Kernels::Pressure::slope(distance), inverse_distance,
                                velocity - gather(fields.velocities, others).velocity};
                const Real slope = Kernels::pressure_slope(pair);
                store(fields.neighbours.weights + slot, slope * inverse_distance * inverse_area);
                density += Kernels::Density::value(distance);
                gradient += pair.direction * slope;
                slopes_squared += squared(slope);
                const Real separation_speed = dot(pair.relative_velocity, pair.direction);
                density_rate += slope * separation_speed;
                const Real viscosity = min(base_viscosity + eddy_length * abs(separation_speed), max_stable_viscosity);
                acceleration += Kernels::laplacian(pair, separation_speed) * (viscosity * inverse_area);
            });

            const auto wall = load(fields.wall_density + i);
            const auto forces = load(fields.explicit_acceleration + i);
            density = (density + wall.density) * (1 / Kernels::lattice_density);
            // Opposite walls overestimate the density in a gap narrower than a particle. Correcting all of that in one
            // step would eject the particles.
            constexpr float single_wall_density = 0.3F;
            constexpr float max_pinched_density = 1.02F;
            const Mask is_pinched =
                wall.density > single_wall_density &&
                dot(wall.gradient, wall.gradient) * squared(step.spacing) < squared(2.0F * wall.density);
            density = select(is_pinched, min(density, Real(max_pinched_density)), density);
            // Half of a wall's gradient comes from the motion of the mirrored layer, which is no part of the surface
            // normal.
            store(fields.surface + i,
                  {.stress_normal = stress_normal_of(gradient + wall.gradient * (0.5F * step.spacing), density),
                   .density = density});

            gradient = gradient * inverse_spacing + wall.gradient;
            // Bender and Koschier's factor α, without the density.
            const Real diagonal = dot(gradient, gradient) + (slopes_squared + min_diagonal) * inverse_area;
            store(fields.density_gradient + i, {.gradient = gradient, .inverse_diagonal = 1.0F / diagonal});
            store(fields.explicit_acceleration + i,
                  {.acceleration = forces.acceleration + acceleration, .wall_distance = forces.wall_distance});
            store(fields.density_rate + i, density_rate * inverse_spacing + dot(wall.gradient, velocity));
            store(fields.pressure_impulse + i, {.times_position = {}, .value = 0.0F});
            store(fields.jacobi_impulse + i, 0.0F);
            store(fields.divergence_impulse + i, 0.0F);
        });
}

}  // namespace decant::DECANT_TARGET
