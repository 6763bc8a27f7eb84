#pragma once
// Tension between liquids that do not mix, as a jump in pressure across each pair of particles that straddles the
// interface. The same pairs carry the pressure, so an even curvature drives no flow.

#include "sim/isph/neighbourhood.hpp"
#include "sim/isph/several_liquids.hpp"

namespace decant::DECANT_TARGET {

DECANT_INLINE bool touches_interface(const IsphFields& fields, int i) {
    return fields.interface != nullptr && any_lane(load(fields.interface + i).trust > 0.0F);
}

/// How much higher tension makes the neighbours' pressure, m²/s². Their curvature is the opposite of the own.
DECANT_INLINE Real pressure_jump(const IsphFields& fields, int i, const uint32_t* others, Mask is_foreign) {
    return select(is_foreign, 0.5F * (gather(fields.capillary_pressure, others) - load(fields.capillary_pressure + i)),
                  0.0F);
}

/// A row of neighbours, after weigh_by_density().
struct InterfacePair {
    const uint32_t* others;
    Real weight;  ///< -W'(r) / r in spacings
    Mask is_foreign;

    /// Turns the neighbour's normal or curvature into that of the own side.
    [[nodiscard]] DECANT_INLINE Real side() const { return select(is_foreign, Real(-1.0F), 1.0F); }
};

template <class Visit>
DECANT_INLINE void for_each_interface_pair(const IsphFields& fields, const StepParameters& step, int i,
                                           const Visit& visit) {
    const auto own = load(fields.properties + i);
    fields.neighbours.for_each(i, [&](size_t slot) {
        const uint32_t* others = fields.neighbours.offsets + slot;
        const auto other = gather(fields.properties, others);
        visit(InterfacePair{others,
                            load(fields.neighbours.weights + slot) * weight_scale(step) * pair_density(own, other),
                            are_foreign(own, other)});
    });
}

/// Finds each particle's normal, and its tension against the liquids across the interface.
inline void compute_interface_normals(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "interface normals", fields.count, DECANT_KERNEL(int i) {
            // The size of the gradient beside a flat interface is 0.5.
            constexpr float clear_gradient = 0.3F;
            constexpr float min_trust = 1e-6F;
            if (!touches_interface(fields, i)) return store(fields.capillary_pressure + i, 0.0F);
            const Real3 position = load(fields.positions + i).position;
            Real against[max_liquids];
            for (int liquid = 0; liquid < max_liquids; ++liquid)
                against[liquid] = mean_at(fields, fields.liquids->interface_tension[liquid], i);
            const auto tension_against = [](const Fractions<Lanes>& fractions, const Real* values) {
                return fractions.first * values[0] + fractions.second * values[1] + fractions.third * values[2] +
                       fractions.fourth * values[3];
            };
            Real weights = tiny, foreign_weights = 0.0F, tension = 0.0F;
            Real3 moment, foreign_moment;
            for_each_interface_pair(fields, step, i, [&](const InterfacePair& pair) {
                const Real3 offset = (gather(fields.positions, pair.others).position - position) * (1 / step.spacing);
                const Real foreign_weight = select(pair.is_foreign, pair.weight, 0.0F);
                weights += pair.weight;
                moment += offset * pair.weight;
                foreign_weights += foreign_weight;
                foreign_moment += offset * foreign_weight;
                tension += foreign_weight * tension_against(gather(fields.low_fractions, pair.others), against);
                if (fields.high_fractions == nullptr) return;
                tension += foreign_weight *
                           tension_against(gather(fields.high_fractions, pair.others), against + fractions_per_array);
            });
            // The second term takes out the bias of a neighbourhood that a wall or the air cuts off.
            Real3 gradient = foreign_moment - moment * (foreign_weights / weights);
            // An interface meets a wall at a right angle. Any other then shows as curvature, which a tilt has none of.
            const Real3 wall = wall_area(fields, i);
            gradient -= wall * (dot(wall, gradient) / max(dot(wall, wall), Real(0.5F)));
            const Real size_squared = dot(gradient, gradient);
            const Real trust = max(min(size_squared * (1 / squared(clear_gradient)), Real(1.0F)), Real(min_trust));
            store(fields.interface + i, {.normal = gradient * inverse_sqrt(size_squared + tiny),
                                         .trust = select(foreign_weights > 0.0F, trust, 0.0F)});
            store(fields.capillary_pressure + i, step.only_packs ? Real(0.0F) : tension / (foreign_weights + tiny));
        });
}

/// The divergence of the normals, as sums that can be averaged.
inline void sum_interface_curvatures(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "interface curvatures", fields.count, DECANT_KERNEL(int i) {
            if (!touches_interface(fields, i)) return store(fields.curvatures + i, {0.0F, 0.0F, 0.0F, 0.0F});
            const auto own = load(fields.interface + i);
            const Real3 position = load(fields.positions + i).position;
            Real turn = 0.0F, turn_weight = 0.0F;
            for_each_interface_pair(fields, step, i, [&](const InterfacePair& pair) {
                const auto other = gather(fields.interface, pair.others);
                const Real3 offset = (gather(fields.positions, pair.others).position - position) * (1 / step.spacing);
                const Real weight = pair.weight * other.trust * own.trust;
                turn += 2.0F * weight * dot(other.normal * pair.side() - own.normal, offset);
                turn_weight += weight * (dot(offset, offset) - squared(dot(offset, own.normal)));
            });
            store(fields.curvatures + i, {turn, turn_weight, 0.0F, 0.0F});
        });
}

/// Laplace's pressure, from the curvature averaged over both sides.
inline void compute_capillary_pressures(const IsphFields& fields, const StepParameters& step) {
    launch_lanes(
        "capillary pressures", fields.count, DECANT_KERNEL(int i) {
            // It makes the curvature vanish where few neighbours show it.
            constexpr float min_weight = 0.05F;
            if (!touches_interface(fields, i)) return;
            const auto own = load(fields.curvatures + i);
            Real turn = own.turn, turn_weight = own.turn_weight + min_weight;
            for_each_interface_pair(fields, step, i, [&](const InterfacePair& pair) {
                const auto other = gather(fields.curvatures, pair.others);
                // The root reaches further than the kernel itself.
                const Real weight = approximate_sqrt(max(pair.weight, Real(0.0F)));
                turn += other.turn * pair.side() * weight;
                turn_weight += other.turn_weight * weight;
            });
            store(fields.capillary_pressure + i,
                  load(fields.capillary_pressure + i) * clamp_size(turn / turn_weight, max_curvature) * step.spacing);
        });
}

/// Adds the jumps to the Poisson equation. It follows weigh_by_density().
inline void apply_interface_tension(const IsphFields& fields, const StepParameters& step) {
    compute_interface_normals(fields, step);
    sum_interface_curvatures(fields, step);
    compute_capillary_pressures(fields, step);
    launch_lanes(
        "pressure jumps", fields.count, DECANT_KERNEL(int i) {
            if (!touches_interface(fields, i)) return;
            const auto own = load(fields.properties + i);
            Real flux = 0.0F;
            fields.neighbours.for_each(i, [&](size_t slot) {
                const uint32_t* others = fields.neighbours.offsets + slot;
                flux += load(fields.neighbours.weights + slot) *
                        pressure_jump(fields, i, others, are_foreign(own, gather(fields.properties, others)));
            });
            store(fields.poisson.residual + i,
                  load(fields.poisson.residual + i) - flux * (2 * weight_scale(step) * pressure_scale(step)));
        });
}

}  // namespace decant::DECANT_TARGET
