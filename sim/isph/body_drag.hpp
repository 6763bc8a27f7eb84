#pragma once
// Free bodies as unknowns of the implicit viscosity (Takahashi and Batty 2020). For each iterate of the liquid, a body
// gets the velocity at which its drag and its inertia balance. That is the Schur complement of the joint system, whose
// eigenvalues stay within the bounds of the liquid's own.

#include "sim/isph/fields.hpp"
#include "sim/isph/rigid_motion.hpp"
#include "sim/sph/viscosity.hpp"

namespace decant::DECANT_TARGET {

class BodyDrag {
public:
    void begin(IsphFields& fields, const StepParameters& step) {
        fields.dragged_bodies = changes_.zeroed(fields.solids.count);
        sums_ = reduction_.start(fields.solids.count * slots_per_body);
        sum_drag(fields, step, sums_);
    }

    /// Moves the bodies, and their walls in `wall_drag`, to match the liquid's velocities.
    void follow(const IsphFields& fields, const StepParameters& step, const ViscosityIterate<>* iterate) const {
        const ReductionSlots<Sum> sums = sums_;
        launch_lanes(
            "drag on bodies", fields.count, DECANT_KERNEL(int i) {
                for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
                    if (!solid.is_free()) return;
                    const Real3 slip = load(iterate + i).velocity -
                                       chord_velocity(solid.predicted_velocity, contact.lever_arm, step.dt);
                    add_impulse(LaneSums{sums, contact.body * slots_per_body, contact.lanes}, pull_slot,
                                slip * (dragged_mass(fields, step, i, contact) * (1 / step.speed_unit)),
                                contact.lever_arm * (1 / length_unit(solid)));
                });
            });
        launch(
            "drag bodies", fields.solids.count, DECANT_KERNEL(int body) {
                if (fields.solids.items[body].is_free())
                    fields.dragged_bodies[body] = balance(fields.solids.items[body], step, sums, body);
            });
        launch_lanes(
            "move dragging walls", fields.count, DECANT_KERNEL(int i) {
                if (!any_lane(load(fields.second_drag_rate + i) + load(fields.wall_drag + i).rate > 0.0F)) return;
                WallDrag<Lanes> drag{{}, load(fields.wall_drag + i).rate};
                for_each_contact(fields, i, [&](const BodyContact& contact, const Solid&) {
                    drag.rate_times_velocity += drag_velocity(fields, step, contact) * drag_rate(fields, i, contact);
                });
                store(fields.wall_drag + i, drag);
            });
    }

    // nvcc requires the function around a kernel to be public.

    static void sum_drag(const IsphFields& fields, const StepParameters& step, ReductionSlots<Sum> sums) {
        launch_lanes(
            "sum drag rates", fields.count, DECANT_KERNEL(int i) {
                for_each_contact(fields, i, [&](const BodyContact& contact, const Solid& solid) {
                    if (!solid.is_free()) return;
                    add_inertia(LaneSums{sums, contact.body * slots_per_body, contact.lanes}, inertia_slot,
                                dragged_mass(fields, step, i, contact), contact.lever_arm * (1 / length_unit(solid)));
                });
            });
    }

private:
    enum Slot { inertia_slot = 0, pull_slot = inertia_slots, slots_per_body = pull_slot + twist_slots };

    DECANT_INLINE static float length_unit(const Solid& solid) { return length(solid.shape.box.size()); }

    /// Solves (M + D) change = pull. Each row is divided by the body's mass and the dragged mass together, which keeps
    /// the matrix within the range of floats for any body.
    DECANT_DEVICE static Twist balance(const Solid& solid, const StepParameters& step, ReductionSlots<Sum> sums,
                                       int body) {
        int64_t totals[slots_per_body];
        for (int slot = 0; slot < slots_per_body; ++slot) {
            const int index = body * slots_per_body + slot;
            totals[slot] = slot < pull_slot ? sums.total(index) : sums.take(index);
        }
        const float unit = length_unit(solid);
        const float dragged = from_fixed(totals[inertia_slot]);
        const float scale = step.particle_mass / (1 + dragged * step.particle_mass * solid.inverse_mass);
        const float linear = solid.inverse_mass * scale;
        const mat3 angular = solid.inverse_inertia * (squared(unit) * scale);
        const TwistMatrix drag = decode_unit_inertia(totals + inertia_slot, 0);
        const mat3 own(scale / step.particle_mass);
        const TwistMatrix joint{own + drag.linear_linear * (linear * dragged), drag.linear_angular * (linear * dragged),
                                angular * drag.angular_linear * dragged,
                                own + angular * drag.angular_angular * dragged};
        const Twist pull = decode_twist(totals + pull_slot) * step.speed_unit;
        const Twist change = joint.solve({pull.linear * linear, angular * pull.angular});
        return {change.linear, change.angular / unit};
    }

    Buffer<Twist> changes_;
    Reduction<Sum> reduction_;
    ReductionSlots<Sum> sums_;
};

}  // namespace decant::DECANT_TARGET
