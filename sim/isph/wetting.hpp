#pragma once
// How liquid meets a wall: its contact angle, the hysteresis of that angle, and the adhesion of thin liquid.

#include "sim/isph/fields.hpp"

namespace decant::DECANT_TARGET {

/// A batch's part in the line where liquid ends on a wall. A vector's length is the particle's share of it, in
/// spacings.
struct ContactLine {
    Real3 bulk_outward;
    Real3 film_outward;  ///< of liquid that is one particle deep
    Real isolation;      ///< 1 for a lone particle
};

/// The mean velocity of the walls that drag a batch.
DECANT_INLINE Real3 wall_velocity(const WallDrag<Lanes>& drag) {
    return drag.rate_times_velocity * (1.0F / (drag.rate + tiny));
}

/// A batch's contact with the walls beside it.
struct Wetting {
    Real3 normal;  ///< of the wall
    Real contact;  ///< 1 in the first layer of particles, and 0 from the second on
    Real cosine;   ///< of the contact angle
    Real hysteresis_sine;
    Real cohesion;

    DECANT_DEVICE Wetting(const IsphFields& fields, const StepParameters& step, int i)
        : cosine(fields.liquids == nullptr ? step.contact_cosine : mean_at(fields, fields.liquids->contact_cosine, i)),
          hysteresis_sine(fields.liquids == nullptr ? step.hysteresis_sine
                                                    : mean_at(fields, fields.liquids->hysteresis_sine, i)),
          cohesion(properties_at(fields, step, i).cohesion) {
        constexpr float first_layer_area = 0.8F;
        const Real3 area = wall_area(fields, i);
        const Real inverse_size = inverse_sqrt(dot(area, area) + tiny);
        normal = area * inverse_size;
        contact = saturate(dot(area, area) * inverse_size * (1 / first_layer_area));
        const Real liquid_cosine = cosine;
        for_each_contact(fields, i, [&](const BodyContact& touched, const Solid& solid) {
            cosine += saturate(dot(touched.area, normal) * inverse_size) *
                      (contact_cosine_on(solid, liquid_cosine) - liquid_cosine);
        });
    }

    /// The surface's normal, turned to the contact angle where the liquid ends on a wall (Brackbill, Kothe and Zemach
    /// 1992). Any other angle then shows as curvature. `imbalance` points toward the neighbours.
    [[nodiscard]] DECANT_INLINE Real3 surface_normal(const StepParameters& step, const Real3& imbalance,
                                                     Real pressure) const {
        // Young and Laplace: the cosine grows with height times the profile's curvature. The particle is half a spacing
        // up, and its pressure shows that curvature. A drop shares its pressure between two curvatures. A puddle's
        // weight bends the profile alone, so that part counts again, most where the edge is a long wedge.
        constexpr float height = 0.5F;
        const Real curvature = clamp_size(pressure * (1.0F / (cohesion * step.spacing + tiny)), 1);
        const Real puddle_curvature = min(max(curvature, Real(0.0F)), puddle_edge_curvature(step));
        const Real own_cosine = clamp_size(
            cosine + (curvature + puddle_curvature * (1.0F + cosine)) * (height * resolved_meniscus(step)), 1);

        const Real3 along_wall = normal * dot(normal, imbalance) - imbalance;
        const Real inverse_size = inverse_sqrt(dot(along_wall, along_wall) + tiny);
        const Real edge = contact * saturate(dot(along_wall, along_wall) * inverse_size * (1 / imbalance_noise) - 0.5F);
        const Real3 free = imbalance * -inverse_sqrt(dot(imbalance, imbalance) + squared(imbalance_noise));
        const Real3 turned =
            free + (along_wall * (sine_of(own_cosine) * inverse_size) + normal * own_cosine - free) * edge;
        return turned * inverse_sqrt(max(dot(turned, turned), Real(1.0F)));
    }

    /// The change of velocity that draws a film's edge in: Young's force σ (1 - cos θ), less the film's own weight.
    [[nodiscard]] DECANT_INLINE Real3 retract(const StepParameters& step, const ContactLine& line) const {
        // Fitted. The edge's turned normal gives the rest, as Laplace's pressure.
        constexpr float share = 0.4F;
        const Real pull = (1.0F - cosine) * cohesion + 0.5F * dot(broadcast(step.gravity), normal);
        return line.film_outward * (max(pull, Real(0.0F)) * contact * (-share * step.dt));
    }

    /// The change of velocity by which a wall holds back the edge of the liquid. The force on each length of it is half
    /// the tension times the difference of the receding and the advancing cosine (Furmidge 1962).
    [[nodiscard]] DECANT_INLINE Real3 pin(const StepParameters& step, const WallDrag<Lanes>& drag,
                                          const Real3& velocity, const ContactLine& line) const {
        // In inverse capillary times. It stands for the shear in the wedge, which is far finer than a particle.
        constexpr float edge_friction = 0.38F;
        // Where particles are too coarse for a meniscus, bulk liquid slides on the film that it has left.
        const float meniscus = resolved_meniscus(step);
        const Real3 outward = line.film_outward + line.bulk_outward * meniscus;
        const Real length_squared = dot(outward, outward);
        Real3 slip = velocity - wall_velocity(drag);
        slip -= normal * dot(normal, slip);
        // An edge resists only motion across itself, and a droplet is all edge.
        const Real3 across = outward * (dot(outward, slip) / (length_squared + tiny));
        slip = across + (slip - across) * line.isolation;
        const Real hold = sine_of(cosine) * (hysteresis_sine * cohesion);
        const Real rate =
            (hold * inverse_sqrt(dot(slip, slip) + tiny) + edge_friction * meniscus * capillary_rate(step)) *
            max(approximate_sqrt(length_squared), line.isolation);
        return slip * -select(drag.rate > 0.0F, min(Real(1.0F), rate * contact * step.dt), 0.0F);
    }

    /// `weight` and `first_moment` are Σ w and Σ w x over the exposed neighbours.
    [[nodiscard]] DECANT_INLINE ContactLine contact_line(const SurfaceNormal<Lanes>& surface, Real thinness,
                                                         Real weight, const Real3& first_moment) const {
        // The sums at the edge of a film, and the sine below which a normal has no direction along the wall.
        constexpr float edge_weight = 0.8F;
        constexpr float edge_moment = 0.35F;
        constexpr float min_sine = 0.3F;
        const auto along_wall = [this](const Real3& vector) {
            const Real3 part = vector - normal * dot(normal, vector);
            return part * inverse_sqrt(max(dot(part, part), Real(1.0F)));
        };
        return {along_wall(surface.normal * (1 / min_sine)) * (surface.exposure * (1.0F - thinness)),
                along_wall(first_moment * (-1 / edge_moment)) * thinness,
                saturate(1.0F - weight * (1 / edge_weight)) * thinness};
    }

    /// The change of velocity that draws thin liquid to a wall. Pulling it off takes Dupré's work, σ (1 + cos θ).
    /// `weight` is Σ w over all neighbours.
    [[nodiscard]] DECANT_INLINE Real3 adhere(const StepParameters& step, Real wall_distance, Real thinness,
                                             Real slip_speed, Real weight) const {
        // Liquid on a wall spreads to a puddle's depth, 2 sin(θ/2) capillary lengths. A particle that is thicker than
        // that wets more than its own area. The limit is fitted.
        constexpr float max_area = 2;
        const Real depth_squared = 2.0F * (1.0F - cosine) * (cohesion / (length(step.gravity) + tiny));
        const Real area = min(max(inverse_sqrt(max(depth_squared, Real(tiny))), Real(1.0F)), Real(max_area)) *
                          rivulet_area(step, slip_speed, weight);
        const Real pull = adhesion(max(wall_distance * (1 / step.spacing), Real(0.5F))) * (1.0F + cosine) * thinness;
        return normal * (pull * area * (-cohesion * step.dt));
    }

private:
    /// 1/spacings, at the foot of a wide puddle. A slope holds none.
    [[nodiscard]] DECANT_INLINE Real puddle_edge_curvature(const StepParameters& step) const {
        constexpr float min_slope_cosine = 0.9F;
        const float gravity = length(step.gravity);
        const Real slope_cosine = dot(normal, broadcast(step.gravity)) * (-1 / (gravity + tiny));
        const Real is_level = saturate((slope_cosine - min_slope_cosine) * (1 / (1 - min_slope_cosine)));
        return is_level * approximate_sqrt(max(1.0F - cosine, Real(0.0F)) * (2 * gravity / (cohesion + tiny)));
    }

    /// A slow row of coarse particles under an overhang stands for a rivulet that is finer than they are, and so wets
    /// more area for its weight. Quick liquid leaves, as it does above a Weber number (Duez et al. 2010). All is
    /// fitted.
    [[nodiscard]] DECANT_INLINE Real rivulet_area(const StepParameters& step, Real slip_speed, Real weight) const {
        constexpr float max_area = 4;
        constexpr float slow_speed = 1.5F;  // over the capillary speed of one spacing
        constexpr float sheet_weight = 1;   // the least that a particle at the edge of a sheet has
        const Real is_slow =
            saturate(2.0F - slip_speed * (1 / (slow_speed * capillary_rate(step) * step.spacing + tiny)));
        const Real is_single_row = saturate(2.0F * (sheet_weight - weight));
        const Real overhangs = saturate(dot(normal, broadcast(step.gravity)) * (2 / (length(step.gravity) + tiny)));
        return 1.0F + is_slow * is_single_row * overhangs * ((max_area - 1) * (1 - resolved_meniscus(step)));
    }

    DECANT_INLINE static Real sine_of(Real cosine) { return approximate_sqrt(max(1.0F - squared(cosine), Real(0.0F))); }
};

}  // namespace decant::DECANT_TARGET
