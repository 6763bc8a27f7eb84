#pragma once
// Drops that leave a river at its falls and breaking waves, and rejoin it (Holmberg and Wünsche, section 3.2).

#include "sim/core/random.hpp"
#include "sim/particles/whitewater_store.hpp"
#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// Where a column's water breaks free.
struct Brink {
    vec2 heading;
    float head;  ///< the height of water over the weir; 0 if none does
    float top;
};

/// A wave breaks once it is 0.78 times as high as the water before it is deep. It must be steep as well, or every
/// film on a gentle slope would count.
DECANT_INLINE Brink find_brink(const Columns& columns, int i) {
    constexpr float breaking_ratio = 0.78F;
    Brink brink{vec2(0), 0, static_cast<float>(columns.top(i))};
    if (!columns.is_wet(i)) return brink;
    for (int side = 0; side < 4; ++side) {
        const ivec2 heading = (side < 2 ? ivec2(1, 0) : ivec2(0, 1)) * (side % 2 * 2 - 1);
        const int other = columns.grid.index_of(columns.grid.node_at(i) + heading);
        const auto fall = static_cast<float>(columns.top(i) - columns.top(other));
        if (fall < breaking_ratio * greater(static_cast<float>(columns.depths[other]), columns.grid.cell)) continue;
        brink.heading += vec2(heading) * fall;
        brink.head = greater(brink.head, lesser(fall, columns.overlap(i, other)));
    }
    brink.heading *= inverse_sqrt(dot(brink.heading, brink.heading) + 1e-30F);
    return brink;
}

class RiverSpray {
public:
    RiverSpray(const ColumnGrid& grid, float drop_volume)
        : drop_volume_(drop_volume), drop_depth_(drop_volume / squared<double>(grid.cell)) {
        brinks_.zeroed(grid.count());
        landed_.zeroed(grid.count());
    }

    void step(const Columns& columns, float dt, uint32_t round) {
        fly(columns, dt);
        drops_.remove_dead();
        throw_drops(columns, dt, round);
    }

    /// The grid's rim is a wall, so that no water is lost.
    void fly(const Columns& columns, float dt) {
        Speck* drops = drops_.data();
        uint32_t* landed = landed_.zeroed(columns.grid.count());
        launch(
            "spray flight", drops_.count(), DECANT_KERNEL(int k) {
                Speck& drop = drops[k];
                drop.velocity.y -= columns.gravity * dt;
                drop.position += drop.velocity * dt;
                const ivec2 node = columns.grid.node_near(plan_of(drop.position));
                const int i = columns.grid.index_of(node);
                if (columns.grid.has(node) && (drop.position.y > columns.top(i) || drop.velocity.y > 0)) return;
                drop.life = 0;
                add_atomically(landed + i, 1);
            });
    }

    void throw_drops(const Columns& columns, float dt, uint32_t round) {
        Brink* brinks = brinks_.data();
        const uint32_t* landed = landed_.data();
        int* counts = drops_.start_births(columns.grid.count());
        const double drop_depth = drop_depth_;
        const float drop_volume = drop_volume_;
        launch(
            "weirs", columns.grid.count(), DECANT_KERNEL(int i) {
                const Brink brink = brinks[i] = find_brink(columns, i);
                const float flow = 2.0F / 3 * columns.grid.cell * brink.head * sqrtf(2 * columns.gravity * brink.head);
                counts[i] = glm::min(Chance(i, round).count(flow * dt / drop_volume),
                                     static_cast<int>(columns.depths[i] / drop_depth));
            });
        launch(
            "spray volumes", columns.grid.count(), DECANT_KERNEL(int i) {
                columns.depths[i] =
                    fmax(columns.depths[i] + drop_depth * (static_cast<int>(landed[i]) - counts[i]), 0.0);
                columns.impacts[i] += landed[i];
                columns.churn[i] += lesser(static_cast<float>(landed[i]), 1);
            });
        drops_.give_birth(DECANT_KERNEL(int i, int sibling) {
            Chance chance(i, scrambled(round, sibling + 1));
            const Brink brink = brinks[i];
            const float weir_speed = 2.0F / 3 * sqrtf(2 * columns.gravity * brink.head);
            const vec2 current = columns.velocities[i];
            const vec2 velocity = current + brink.heading * greater(weir_speed - dot(current, brink.heading), 0);
            const vec2 spot = columns.grid.centre_of(columns.grid.node_at(i)) +
                              (brink.heading + plan_of(chance.in_cube())) * (columns.grid.cell / 2);
            return Speck{at_height(spot, brink.top + columns.grid.cell * chance.between(0, 0.3F)), drop_volume,
                         at_height(velocity, 0) + chance.in_cube() * (0.25F * length(velocity)), 1, SpeckKind::drop};
        });
    }

    [[nodiscard]] SpeckStore& drops() { return drops_; }

private:
    float drop_volume_;
    double drop_depth_;  ///< what one adds to a column
    SpeckStore drops_;
    Buffer<Brink> brinks_;
    Buffer<uint32_t> landed_;
};

}  // namespace decant::DECANT_TARGET
