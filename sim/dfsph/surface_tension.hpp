#pragma once
// Surface tension as a continuum surface stress (Lafaurie et al. 1994; Morris 2000), plus some pairwise cohesion.
// Cohesion alone jams a drop before it becomes round, and the stress alone lets particles drift off it.

#include "sim/dfsph/fields.hpp"

namespace decant::DECANT_TARGET {

/// Applies the stress tensor |m|² I - m mᵀ to `v`, where m is a particle's `stress_normal`.
DECANT_INLINE Real3 apply_surface_stress(const Real3& m, const Real3& v) { return v * dot(m, m) - m * dot(m, v); }

/// `gradient` is that of the colour field, per spacing. Strongly compressed liquid gets no stress, which would
/// otherwise hold it in a clump.
DECANT_INLINE Real3 stress_normal_of(const Real3& gradient, Real density) {
    // 1/spacings. A smaller gradient comes from the particles' disorder, not from a surface.
    constexpr float noise = 0.1F;
    // Dimensionless. It keeps the inverse square roots finite inside the liquid.
    constexpr float epsilon = 1e-12F;
    // In the top layer of a lattice, the gradient is the slope of the missing layer, and tangential derivatives lack
    // that layer's weight. This scale gives such a surface exactly the liquid's tension.
    const float scale = 1 / ((-layer_slope<CubicSpline>(1.0F) - noise) * (1 - CubicSpline::layer(1.0F)));
    const Real length_squared = dot(gradient, gradient) + epsilon;
    const Real inverse_length = inverse_sqrt(length_squared);
    const Real tension =
        max(length_squared * inverse_length - noise, Real(0.0F)) * scale * saturate(5.0F * (1.3F - density));
    return gradient * (tension * inverse_sqrt(tension + epsilon) * inverse_length);
}

inline void add_surface_tension(const DfsphFields& fields, const StepParameters& step) {
    if (step.cohesion == 0) return;
    launch_lanes(
        "surface tension", fields.count, DECANT_KERNEL(int i) {
            // A flat surface has a density of 0.85 and a sheet one particle thick has 0.7.
            constexpr float sparse_density = 0.8F;
            constexpr float fade_density = 0.15F;
            // Spacings². It gives coincident particles a finite inverse distance.
            constexpr float distance_softening = 1e-6F;
            const Real3 position = load(fields.positions + i).position;
            const auto own = load(fields.surface + i);
            Real3 force;
            Real3 gradient_sum;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                const Real3 offset = (position - gather(fields.positions, others).position) * (1 / step.spacing);
                const auto other = gather(fields.surface, others);
                const Real3 gradient = offset * (load(fields.neighbours.weights + slot) * squared(step.spacing));
                gradient_sum += gradient;
                force += apply_surface_stress(other.stress_normal, gradient);

                // Sheets, threads and droplets have no usable normal, so cohesion acts on them in full. Its repulsive
                // part always does.
                const Real distance_squared = dot(offset, offset) + distance_softening;
                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real cohesion = Cohesion::force(min(distance_squared * inverse_distance, Real(kernel_radius)));
                const Real sparseness =
                    saturate((sparse_density - min(own.density, other.density)) * (1 / fade_density));
                force += offset *
                         (-min(cohesion, cohesion * max(sparseness, Real(Cohesion::bulk_fraction))) * inverse_distance);
            });
            // A wall mirrors the surface, which gives a contact angle of 90° before adhesion.
            force += apply_surface_stress(own.stress_normal,
                                          gradient_sum + load(fields.wall_density + i).gradient * step.spacing);
            auto forces = load(fields.explicit_acceleration + i);
            forces.acceleration += force * step.cohesion;
            store(fields.explicit_acceleration + i, forces);
        });
}

}  // namespace decant::DECANT_TARGET
