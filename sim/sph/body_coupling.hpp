#pragma once
// Free bodies take part in every pressure iteration. If they only answered afterwards, a body lighter than the liquid
// that it must push aside would overshoot further in each step.

#include "sim/sph/surface_tension.hpp"

namespace decant::DECANT_TARGET {

/// Calls `visit(body, gradient)` for each body that particle i touches.
template <class Visit>
DECANT_DEVICE inline void for_each_touched(const Fields& fields, int i, const Visit& visit) {
    const WallContact contact = fields.contact[i];
    if (contact.bodies[0] >= 0) visit(contact.bodies[0], fields.wall_density[i].xyz - contact.second_gradient);
    if (contact.bodies[1] >= 0) visit(contact.bodies[1], contact.second_gradient);
}

/// Adds the impulses of pressure, drag, tension and adhesion on every body. Drag goes to the first body that a particle
/// touches.
inline void push_bodies(const Fields& fields, const Step& step, PushSlots pushes) {
    launch(
        "push bodies", fields.count, DECANT_KERNEL(int i) {
            for_each_touched(fields, i, [&](int body, vec3 gradient) {
                vec3 change = gradient * -(fields.kick[i].w + fields.earlier_kick[i]);
                change +=
                    tension_along(fields.surface_stress[i].xyz, gradient) * (step.spacing * step.cohesion * step.dt);
                const bool is_first = body == fields.contact[i].bodies[0];
                const Record drag = is_first ? fields.wall_drag[i] : Record{};
                if (is_first) change += fields.contact[i].first_attraction * step.dt;
                change += (drag.xyz - fields.flow[i].xyz * drag.w) * step.dt;
                pushes.react(step, body, fields.position[i].xyz - fields.solids.items[body].centre, change,
                             drag.w * step.dt);
            });
        });
}

class BodyCoupling {
public:
    /// Call it once a step, after the diagonal is known.
    void begin(const Fields& fields, const Step& step, bool any_free) {
        active_ = any_free;
        if (!active_) return;
        float* still_approach = still_approach_.discard_and_resize(fields.count);
        launch(
            "weigh free bodies", fields.count, DECANT_KERNEL(int i) {
                still_approach[i] = fields.wall_approach[i];
                // All particles on one side of a body push it at once, so each must move as if it pushed for them all.
                for_each_touched(fields, i, [&](int body, vec3 gradient) {
                    const Solid& solid = fields.solids.items[body];
                    const float fellows = 0.4F * solid.area_m2 / squared(step.spacing);
                    const float added = dot(gradient, gradient) * fellows * step.particle_mass * solid.inverse_mass;
                    fields.gradient[i].w /= 1 + fields.gradient[i].w * added;
                });
            });
    }

    /// Updates the walls' approach for the current kick. `free_share` of gravity and support has acted so far.
    void respond(const Fields& fields, const Step& step, float free_share) {
        if (!active_) return;
        const PushSlots pushes{tally_.start(fields.solids.count * PushSlots::per_body)};
        Twist* changes = changes_.discard_and_resize(fields.solids.count);
        const float* still_approach = still_approach_.data();
        launch(
            "push free bodies", fields.count, DECANT_KERNEL(int i) {
                for_each_touched(fields, i, [&](int body, vec3 gradient) {
                    const Solid& solid = fields.solids.items[body];
                    if (solid.inverse_mass == 0) return;
                    pushes.react(step, body, fields.position[i].xyz - solid.centre,
                                 gradient * -(fields.kick[i].w + fields.earlier_kick[i]), 0);
                });
            });
        launch(
            "accelerate free bodies", fields.solids.count, DECANT_KERNEL(int body) {
                const Solid& solid = fields.solids.items[body];
                const auto total = [&](int slot) { return pushes.slots.total(body * PushSlots::per_body + slot); };
                const Twist impulse = PushSlots::decode(step, total).impulse;
                changes[body] = {impulse.linear * solid.inverse_mass + solid.free_change.linear * free_share,
                                 solid.inverse_inertia * impulse.angular + solid.free_change.angular * free_share};
            });
        launch(
            "feel free bodies", fields.count, DECANT_KERNEL(int i) {
                float approach = still_approach[i];
                for_each_touched(fields, i, [&](int body, vec3 gradient) {
                    const Solid& solid = fields.solids.items[body];
                    if (solid.inverse_mass > 0)
                        approach += dot(gradient, changes[body].at(fields.position[i].xyz - solid.centre));
                });
                fields.wall_approach[i] = approach;
            });
    }

private:
    bool active_ = false;
    Tally<Sum> tally_;
    Buffer<Twist> changes_;
    Buffer<float> still_approach_;
};

}  // namespace decant::DECANT_TARGET
