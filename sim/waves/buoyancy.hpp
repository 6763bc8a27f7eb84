#pragma once
// Buoyancy and drag from a height field (Jensen and Goliáš, section 2.6), summed over cells of a body's volume instead
// of patches of its surface.

#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/waves/hulls.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

class Buoyancy {
public:
    explicit Buoyancy(Hulls hulls) : on_host_(std::move(hulls.bodies)) {
        hulls_.upload(on_host_);
        parts_.upload(hulls.parts);
    }

    /// A body must not fall through its whole draft in a step, or it would never stop bouncing.
    [[nodiscard]] double longest_step(const Scene& scene) const {
        float min_draft = huge;
        for (size_t body = 0; body < on_host_.size(); ++body) {
            const Hull& hull = on_host_[body];
            const float mass = scene.bodies[body].density * hull.solid_volume;
            if (mass > 0) min_draft = min(min_draft, mass / (scene.liquid.density * hull.widest_section));
        }
        return 0.5 * std::sqrt(min_draft / -scene.gravity.y);
    }

    /// The bodies are on the device as `solids`, and on the host as `set`.
    std::vector<LiquidImpulse> compute_impulses(const WaterView& water, const Solids& solids, const Scene& scene,
                                                const SolidSet& set, float dt) {
        const float gravity = -scene.gravity.y;
        sum(water, solids, gravity, dt);
        const std::vector<int64_t> totals = sums_.totals(0, slots_per_body * solids.count);
        std::vector<LiquidImpulse> impulses(solids.count);
        for (size_t body = 0; body < impulses.size(); ++body) {
            const Hull& hull = on_host_[body];
            const int64_t* own = &totals[slots_per_body * body];
            const auto vector = [](const int64_t* at) {
                return vec3(from_fixed(at[0]), from_fixed(at[1]), from_fixed(at[2]));
            };
            const float water_mass = scene.liquid.density * hull.volume;
            const float added_mass = water_mass * from_fixed(own[6]);
            // The body's added mass lags by a step, so the impulse is scaled to the mass that it should have.
            const float inverse_mass = set.items[body].inverse_mass;
            const float own_mass = scene.bodies[body].density * hull.solid_volume;
            const float fraction = 1 / max(inverse_mass * (own_mass + added_mass), 1);
            const float impulse = water_mass * gravity * dt * fraction;
            impulses[body] = {{vector(own) * impulse, vector(own + 3) * (impulse * std::cbrt(hull.volume))},
                              added_mass};
            // Newly added mass was at rest, and absorbs its part of the momentum.
            if (fraction < 1 && own[7] > 0)
                impulses[body].impulse.linear.y -=
                    (1 - fraction) / inverse_mass * from_fixed(own[8]) / from_fixed(own[7]);
        }
        return impulses;
    }

    /// Forces are in units of the weight of the hull's volume of water, and lever arms in that volume's cube root.
    void sum(const WaterView& water, const Solids& solids, float gravity, float dt) {
        const auto slots = sums_.start(slots_per_body * solids.count);
        const Hull* hulls = hulls_.data();
        const HullPart* parts = parts_.data();
        launch(
            "buoyancy", static_cast<int>(parts_.size()), DECANT_KERNEL(int k) {
                const HullPart part = parts[k];
                const Hull hull = hulls[part.body];
                const Solid& solid = solids.items[part.body];
                const mat3& axes = solid.start.axes;
                const vec3 point = solid.start.to_world(part.centre);
                const SurfacePoint surface = water.at(xz_of(point));
                const float part_height = dot(abs(vec3(axes[0].y, axes[1].y, axes[2].y)), hull.part_size);
                const float depth = surface.height - point.y;
                const float submerged_fraction = saturate(0.5F + depth / part_height);
                if (submerged_fraction == 0) return;
                const bool is_flooded = axes[1].y < 0.5F || solid.start.to_world(hull.opening).y < surface.height;
                const float volume = part.solid_volume + (is_flooded && !hull.is_sealed ? 0 : part.cavity_volume);
                const float side = cbrtf(hull.volume);
                const vec3 lever_arm = point - solid.centre;
                const vec3 relative_velocity = solid.velocity.at(lever_arm) - surface.velocity;
                // Wave-making drag is linear in speed, and form drag is quadratic.
                const float drag_rate = 0.3F * sqrtf(gravity / side) + 0.5F * length(relative_velocity) / side;
                const vec2 tilt = clamp(surface.slope, -0.5F, 0.5F) / (1 + max(depth, 0) / side);
                const float fraction = submerged_fraction * volume / hull.volume;
                // Heave damping depends on the waterplane area, however little of the part is submerged.
                const float section = submerged_fraction < 1 ? volume / (hull.volume * part_height) : 0;
                const float heave_rate = 0.1F * sqrtf(gravity * side) * section;
                const vec3 force = fraction * (at_height(-tilt, 1) - relative_velocity * (drag_rate / gravity)) -
                                   vec3(0, heave_rate * relative_velocity.y / gravity, 0);
                const vec3 torque = cross(lever_arm, force) / side;
                const int first = slots_per_body * part.body;
                for (int axis = 0; axis < 3; ++axis) {
                    slots.accumulate(first + axis, to_fixed(force[axis]));
                    slots.accumulate(first + 3 + axis, to_fixed(torque[axis]));
                }
                // Added mass, plus the terms that make drag and buoyancy implicit.
                slots.accumulate(first + 6, to_fixed(fraction * (0.5F + drag_rate * dt) +
                                                     (heave_rate + section * gravity * dt) * dt));
                slots.accumulate(first + 7, to_fixed(fraction));
                slots.accumulate(first + 8, to_fixed(fraction * relative_velocity.y));
            });
    }

private:
    /// Force, torque, added mass, the submerged fraction, and that times the vertical relative velocity.
    static constexpr int slots_per_body = 9;

    std::vector<Hull> on_host_;
    Buffer<Hull> hulls_;
    Buffer<HullPart> parts_;
    Reduction<Sum> sums_;
};

}  // namespace decant::DECANT_TARGET
