#pragma once
// Surface tension as a stress in the surface's own plane (Lafaurie et al. 1994; Morris 2000), with some attraction
// between pairs. Attraction alone squeezes a drop into a solid that never rounds off; the stress alone frays it.

#include "sim/sph/fields.hpp"

namespace decant::DECANT_TARGET {

/// The stress |m|² I - m m applied to `v`, where m is a particle's `surface_stress`.
template <class Vector3>
DECANT_INLINE Vector3 tension_along(const Vector3& m, const Vector3& v) {
    return v * (m.x * m.x + m.y * m.y + m.z * m.z) - m * (m.x * v.x + m.y * v.y + m.z * v.z);
}

/// `gradient` is that of the liquid's share of space, per spacing. Liquid that has been crushed has none, or it
/// would hold itself in a clump.
DECANT_INLINE Real3 surface_stress_of(const Real3& gradient, Real density) {
    // Below this the gradient is only the disorder of the particles.
    constexpr float noise = 0.1F;
    // In the top layer of a lattice, the gradient is the slope of the missing layer, and tangential derivatives lack
    // that layer's weight. This scale gives such a surface exactly the liquid's tension.
    const float scale = 1 / ((-layer_slope<CubicSpline>(1.0F) - noise) * (1 - CubicSpline::layer(1.0F)));
    const Real length_squared = inner(gradient, gradient) + 1e-12F;
    const Real inverse_length = inverse_sqrt(length_squared);
    const Real tension =
        greater(length_squared * inverse_length - noise, Real(0.0F)) * scale * saturate(5.0F * (1.3F - density));
    return gradient * (tension * inverse_sqrt(tension + 1e-12F) * inverse_length);
}

/// Adds surface tension to `acceleration`.
inline void pull_surface(const Fields& fields, const Step& step) {
    if (step.cohesion == 0) return;
    launch_lanes(
        "surface tension", fields.count, DECANT_KERNEL(int i) {
            // A flat surface has a density of 0.85 and a sheet one particle thick has 0.7.
            constexpr float sparse_density = 0.8F;
            constexpr float fade_density = 0.15F;
            const Real3 position = load(fields.position + i).xyz;
            const Real4 own = load(fields.surface_stress + i);
            Real3 pull;
            Real3 slopes;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                const Real3 offset = (position - gather(fields.position, others).xyz) * (1 / step.spacing);
                const Real4 other = gather(fields.surface_stress, others);
                const Real3 slope = offset * (load(fields.neighbours.weights + slot) * squared(step.spacing));
                slopes += slope;
                pull += tension_along(other.xyz, slope);

                // Sheets, threads and droplets have no normal, and hold together by pairs. Pairs that are too close
                // part.
                const Real distance_squared = inner(offset, offset) + 1e-6F;
                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real force = Cohesion::force(lesser(distance_squared * inverse_distance, Real(kernel_radius)));
                const Real sparseness = saturate((sparse_density - lesser(own.w, other.w)) * (1 / fade_density));
                pull += offset *
                        (-lesser(force, force * greater(sparseness, Real(Cohesion::bulk_share))) * inverse_distance);
            });
            // A wall mirrors the surface, which so meets it at a right angle unless adhesion says otherwise.
            pull += tension_along(own.xyz, slopes + load(fields.wall_density + i).xyz * step.spacing);
            const Real4 acceleration = load(fields.acceleration + i);
            store(fields.acceleration + i, acceleration.xyz + pull * step.cohesion, acceleration.w);
        });
}

}  // namespace decant::DECANT_TARGET
