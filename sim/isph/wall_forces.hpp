#pragma once
// The force of the liquid's pressure on a body, as a quadrature over the particles that bear on it.

#include "sim/isph/fields.hpp"
#include "sim/isph/rigid_motion.hpp"

namespace decant::DECANT_TARGET {

/// How densely the areas of the batch and its neighbours cover the body's surface around `foot`, which should be 1.
/// Dividing by it makes their sum a true quadrature however the particles lie (Shepard 1968).
DECANT_DEVICE inline Real wall_coverage(const IsphFields& fields, const StepParameters& step, int i, int body,
                                        const Real3& foot, Real own_area) {
    // Spacings. On a square or a hexagonal lattice, a kernel this wide sums to within 2% of its integral.
    constexpr float radius = 1.75F;
    const auto is_body = [body](Real index) { return abs(index - static_cast<float>(body)) < 0.5F; };
    Real sum = own_area;
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        const auto first = gather(fields.contacts[0], others);
        const auto second = gather(fields.contacts[1], others);
        const Mask touches =
            load(fields.neighbours.weights + slot) < 0.0F && (is_body(first.body) || is_body(second.body));
        if (!any_lane(touches)) return;
        const Real3 area = select(is_body(first.body), first.area, second.area);
        const Real inverse_size = inverse_sqrt(dot(area, area) + tiny);
        const Real3 offset = gather(fields.positions, others).position -
                             area * (inverse_size * gather(fields.wall_distance, others)) - foot;
        const Real kernel = cubed(max(1.0F - dot(offset, offset) * (1 / squared(radius * step.spacing)), Real(0.0F)));
        sum += select(touches, kernel * dot(area, area) * inverse_size, 0.0F);
    });
    return sum * (4 / (pi * squared(radius)));
}

/// Where a batch bears on a body, after the projection.
struct Footing {
    Real3 normal;
    Real size;       ///< of its area
    Real distance;   ///< m
    Real3 foot;      ///< in spacings from the body's centre
    Real3 gradient;  ///< of the pressure, for each spacing
    Real pressure;   ///< at the foot, above that of the air around the body

    DECANT_INLINE Footing(const IsphFields& fields, const StepParameters& step, int i, const BodyContact& contact)
        : distance(load(fields.wall_distance + i)) {
        const Real inverse_size = inverse_sqrt(dot(contact.area, contact.area) + tiny);
        normal = contact.area * inverse_size;
        size = dot(contact.area, normal);
        foot = (contact.lever_arm - normal * distance) * (1 / step.spacing);
        gradient = load(fields.projections + i).pressure_gradient * (rest_density_at(fields, i) * step.dt);
        pressure = load(fields.pressures_pa + i) * (pressure_scale(step) / step.density) -
                   dot(normal, gradient) * distance * (1 / step.spacing) - fields.air.pressure_around(contact.body);
    }
};

DECANT_INLINE WallForce<>* wall_forces_of(const IsphFields& fields, const BodyContact& contact) {
    return contact.slot == 0 ? fields.wall_forces[0] : fields.wall_forces[1];
}

/// The particles' areas do not quite close around a submerged body, and none fit where it touches a wall. So a linear
/// field is taken out of the pressure before the quadrature, and its force is added exactly.
struct LinearPressure {
    float at_centre = 0;
    vec3 gradient{0};
    vec3 force_per_area{0};        ///< on the liquid; it has no moment about the body's centre
    float film_mass_per_area = 0;  ///< particles that must move if a covered patch is to open or close
};

/// Sums over each body's wet surface, and the LinearPressure that follows from them.
class WetSurfaces {
public:
    /// The rim is that of the patches which other bodies cover.
    enum Slot {
        net_area = 0,
        rim_moment = 3,
        wet_gradient = 6,
        wet_area = 9,
        exposed_area,
        rim_area,
        rim_force,
        slots_per_body
    };

    ReductionSlots<Sum> begin(int bodies) { return sums_ = reduction_.start(bodies * slots_per_body); }

    /// A driven container's force follows from the balance of momentum, so it needs no careful quadrature.
    DECANT_INLINE static bool needs_quadrature(const Solid& solid) {
        return solid.is_free() || !encloses_liquid(solid);
    }

    DECANT_DEVICE static void add(ReductionSlots<Sum> sums, const StepParameters& step, const BodyContact& contact,
                                  const Footing& footing, Real weight, Real exposure, Real other_area) {
        const LaneSums add{sums, contact.body * slots_per_body, contact.lanes};
        const Real area = footing.size * weight;
        const Real rim = area * (area * other_area + mean_weight);
        add_vector(add, net_area, contact.area * weight);
        add_vector(add, rim_moment, footing.foot * rim);
        add_vector(add, wet_gradient, footing.gradient * (area * (1 / step.speed_unit)));
        add(wet_area, area);
        add(exposed_area, area * exposure);
        add(rim_area, rim);
        add(rim_force, rim * footing.pressure * (1 / step.speed_unit));
    }

    const LinearPressure* fit(const IsphFields& fields, const StepParameters& step) {
        LinearPressure* fits = fits_.discard_and_resize(fields.solids.count);
        const ReductionSlots<Sum> sums = sums_;
        launch(
            "fit pressures", fields.solids.count, DECANT_KERNEL(int body) {
                int64_t own[slots_per_body];
                for (int slot = 0; slot < slots_per_body; ++slot) own[slot] = sums.total(body * slots_per_body + slot);
                const vec3 under_air = fields.air.pocket_area(body).linear;
                fits[body] = own[rim_area] > 0 ? fit_of(fields.solids, body, step, own, under_air) : LinearPressure();
                // What is taken out of the pressure on the wet surface must be taken out of the pockets' too.
                if (under_air != vec3(0)) fields.air.body_pressures[body] += std::exchange(fits[body].at_centre, 0.0F);
            });
        return fits;
    }

private:
    /// A patch that another body covers has the pressure of its rim. With no such patch, the mean pressure serves.
    static constexpr float mean_weight = 0.01F;

    DECANT_INLINE static bool is_free_and_solid(const Solid& solid) {
        return solid.is_free() && !solid.shape.holds_liquid;
    }

    DECANT_INLINE static LinearPressure fit_of(const Solids& solids, int body, const StepParameters& step,
                                               const int64_t* sums, vec3 under_air) {
        const Solid& solid = solids.items[body];
        const float area = from_fixed(sums[wet_area]);
        const float rim = from_fixed(sums[rim_area]);
        const vec3 gap = decode_vector(sums + net_area) + under_air;
        const float submerged = submergence(solid, length(gap), from_fixed(sums[exposed_area]), area,
                                            coverage_toward(solids, body, -gap, step.spacing));
        const float rim_pressure = from_fixed(sums[rim_force]) * step.speed_unit / rim;
        LinearPressure fit{.at_centre = rim_pressure * submerged};
        if (is_free_and_solid(solid)) {
            // Gauss: over a closed surface, a linear pressure sums to the volume times its gradient.
            fit.gradient = decode_vector(sums + wet_gradient) * (step.speed_unit * submerged / area);
            fit.at_centre -= dot(fit.gradient, decode_vector(sums + rim_moment)) / rim;
            fit.force_per_area = fit.gradient * (solid.volume_m3 / cubed(step.spacing) / area);
        }
        if (!solid.is_free()) return fit;
        fit.force_per_area -= covered_side(gap * ((1 - submerged) / area), rim / area, step.gravity) * rim_pressure;
        // The pressure solve sees nothing behind a covered patch. Without this mass it would lift the body off it.
        fit.film_mass_per_area = submerged * length(gap) * sqrtf(length(gap)) / area;
        return fit;
    }

    /// This is 1 if a free solid's side in that direction is too near another body for a particle to fit between.
    DECANT_INLINE static float coverage_toward(const Solids& solids, int body, vec3 direction, float spacing) {
        const Solid& solid = solids.items[body];
        if (!is_free_and_solid(solid)) return 0;
        const vec3 beyond =
            solid.start.to_local(solid.centre + direction_or(direction, vec3(0)) * length(solid.shape.box.size()));
        const SignedDistance own = nearest_surface(solid.shape, solids.data, beyond);
        const vec3 side = solid.start.to_world(beyond - own.normal * own.distance);
        float room = 2 * spacing;
        for (int other = 0; other < solids.count; ++other) {
            const Solid& cover = solids.items[other];
            if (other != body)
                room = min(room, nearest_surface(cover.shape, solids.data, cover.start.to_local(side)).distance);
        }
        return saturate(2 - room / spacing);
    }

    /// This is 1 if the `gap` in a body's wet `area` is small enough to be an error or a covered patch, and 0 if the
    /// body is partly dry. Areas are in square spacings.
    DECANT_INLINE static float submergence(const Solid& solid, float gap, float exposed, float area, float is_covered) {
        // Gaps as fractions of the wet area. Water gets under a free cube, whose gap is 0.2 on a floor and 0.58 in a
        // corner. A piston's dry area equals its wet area, so its gap is 1, as is that of a plate which lies flat.
        constexpr float max_free_gap = 0.6F;
        constexpr float piston_gap = 0.9F;
        constexpr float max_driven_gap = 0.15F;
        constexpr float max_closed_gap = 0.05F;
        const auto is_below = [](float value, float limit) { return saturate(2 - value / limit); };
        const float is_small = solid.is_free() ? saturate((piston_gap - gap / area) / (piston_gap - max_free_gap))
                                               : is_below(gap / area, max_driven_gap);
        // A dry patch, or the mouth of a glass, has a waterline of about 3.5 √gap, however large the wet area is.
        constexpr float exposed_per_area = 0.03F;
        constexpr float exposed_per_root_gap = 0.4F;
        const float max_exposed = min(exposed_per_area * area, 1 + exposed_per_root_gap * sqrtf(gap));
        // A solid body that is wet all round is submerged, however thin the layer over it.
        const float is_closed = is_free_and_solid(solid) ? is_below(gap / area, max_closed_gap) : 0;
        return max(max(is_small, is_covered) * is_below(exposed, max_exposed), is_closed);
    }

    /// The part of a floating body's `gap` that lies against a wall. Real water would enter there, and without its
    /// pressure the body would stick. `gap` and `rim` are fractions of the wet area.
    DECANT_INLINE static vec3 covered_side(vec3 gap, float rim, vec3 gravity) {
        constexpr float min_underside = 0.1F;
        constexpr float max_side = 0.5F;  // a cube in a corner has nearly this much, and a gate has more
        const vec3 down = direction_or(gravity, vec3(0));
        const vec3 side = gap - down * dot(gap, down);
        return side * (saturate(dot(gap, down) / min_underside) * saturate(3 - 2 * length(side) / max_side) *
                       saturate(rim / (2 * mean_weight) - 1));
    }

    Reduction<Sum> reduction_;
    ReductionSlots<Sum> sums_;
    Buffer<LinearPressure> fits_;
};

/// What the projection's kernel adds to.
struct WallForceSums {
    ReductionSlots<Sum> wet_surfaces;
    ImpulseAccumulator total;
    ImpulseAccumulator solved;         ///< LiquidImpulse::solved of each body
    ImpulseAccumulator without_shear;  ///< likewise; the projection takes the shear out of it in advance
};

/// Stores the batch's `wall_forces`, and returns its `velocity` after the walls have supported it. `fields.predicted`
/// must still be from before the projection. `is_unpressed` is 1 where pressure cannot hold a particle off a wall.
DECANT_DEVICE inline Real3 apply_wall_forces(const IsphFields& fields, const StepParameters& step, int i,
                                             Real3 velocity, Real is_unpressed, const WallForceSums& sums) {
    // The part of the coverage's kernel that lies beyond a waterline or another wall, half a spacing away.
    constexpr float hidden_coverage = 0.2F;
    constexpr float min_coverage = 0.5F;
    for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
        const Footing footing(fields, step, i, contact);
        const Real approach = dot(drag_velocity(fields, step, contact) - velocity, footing.normal) -
                              max(footing.distance - 0.5F * step.spacing, Real(0.0F)) * (1 / step.dt);
        // A body that is lighter than the particles that strike it at once recoils, or it would throw them like a bat.
        constexpr float striking_particles = 20;
        const float mass_ratio = striking_particles * step.particle_mass * solid.inverse_mass;
        const Real3 support = footing.normal * (max(approach, Real(0.0F)) * is_unpressed *
                                                saturate(footing.size * 2.0F) * (1 / max(mass_ratio, 1.0F)));
        velocity += support;

        Real weight = 1.0F;
        if (WetSurfaces::needs_quadrature(solid)) {
            const Real exposure = load(fields.projections + i).exposure;
            const Real other_area = approximate_length(wall_area(fields, i) - contact.area);
            const Real3 foot = load(fields.positions + i).position - footing.normal * footing.distance;
            const Real coverage = wall_coverage(fields, step, i, contact.body, foot, footing.size);
            weight = 1.0F / max(coverage + hidden_coverage * (exposure + other_area), Real(min_coverage));
            WetSurfaces::add(sums.wet_surfaces, step, contact, footing, weight,
                             select(fields.air.presses_on(fields, i), Real(0.0F), exposure), other_area);
        }
        const Real3 shear = wall_shear(fields, step, i, contact);
        if (solid.is_free()) {
            sums.solved.add_reaction(step, contact.body, contact.lanes, contact.lever_arm,
                                     contact.area * load(fields.poisson.solution + i) + shear, 0.0F);
            sums.without_shear.add_reaction(step, contact.body, contact.lanes, contact.lever_arm, shear * -1.0F, 0.0F);
        }
        WallForce<>* forces = wall_forces_of(fields, contact) + i;
        const auto earlier = load(forces);
        const Real3 change =
            shear + support * rest_density_at(fields, i) + (contact.slot == 0 ? earlier.change : Real3{});
        store(forces, {.change = select(contact.lanes, change, earlier.change),
                       .quadrature_weight = select(contact.lanes, weight, earlier.quadrature_weight)});
    });
    return velocity;
}

}  // namespace decant::DECANT_TARGET
