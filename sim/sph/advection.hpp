#pragma once
// Moves particles, keeps them on their own side of every wall, and parks those that leave.

#include "sim/solids/sweep.hpp"
#include "sim/sph/walls.hpp"

namespace decant::DECANT_TARGET {

enum Removal { lost, drained, non_finite, removal_kinds };

struct Drains {
    const Box* boxes = nullptr;
    int count = 0;
};

/// Differs a little between particles. Two pressed into the same corner would else coincide and never part.
DECANT_INLINE float clearance_of(uint32_t id, float spacing) {
    constexpr uint32_t golden_ratio_bits = 2654435769U;
    return spacing * wall_clearance * (1 + 0.1F * static_cast<float>(id * golden_ratio_bits) * 0x1p-32F);
}

/// Where particle i ends up on its way to `target`. The body that is swept last is certain to be respected, so for a
/// particle pinched between two, containers go last: it may enter the other body, but it does not leak.
DECANT_DEVICE inline vec3 collide(const Fields& fields, const Step& step, PushSlots pushes, int i, vec3 from,
                                  vec3 target) {
    const float clearance = clearance_of(fields.id[i], step.spacing);
    constexpr int max_rounds = 4;
    for (int round = 0; round < max_rounds; ++round) {
        int hits = 0;
        for (int turn = 0; turn < 2 * fields.solids.count; ++turn) {
            const int body = turn < fields.solids.count ? turn : turn - fields.solids.count;
            const Solid& solid = fields.solids.items[body];
            const bool encloses = solid.shape.holds_liquid || solid.shape.type == ShapeType::plane;
            if (encloses != (turn >= fields.solids.count)) continue;
            const vec3 reached = sweep(solid, fields.solids.data, from, target, clearance);
            if (reached == target) continue;
            if (round == 0) pushes.react(step, body, reached - solid.centre, (reached - target) / step.dt, 1);
            // A small nudge cannot carry the particle through a wall that it was clear of.
            hits += length(reached - target) > 0.1F * clearance ? 1 : 0;
            target = reached;
        }
        if (hits == 0 || fields.solids.count == 1) break;
    }
    return target;
}

/// `velocity`, slowed if need be to the speed whose square is `limit_squared`.
DECANT_INLINE Real3 limited(const Real3& velocity, Real limit_squared) {
    const Real excess_squared = inner(velocity, velocity) / limit_squared;
    return velocity * select(excess_squared > 1.0F, inverse_sqrt(excess_squared), 1.0F);
}

DECANT_INLINE Mask contains(const Box& box, const Real3& point) {
    const Real3 below = broadcast(box.min) - point;
    const Real3 above = point - broadcast(box.max);
    return !(greater(greater(greater(below.x, above.x), greater(below.y, above.y)), greater(below.z, above.z)) > 0.0F);
}

/// Sweeps those lanes of a batch that may reach a wall, one by one, and returns where all of them end up.
DECANT_DEVICE inline Real3 collide_lanes(const Fields& fields, const Step& step, PushSlots pushes, int i, Mask may_hit,
                                         const Real3& target) {
    Record ends[lane_count];
    store(ends, target, select(may_hit, Real(1.0F), 0.0F));
    for (int lane = 0; lane < lane_count; ++lane) {
        if (ends[lane].w != 0)
            ends[lane].xyz = collide(fields, step, pushes, i + lane, fields.position[i + lane].xyz, ends[lane].xyz);
    }
    return load(ends).xyz;
}

inline void advect(const Fields& fields, const Step& step, float body_travel, Drains drains, PushSlots pushes,
                   TallySlots<Sum> removals) {
    launch_lanes(
        "advect", fields.count, DECANT_KERNEL(int i) {
            const Real4 unpressed = load(fields.velocity + i);
            const Real limit_squared = greater(Real(squared(step.speed_limit)), inner(unpressed.xyz, unpressed.xyz));
            Real3 velocity = limited(load(fields.flow + i).xyz, limit_squared);
            Real3 position = load(fields.position + i).xyz + velocity * step.dt;
            const Mask is_live = first_lanes(fields.count - i);
            const Mask is_finite = is_live && inner(velocity, velocity) + unpressed.w < 1e30F;
            const Real room = load(fields.acceleration + i).w - (1.1F * wall_clearance * step.spacing + body_travel);
            const Mask may_hit = is_finite && inner(velocity, velocity) * squared(step.dt) > room * magnitude(room);
            if (any_lane(may_hit)) {
                const Real3 reached = collide_lanes(fields, step, pushes, i, may_hit, position);
                velocity = limited(velocity + (reached - position) * (1 / step.dt), limit_squared);
                position = reached;
            }

            Mask stays = is_live;
            const auto remove = [&](Removal kind, Mask leaves) {
                if (!any_lane(stays && leaves)) return;
                removals.put(kind, static_cast<int64_t>(sum_of_lanes(select(stays && leaves, Real(1.0F), 0.0F))));
                stays = stays && !leaves;
            };
            remove(non_finite, !is_finite);
            for (int drain = 0; drain < drains.count; ++drain) remove(drained, contains(drains.boxes[drain], position));
            remove(lost, !contains(step.bounds, position));

            constexpr float slow_steps = 32;
            const Real pressure =
                select(stays, (load(fields.kick + i).w - load(fields.least_kick + i)) * (1 / step.dt), 0.0F);
            const Real4 memory = load(fields.memory + i);
            store(fields.memory + i, memory.xyz, memory.w + (pressure - memory.w) * (1 / slow_steps));
            store(fields.position + i, choose(stays, position, broadcast(vec3(-parked_m))), pressure);
            store(fields.velocity + i, velocity, unpressed.w);
        });
}

}  // namespace decant::DECANT_TARGET
