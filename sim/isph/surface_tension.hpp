#pragma once
// Where the liquid has a surface with a normal, tension is Laplace's pressure on it. Sheets, threads and droplets have
// none, and hold together by forces between pairs.

#include "sim/isph/neighbourhood.hpp"
#include "sim/isph/wetting.hpp"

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

/// Two exposed particles.
struct SurfacePair {
    Real distance;
    Real parting_speed;
    Real least_thinness;
    Real most_thinness;
    Real on_wall;  ///< 1 if either is in the first layer
    Real cohesion;
};

/// The speed at which a step of tension draws them together.
DECANT_INLINE Real cohesion_impulse(const StepParameters& step, const SurfacePair& pair, Real contact_cosine) {
    // Only thin liquid repels, or a stray particle would be thrown off a denser surface. A sheet has the energy 2σ, and
    // a film on a wall has σ (1 - cos θ). The thin tip of a meniscus feels Laplace's pressure instead.
    const float meniscus = resolved_meniscus(step);
    const Real film = (1.0F - contact_cosine) * 0.5F * pair.most_thinness * (1 - meniscus);
    const Real cohesion = thin_cohesion(pair.distance);
    const Real force = cohesion * select(cohesion < 0.0F, pair.least_thinness * pair.most_thinness,
                                         pair.most_thinness + (film - pair.most_thinness) * pair.on_wall);
    // It acts within a capillary time, for the waves inside a thin particle or for the shear in a wedge. Both at once
    // would overshoot in a step.
    const Real damping = pair.parting_speed * max(neighbour_radius - pair.distance, Real(0.0F)) *
                         max(pair.most_thinness, pair.on_wall * meniscus) * capillary_rate(step);
    return (force * pair.cohesion + damping) * step.dt;
}

/// Spacings. Exposed particles collide when they are nearer.
inline constexpr float contact_distance = 0.95F;

/// The free surface has no pressure to keep particles apart, so they collide inelastically. This is negative.
DECANT_INLINE Real collision_impulse(const StepParameters& step, Real distance, Real parting_speed) {
    constexpr float contact_depth = 0.2F;
    constexpr float collision_rate = 0.3F;
    return min(parting_speed, Real(0.0F)) * saturate((contact_distance - distance) * (1 / contact_depth)) *
           (collision_rate * correction_fraction(step, 2.0F * abs(parting_speed)));
}

/// Applies the forces between exposed particles, and sums what their curvature needs.
inline void apply_cohesion(const IsphFields& fields, const StepParameters& step) {
    const bool is_tense = has_tension(step);
    launch_lanes(
        "cohesion", fields.count, DECANT_KERNEL(int i) {
            // It makes the curvature vanish where few neighbours show it.
            constexpr float min_weight = 0.1F;
            const auto own = load(fields.surface + i);
            if (!any_lane(own.exposure > 0.0F)) {
                store(fields.wall_forces[0] + i, {{}, 0.0F});
                return store(fields.curvatures + i, {0.0F, 0.0F, 0.0F, 0.0F});
            }
            const Real3 position = load(fields.positions + i).position;
            const Real3 velocity = load(fields.velocities + i).velocity;
            const Real thinness = load(fields.thinness + i);
            CurvatureSums<Lanes> sums{0.0F, min_weight, 0.0F, min_weight};
            const auto liquid = properties_at(fields, step, i);
            const Wetting wetting(fields, step, i);
            const Real wall_distance = load(fields.wall_distance + i);
            Real3 change;
            Real weights = 0.0F;
            Real3 first_moment;
            // With no tension only colliding pairs count, and the weight shows them with no gather.
            const float contact_weight = -CubicSpline::slope(contact_distance) / contact_distance;
            const auto may_act = [&](size_t slot) {
                return is_tense ||
                       any_lane(load(fields.neighbours.weights + slot) * weight_scale(step) > contact_weight &&
                                own.exposure > 0.0F);
            };
            fields.neighbours.for_each_if(i, may_act, [&](size_t slot) {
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
                // Each takes its share of an impulse by the other's mass.
                Real share = 1.0F;
                Real cohesion = liquid.cohesion;
                if (fields.liquids != nullptr) {
                    const auto other_liquid = gather(fields.properties, others);
                    share = 2.0F * other_liquid.density / (liquid.density + other_liquid.density);
                    cohesion = 0.5F * (liquid.cohesion + other_liquid.cohesion);
                }
                Real impulse = collision_impulse(step, distance, parting_speed);
                if (is_tense) {
                    // At full weight, the turn to the contact angle pushes harder than Young's force, and a drop
                    // would drive itself along. In particles wider than the capillary length, that turn is mostly
                    // noise, which would keep a sloping shore astir.
                    const float wall_weight = 0.7F * squared(saturate(2 * capillarity(step)));
                    const Real on_wall = saturate(
                        2.0F - min(wall_distance, select(are_exposed, gather(fields.wall_distance, others), huge)) *
                                   (1.5F / step.spacing));
                    const Real turn_weight = weight * (1.0F - on_wall * (1 - wall_weight));
                    const Real height = dot(offset, own.normal);
                    sums.turn += 2.0F * turn_weight * dot(other.normal - own.normal, offset);
                    sums.turn_weight += turn_weight * (distance_squared - squared(height));
                    sums.sag += -4.0F * weight * height;
                    sums.sag_weight += weight * distance_squared;
                    weights += weight;
                    first_moment += offset * weight;
                    const Real other_thinness = gather(fields.thinness, others);
                    impulse += cohesion_impulse(step,
                                                {distance, parting_speed, min(thinness, other_thinness),
                                                 max(thinness, other_thinness), on_wall, cohesion},
                                                wetting.cosine);
                }
                change += offset * select(are_exposed, impulse * share * inverse_distance, 0.0F);
            });
            auto predicted = load(fields.predicted + i);
            const ContactLine line = wetting.contact_line(own, thinness, weights, first_moment);
            const auto drag = load(fields.wall_drag + i);
            const Real slip_speed = approximate_length(velocity - wall_velocity(drag));
            const Real3 adhesion =
                wetting.adhere(step, wall_distance, thinness, slip_speed, 0.5F * load(fields.poisson.diagonal + i));
            predicted.velocity += change + adhesion + wetting.retract(step, line);
            const Real3 friction = wetting.pin(step, drag, predicted.velocity, line);
            predicted.velocity += friction;
            store(fields.predicted + i, predicted);
            store(fields.wall_forces[0] + i,
                  {.change = (adhesion + friction) * liquid.density, .quadrature_weight = 0.0F});
            const Real trust = own.exposure * (1.0F - thinness);
            store(fields.curvatures + i,
                  {sums.turn * trust, sums.turn_weight * trust, sums.sag * trust, sums.sag_weight * trust});
        });
}

/// Laplace's pressure, in the unit of the Poisson equation. A particle's own curvature is noisy enough to make the
/// surface boil, so it is averaged with its neighbours'.
DECANT_INLINE Real laplace_pressure(const IsphFields& fields, const StepParameters& step, int i) {
    if (!has_tension(step)) return 0.0F;
    constexpr float own_weight = 3;
    constexpr float weight_epsilon = 3e-6F;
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
    const auto surface = load(fields.surface + i);
    // The surface lies half a spacing outside the particles, which lessens a sphere's curvature. Geometry
    // gives 0.25, and this is fitted.
    constexpr float offset = 0.2F;
    const Real inner = clamp_size(sums.turn / (sums.turn_weight + weight_epsilon), max_curvature);
    const Real curvature = inner / (1.0F + abs(inner) * offset);
    // The average does not see a single particle that stands out. Where gravity will not pull it back, this does. The
    // tip of a wedge on a wall is no such bump.
    constexpr float bump_weight = 0.3F;
    const Real bump = own.sag / (own.sag_weight + weight_epsilon) - sums.sag / (sums.sag_weight + weight_epsilon);
    const Real off_wall = saturate(load(fields.wall_distance + i) * (2 / step.spacing) - 2.0F);
    return ((curvature +
             clamp_size(bump, max_curvature) * surface.exposure * off_wall * (bump_weight * capillarity(step))) *
            properties_at(fields, step, i).cohesion) *
           step.dt;
}

}  // namespace decant::DECANT_TARGET
