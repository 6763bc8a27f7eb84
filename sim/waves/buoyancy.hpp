#pragma once
// Buoyancy and drag from a height field (Jensen and Goliáš, section 2.6), summed over parts of a body's volume in place
// of patches of its skin.

#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"
#include "sim/waves/hulls.hpp"
#include "sim/waves/water_field.hpp"

namespace decant::DECANT_TARGET {

class Floating {
public:
    explicit Floating(Hulls hulls) : on_host_(std::move(hulls.bodies)) {
        hulls_.upload(on_host_);
        parts_.upload(hulls.parts);
    }

    /// A body must not fall through its whole draft in a step, or it would hop for ever.
    [[nodiscard]] double longest_step(const Scene& scene) const {
        float least_draft = 1e30F;
        for (size_t body = 0; body < on_host_.size(); ++body) {
            const Hull& hull = on_host_[body];
            const float mass = scene.bodies[body].density * hull.solid_volume;
            if (mass > 0) least_draft = lesser(least_draft, mass / (scene.liquid.density * hull.widest_section));
        }
        return 0.5 * std::sqrt(least_draft / -scene.gravity.y);
    }

    /// The bodies are on the device as `solids`, and on the host as `set`.
    std::vector<LiquidPush> push(const WaterView& water, const Solids& solids, const Scene& scene, const SolidSet& set,
                                 float dt) {
        const float gravity = -scene.gravity.y;
        sum(water, solids, gravity, dt);
        const std::vector<int64_t> totals = sums_.totals(0, slots_per_body * solids.count);
        std::vector<LiquidPush> pushes(solids.count);
        for (size_t body = 0; body < pushes.size(); ++body) {
            const Hull& hull = on_host_[body];
            const int64_t* own = &totals[slots_per_body * body];
            const auto vector = [](const int64_t* at) {
                return vec3(from_fixed(at[0]), from_fixed(at[1]), from_fixed(at[2]));
            };
            const float water_mass = scene.liquid.density * hull.volume;
            const float carried = water_mass * from_fixed(own[6]);
            // The body learns of the water that it carries a step late, and meanwhile must not be flung by it.
            const float inverse_mass = set.items[body].inverse_mass;
            const float own_mass = scene.bodies[body].density * hull.solid_volume;
            const float share = 1 / greater(inverse_mass * (own_mass + carried), 1);
            const float impulse = water_mass * gravity * dt * share;
            pushes[body] = {{vector(own) * impulse, vector(own + 3) * (impulse * std::cbrt(hull.volume))}, carried};
            // Water that it has just begun to carry was at rest, and takes its share of the momentum.
            if (share < 1 && own[7] > 0)
                pushes[body].impulse.linear.y -= (1 - share) / inverse_mass * from_fixed(own[8]) / from_fixed(own[7]);
        }
        return pushes;
    }

    /// Forces are in weights of the hull's volume of water, and levers in its cube root.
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
                const SurfacePoint surface = water.at(plan_of(point));
                const float part_height = dot(abs(vec3(axes[0].y, axes[1].y, axes[2].y)), hull.part_size);
                const float depth = surface.height - point.y;
                const float wet = saturate(0.5F + depth / part_height);
                if (wet == 0) return;
                const bool is_swamped = axes[1].y < 0.5F || solid.start.to_world(hull.opening).y < surface.height;
                const float volume = part.solid_volume + (is_swamped && !hull.is_sealed ? 0 : part.hollow_volume);
                const float side = cbrtf(hull.volume);
                const vec3 lever = point - solid.centre;
                const vec3 slip = solid.velocity.at(lever) - surface.velocity;
                // Waves carry energy away in proportion to speed, and eddies to its square.
                const float drag_rate = 0.3F * sqrtf(gravity / side) + 0.5F * length(slip) / side;
                const vec2 tilt = clamp(surface.slope, -0.5F, 0.5F) / (1 + greater(depth, 0) / side);
                const float share = wet * volume / hull.volume;
                // At the waterline, a part that heaves makes waves however little of it is wet.
                const float section = wet < 1 ? volume / (hull.volume * part_height) : 0;
                const float heave_rate = 0.1F * sqrtf(gravity * side) * section;
                const vec3 force = share * (at_height(-tilt, 1) - slip * (drag_rate / gravity)) -
                                   vec3(0, heave_rate * slip.y / gravity, 0);
                const vec3 torque = cross(lever, force) / side;
                const int first = slots_per_body * part.body;
                for (int axis = 0; axis < 3; ++axis) {
                    slots.put(first + axis, to_fixed(force[axis]));
                    slots.put(first + 3 + axis, to_fixed(torque[axis]));
                }
                // Added mass, and as much more as makes drag and buoyancy implicit.
                slots.put(first + 6,
                          to_fixed(share * (0.5F + drag_rate * dt) + (heave_rate + section * gravity * dt) * dt));
                slots.put(first + 7, to_fixed(share));
                slots.put(first + 8, to_fixed(share * slip.y));
            });
    }

private:
    /// Force, torque, carried mass, the wet share, and that times the speed at which it rises through the water.
    static constexpr int slots_per_body = 9;

    std::vector<Hull> on_host_;
    Buffer<Hull> hulls_;
    Buffer<HullPart> parts_;
    Tally<Sum> sums_;
};

}  // namespace decant::DECANT_TARGET
