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
DECANT_DEVICE inline vec3 collide(const Fields& fields, const Step& step, PushSlots pushes, int i, vec3 target) {
    const vec3 from = fields.position[i].xyz;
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

inline void advect(const Fields& fields, const Step& step, float body_travel, Drains drains, PushSlots pushes,
                   TallySlots<Sum> removals) {
    launch(
        "advect", fields.count, DECANT_KERNEL(int i) {
            const vec3 from = fields.position[i].xyz;
            const vec3 unpressed = fields.velocity[i].xyz;
            const float limit_squared = greater(squared(step.speed_limit), dot(unpressed, unpressed));
            const auto limited = [&](vec3 v) {
                return dot(v, v) > limit_squared ? v * sqrtf(limit_squared / dot(v, v)) : v;
            };
            vec3 velocity = limited(fields.flow[i].xyz);
            vec3 position = from + velocity * step.dt;
            const float room = fields.acceleration[i].w - 1.1F * wall_clearance * step.spacing - body_travel;
            const bool is_finite = dot(velocity, velocity) + fields.velocity[i].w < 1e30F;
            if (is_finite && (room < 0 || dot(velocity, velocity) * squared(step.dt) > squared(room))) {
                const vec3 reached = collide(fields, step, pushes, i, position);
                velocity = limited(velocity + (reached - position) / step.dt);
                position = reached;
            }
            int removal = !is_finite ? non_finite : (step.bounds.contains(position) ? removal_kinds : lost);
            for (int drain = 0; is_finite && drain < drains.count; ++drain) {
                if (drains.boxes[drain].contains(position)) removal = drained;
            }
            if (removal != removal_kinds) removals.put(removal, 1);
            fields.position[i] = {removal == removal_kinds ? position : vec3(-parked_m), fields.kick[i].w / step.dt};
            fields.velocity[i].xyz = velocity;
        });
}

}  // namespace decant::DECANT_TARGET
