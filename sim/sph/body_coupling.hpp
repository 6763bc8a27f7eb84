#pragma once
// Free bodies take part in every pressure iteration. If they only answered afterwards, a body lighter than the liquid
// that it must push aside would overshoot further in each step.

#include "sim/sph/surface_tension.hpp"

namespace decant::DECANT_TARGET {

/// Calls `visit(body, lanes, gradient, is_first)` for each body that some lanes of the batch at i touch.
template <class Visit>
DECANT_DEVICE inline void for_each_touched(const Fields& fields, int i, const Visit& visit) {
    const Real first = load(fields.first_contact + i).w;
    if (!any_lane(first > -1.0F)) return;
    const Real4 second = load(fields.second_contact + i);
    for (int which = 0; which < 2; ++which) {
        const Real3 gradient = which == 0 ? load(fields.wall_density + i).xyz - second.xyz : second.xyz;
        for (Real waiting = which == 0 ? first : second.w; any_lane(waiting > -1.0F);) {
            const float body = max_of_lanes(waiting);
            const Mask lanes = waiting > body - 0.5F;
            visit(static_cast<int>(body), lanes, gradient, which == 0);
            waiting = select(lanes, Real(-1.0F), waiting);
        }
    }
}

DECANT_INLINE Real3 lever_on(const Fields& fields, int i, int body) {
    return load(fields.position + i).xyz - broadcast(fields.solids.items[body].centre);
}

/// Adds the impulses of pressure, drag, tension and adhesion on every body. Drag goes to the first body that a particle
/// touches.
inline void push_bodies(const Fields& fields, const Step& step, PushSlots pushes) {
    launch_lanes(
        "push bodies", fields.count, DECANT_KERNEL(int i) {
            for_each_touched(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool is_first) {
                Real3 change = tension_along(load(fields.surface_stress + i).xyz, gradient) *
                                   (step.spacing * step.cohesion * step.dt) -
                               gradient * load(fields.kick + i).w;
                const Real4 drag = is_first ? load(fields.wall_drag + i) : Real4{};
                if (is_first)
                    change +=
                        (load(fields.first_contact + i).xyz + drag.xyz - load(fields.flow + i).xyz * drag.w) * step.dt;
                pushes.react(step, body, lanes, lever_on(fields, i, body), change, drag.w * step.dt);
            });
        });
}

class BodyCoupling {
public:
    /// Call it once a step, after the diagonal is known.
    void begin(const Fields& fields, const Step& step, bool any_free) {
        active_ = any_free;
        if (!active_) return;
        float* still_approach = still_approach_.discard_and_resize(round_up_to_lanes(fields.count));
        launch_lanes(
            "weigh free bodies", fields.count, DECANT_KERNEL(int i) {
                store(still_approach + i, load(fields.wall_approach + i));
                // All particles on one side of a body push it at once, so each must move as if it pushed for them all.
                for_each_touched(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    const Solid& solid = fields.solids.items[body];
                    const float fellows = 0.4F * solid.area_m2 / squared(step.spacing);
                    const Real added = select(
                        lanes, inner(gradient, gradient) * (fellows * step.particle_mass * solid.inverse_mass), 0.0F);
                    const Real4 own = load(fields.gradient + i);
                    store(fields.gradient + i, own.xyz, own.w / (1.0F + own.w * added));
                });
            });
    }

    /// Updates the walls' approach for the current kick. `free_share` of gravity and support has acted so far.
    void respond(const Fields& fields, const Step& step, float free_share) {
        if (!active_) return;
        const PushSlots pushes{tally_.start(fields.solids.count * PushSlots::per_body)};
        Twist* changes = changes_.discard_and_resize(fields.solids.count);
        const float* still_approach = still_approach_.data();
        launch_lanes(
            "push free bodies", fields.count, DECANT_KERNEL(int i) {
                for_each_touched(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    if (fields.solids.items[body].inverse_mass == 0) return;
                    pushes.react(step, body, lanes, lever_on(fields, i, body), gradient * -load(fields.kick + i).w,
                                 0.0F);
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
        launch_lanes(
            "feel free bodies", fields.count, DECANT_KERNEL(int i) {
                Real approach = load(still_approach + i);
                for_each_touched(fields, i, [&](int body, Mask lanes, const Real3& gradient, bool) {
                    if (fields.solids.items[body].inverse_mass == 0) return;
                    const Real3 change = broadcast(changes[body].linear) +
                                         crossed(broadcast(changes[body].angular), lever_on(fields, i, body));
                    approach += select(lanes, inner(gradient, change), 0.0F);
                });
                store(fields.wall_approach + i, approach);
            });
    }

private:
    bool active_ = false;
    Tally<Sum> tally_;
    Buffer<Twist> changes_;
    Buffer<float> still_approach_;
};

}  // namespace decant::DECANT_TARGET
