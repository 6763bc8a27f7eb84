#pragma once
// Strong coupling: free bodies take part in every pressure iteration. If they were integrated only afterwards, a body
// lighter than its added mass would overshoot further in each step.

#include "sim/dfsph/surface_tension.hpp"

namespace decant::DECANT_TARGET {

/// Calls `visit(body, lanes, density gradient, is_first)` for each body that some lanes of the batch at i touch.
template <class Visit>
DECANT_DEVICE inline void for_each_contact(const DfsphFields& fields, int i, const Visit& visit) {
    const Real first_body = load(fields.first_contact + i).body;
    if (!any_lane(first_body > -1.0F)) return;
    const auto second = load(fields.second_contact + i);
    for (int contact = 0; contact < 2; ++contact) {
        const Real3 gradient =
            contact == 0 ? load(fields.wall_density + i).gradient - second.gradient : second.gradient;
        for_each_body(contact == 0 ? first_body : second.body,
                      [&](int body, Mask lanes) { visit(body, lanes, gradient, contact == 0); });
    }
}

/// Sums the impulses of pressure, drag, surface tension and adhesion on every body. All of a particle's drag goes to
/// the first body that it touches.
inline void accumulate_body_impulses(const DfsphFields& fields, const StepParameters& step,
                                     ImpulseAccumulator impulses) {
    launch_lanes(
        "body impulses", fields.count, DECANT_KERNEL(int i) {
            for_each_contact(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool is_first) {
                Real3 change = apply_surface_stress(load(fields.surface + i).stress_normal, gradient) *
                                   (step.spacing * step.cohesion * step.dt) -
                               gradient * load(fields.pressure_impulse + i).value;
                const auto drag = is_first ? load(fields.wall_drag + i) : WallDrag<Lanes>{{}, 0.0F};
                if (is_first) {
                    change += (load(fields.first_contact + i).adhesion + drag.rate_times_velocity -
                               load(fields.predicted + i).velocity * drag.rate) *
                              step.dt;
                }
                impulses.add_reaction(step, body, lanes, lever_arm_on(fields, i, body), change, drag.rate * step.dt);
            });
        });
}

class BodyCoupling {
public:
    /// Adds the free bodies' mobility to the pressure system's diagonal. Call it once a step, when that is known.
    void begin(const DfsphFields& fields, const StepParameters& step, bool has_free_bodies) {
        active_ = has_free_bodies;
        if (!active_) return;
        float* initial_divergence = initial_divergence_.discard_and_resize(round_up_to_lanes(fields.count));
        launch_lanes(
            "coupling diagonal", fields.count, DECANT_KERNEL(int i) {
                store(initial_divergence + i, load(fields.wall_divergence + i));
                // In a Jacobi iteration all particles on one side of a body push it at once, so each one's diagonal
                // counts them all.
                for_each_contact(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    const Solid& solid = fields.solids.items[body];
                    const float particles_per_side = 0.4F * solid.area_m2 / squared(step.spacing);
                    const Real added = select(
                        lanes, dot(gradient, gradient) * (particles_per_side * step.particle_mass * solid.inverse_mass),
                        0.0F);
                    auto row = load(fields.density_gradient + i);
                    row.inverse_diagonal = row.inverse_diagonal / (1.0F + row.inverse_diagonal * added);
                    store(fields.density_gradient + i, row);
                });
            });
    }

    /// Updates `wall_divergence` with the velocities that the current pressure gives to free bodies.
    /// `external_fraction` is how much of their gravity and contact forces has acted so far.
    void update(const DfsphFields& fields, const StepParameters& step, float external_fraction) {
        if (!active_) return;
        const ImpulseAccumulator impulses{reduction_.start(fields.solids.count * ImpulseAccumulator::slots_per_body)};
        Twist* changes = velocity_changes_.discard_and_resize(fields.solids.count);
        const float* initial_divergence = initial_divergence_.data();
        launch_lanes(
            "coupling impulses", fields.count, DECANT_KERNEL(int i) {
                for_each_contact(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    if (fields.solids.items[body].inverse_mass == 0) return;
                    impulses.add_reaction(step, body, lanes, lever_arm_on(fields, i, body),
                                          gradient * -load(fields.pressure_impulse + i).value, 0.0F);
                });
            });
        launch(
            "accelerate free bodies", fields.solids.count, DECANT_KERNEL(int body) {
                const Solid& solid = fields.solids.items[body];
                const auto total = [&](int slot) {
                    return impulses.slots.total(body * ImpulseAccumulator::slots_per_body + slot);
                };
                const Twist impulse = ImpulseAccumulator::decode(step, total).impulse;
                const Twist& external = solid.external_velocity_change;
                changes[body] = {impulse.linear * solid.inverse_mass + external.linear * external_fraction,
                                 solid.inverse_inertia * impulse.angular + external.angular * external_fraction};
            });
        launch_lanes(
            "coupling divergence", fields.count, DECANT_KERNEL(int i) {
                Real divergence = load(initial_divergence + i);
                for_each_contact(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    if (fields.solids.items[body].inverse_mass == 0) return;
                    const Real3 change = broadcast(changes[body].linear) +
                                         cross(broadcast(changes[body].angular), lever_arm_on(fields, i, body));
                    divergence += select(lanes, dot(gradient, change), 0.0F);
                });
                store(fields.wall_divergence + i, divergence);
            });
    }

private:
    bool active_ = false;
    Reduction<Sum> reduction_;
    Buffer<Twist> velocity_changes_;
    Buffer<float> initial_divergence_;
};

}  // namespace decant::DECANT_TARGET
