#pragma once
// Where the liquid has a surface with a normal, tension is Laplace's pressure on it. Sheets, threads and droplets have
// none, and hold together by forces between pairs.

#include "sim/isph/neighbourhood.hpp"

namespace decant::DECANT_TARGET {

/// Whether tension is more than a hundredth of gravity on the scale of a spacing. In water that holds below 27 mm.
DECANT_INLINE bool has_tension(const StepParameters& step) { return capillarity(step) > 0.01F; }

/// The force between two particles of thin liquid (Tartakovsky and Meakin 2005), positive where it attracts. It is in
/// units of surface tension times spacing.
DECANT_INLINE Real thin_cohesion(Real distance) {
    // The distance in a sheet one particle thick. Any nearer, and shifting would work against the force.
    constexpr float neutral = 1.1F;
    // Maxwell: a pair force F gives the tension (π/8) n² ∫ r⁴ F dr, which fixes the scale.
    constexpr float r = neighbour_radius;
    constexpr float moment = r * r * r * r * r * r * (r / 42 - neutral / 30);
    return (distance - neutral) * max(r - distance, Real(0.0F)) * (8 / (pi * moment));
}

/// The speed at which a step of tension draws two exposed particles together.
DECANT_INLINE Real cohesion_impulse(const StepParameters& step, Real distance, Real parting_speed, Real thinness,
                                    Real other_thinness) {
    // Only thin liquid repels, or a stray particle would be thrown off a denser surface.
    const Real cohesion = thin_cohesion(distance);
    const Real force = select(cohesion < 0.0F, cohesion * min(thinness, other_thinness), cohesion);
    // In inverse capillary times. It stands for the capillary waves within a particle, which carry energy away.
    constexpr float pair_damping = 0.5F;
    const Real damping = parting_speed * max(neighbour_radius - distance, Real(0.0F)) *
                         (pair_damping * sqrtf(step.cohesion / step.spacing));
    return (force * step.cohesion + damping) * max(thinness, other_thinness) * step.dt;
}

/// The free surface has no pressure to keep particles apart, so they collide inelastically. This is negative.
DECANT_INLINE Real collision_impulse(const StepParameters& step, Real distance, Real parting_speed) {
    constexpr float contact_distance = 0.95F;
    constexpr float contact_depth = 0.2F;
    constexpr float collision_rate = 0.3F;
    return min(parting_speed, Real(0.0F)) * saturate((contact_distance - distance) * (1 / contact_depth)) *
           (collision_rate * correction_fraction(step));
}

/// The change of velocity by which a wall holds back a film or a droplet, as contact-angle hysteresis does.
DECANT_INLINE Real3 pin_to_wall(const IsphFields& fields, const StepParameters& step, int i, const Real3& velocity) {
    // The difference between the cosines of the receding and the advancing angle, on a typical clean surface.
    constexpr float hysteresis = 0.2F;
    const auto drag = load(fields.wall_drag + i);
    const Real3 slip = velocity - drag.rate_times_velocity * (1.0F / (drag.rate + tiny));
    const Real hold =
        load(fields.thinness + i) * approximate_length(wall_area(fields, i)) * (hysteresis * step.cohesion * step.dt);
    return slip * -select(drag.rate > 0.0F, min(Real(1.0F), hold * inverse_sqrt(dot(slip, slip) + tiny)), 0.0F);
}

/// Applies the forces between exposed particles, and sums what their curvature needs.
inline void apply_cohesion(const IsphFields& fields, const StepParameters& step) {
    const bool is_tense = has_tension(step);
    launch_lanes(
        "cohesion", fields.count, DECANT_KERNEL(int i) {
            // It makes the curvature vanish where few neighbours show it.
            constexpr float min_weight = 0.1F;
            const auto own = load(fields.surface + i);
            if (!any_lane(own.exposure > 0.0F)) return store(fields.curvatures + i, {0.0F, 0.0F, 0.0F, 0.0F});
            const Real3 position = load(fields.positions + i).position;
            const Real3 velocity = load(fields.velocities + i).velocity;
            const Real thinness = load(fields.thinness + i);
            CurvatureSums<Lanes> sums{0.0F, min_weight, 0.0F, min_weight};
            Real3 change;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                const auto other = gather(fields.surface, others);
                const Real weight = load(fields.neighbours.weights + slot) * weight_scale(step) * other.exposure;
                const Mask are_exposed = weight * own.exposure > 0.0F;
                if (!any_lane(are_exposed)) return;
                const Real3 offset = (gather(fields.positions, others).position - position) * (1 / step.spacing);
                const Real distance_squared = dot(offset, offset) + distance_softening;
                const Real inverse_distance = inverse_sqrt(distance_squared);
                const Real distance = distance_squared * inverse_distance;
                const Real parting_speed =
                    dot(gather(fields.velocities, others).velocity - velocity, offset) * inverse_distance;
                Real impulse = collision_impulse(step, distance, parting_speed);
                if (is_tense) {
                    const Real height = dot(offset, own.normal);
                    sums.turn += 2.0F * weight * dot(other.normal - own.normal, offset);
                    sums.turn_weight += weight * (distance_squared - squared(height));
                    sums.sag += -4.0F * weight * height;
                    sums.sag_weight += weight * distance_squared;
                    impulse +=
                        cohesion_impulse(step, distance, parting_speed, thinness, gather(fields.thinness, others));
                }
                change += offset * select(are_exposed, impulse * inverse_distance, 0.0F);
            });
            auto predicted = load(fields.predicted + i);
            predicted.velocity += change;
            predicted.velocity += pin_to_wall(fields, step, i, predicted.velocity);
            store(fields.predicted + i, predicted);
            const Real trust = own.exposure * (1.0F - thinness);
            store(fields.curvatures + i,
                  {sums.turn * trust, sums.turn_weight * trust, sums.sag * trust, sums.sag_weight * trust});
        });
}

/// Laplace's pressure, in the unit of the Poisson equation. A particle's own curvature is noisy enough to make the
/// surface boil, so it is averaged with its neighbours'.
DECANT_INLINE Real laplace_pressure(const IsphFields& fields, const StepParameters& step, int i) {
    if (!has_tension(step)) return 0.0F;
    constexpr float own_weight = 0.6F;
    constexpr float weight_epsilon = 3e-6F;
    // 1/spacings. A sphere of this curvature holds four particles.
    constexpr float max_curvature = 2;
    const auto own = load(fields.curvatures + i);
    CurvatureSums<Lanes> sums{own.turn * own_weight, own.turn_weight * own_weight, own.sag * own_weight,
                              own.sag_weight * own_weight};
    fields.neighbours.for_each(i, [&](size_t slot) {
        const auto other = gather(fields.curvatures, fields.neighbours.offsets + slot);
        // The root reaches further than the kernel itself.
        const Real weight =
            approximate_sqrt(max(load(fields.neighbours.weights + slot) * weight_scale(step), Real(0.0F)));
        sums = {sums.turn + other.turn * weight, sums.turn_weight + other.turn_weight * weight,
                sums.sag + other.sag * weight, sums.sag_weight + other.sag_weight * weight};
    });
    // A mirror gives a contact angle of 90°. Young: wetting the wall gains the energy σ cos θ beyond that.
    const Real curvature = sums.turn / (sums.turn_weight + weight_epsilon) -
                           approximate_length(wall_area(fields, i)) * step.contact_cosine;
    // The average does not see a single particle that stands out. Where gravity will not pull it back, this does.
    constexpr float bump_weight = 0.3F;
    const Real bump = own.sag / (own.sag_weight + weight_epsilon) - sums.sag / (sums.sag_weight + weight_epsilon);
    return (clamp_size(curvature, max_curvature) +
            clamp_size(bump, max_curvature) * load(fields.surface + i).exposure * (bump_weight * capillarity(step))) *
           (step.cohesion * step.dt);
}

}  // namespace decant::DECANT_TARGET
