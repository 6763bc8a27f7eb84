#pragma once
// Drops that leave a river at its falls and breaking waves, and rejoin it (Holmberg and Wünsche, section 3.2).

#include "sim/core/random.hpp"
#include "sim/particles/whitewater_store.hpp"
#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// An edge over which a column spills, in the paper's weir model.
struct Weir {
    vec2 direction;
    float head;  ///< the height of water over the weir; 0 if there is none
    float top;
};

/// A wave breaks once it is 0.78 times as high as the water before it is deep. It must be steep as well, or every
/// film on a gentle slope would count.
DECANT_INLINE Weir find_weir(const Columns& columns, int i) {
    constexpr float breaking_ratio = 0.78F;
    Weir weir{vec2(0), 0, static_cast<float>(columns.top(i))};
    if (!columns.is_wet(i)) return weir;
    for (int side = 0; side < 4; ++side) {
        const ivec2 direction = (side < 2 ? ivec2(1, 0) : ivec2(0, 1)) * (side % 2 * 2 - 1);
        const int other = columns.grid.index_of(columns.grid.node_at(i) + direction);
        const auto fall = static_cast<float>(columns.top(i) - columns.top(other));
        if (fall < breaking_ratio * max(static_cast<float>(columns.depths[other]), columns.grid.cell)) continue;
        weir.direction += vec2(direction) * fall;
        weir.head = max(weir.head, min(fall, columns.overlap(i, other)));
    }
    weir.direction *= inverse_sqrt(dot(weir.direction, weir.direction) + tiny);
    return weir;
}

class RiverSpray {
public:
    RiverSpray(const ColumnGrid& grid, float drop_volume)
        : drop_volume_(drop_volume), drop_depth_(drop_volume / squared<double>(grid.cell)) {
        weirs_.zeroed(grid.count());
        landed_.zeroed(grid.count());
    }

    void step(const Columns& columns, float dt, uint32_t step_index) {
        move_drops(columns, dt);
        drops_.remove_expired();
        emit_drops(columns, dt, step_index);
    }

    /// A drop that leaves the grid joins the nearest column, so that no water is lost.
    void move_drops(const Columns& columns, float dt) {
        WhitewaterParticle* drops = drops_.data();
        uint32_t* landed = landed_.zeroed(columns.grid.count());
        launch(
            "spray flight", drops_.count(), DECANT_KERNEL(int k) {
                WhitewaterParticle& drop = drops[k];
                drop.velocity.y -= columns.gravity * dt;
                drop.position += drop.velocity * dt;
                const ivec2 node = columns.grid.node_near(xz_of(drop.position));
                const int i = columns.grid.index_of(node);
                if (columns.grid.has(node) && (drop.position.y > columns.top(i) || drop.velocity.y > 0)) return;
                drop.lifetime_s = 0;
                atomic_add(landed + i, 1);
            });
    }

    void emit_drops(const Columns& columns, float dt, uint32_t step_index) {
        Weir* weirs = weirs_.data();
        const uint32_t* landed = landed_.data();
        int* counts = drops_.begin_emission(columns.grid.count());
        const double drop_depth = drop_depth_;
        const float drop_volume = drop_volume_;
        launch(
            "weirs", columns.grid.count(), DECANT_KERNEL(int i) {
                const Weir weir = weirs[i] = find_weir(columns, i);
                const float flow = 2.0F / 3 * columns.grid.cell * weir.head * sqrtf(2 * columns.gravity * weir.head);
                counts[i] = glm::min(RandomStream(i, step_index).count(flow * dt / drop_volume),
                                     static_cast<int>(columns.depths[i] / drop_depth));
            });
        launch(
            "spray volumes", columns.grid.count(), DECANT_KERNEL(int i) {
                columns.depths[i] =
                    fmax(columns.depths[i] + drop_depth * (static_cast<int>(landed[i]) - counts[i]), 0.0);
                columns.impacts[i] += landed[i];
                columns.breaking[i] += min(static_cast<float>(landed[i]), 1);
            });
        drops_.emit(DECANT_KERNEL(int i, int index) {
            RandomStream random(i, hash_combine(step_index, index + 1));
            const Weir weir = weirs[i];
            const float weir_speed = 2.0F / 3 * sqrtf(2 * columns.gravity * weir.head);
            const vec2 current = columns.velocities[i];
            const vec2 velocity = current + weir.direction * max(weir_speed - dot(current, weir.direction), 0);
            const vec2 spot = columns.grid.centre_of(columns.grid.node_at(i)) +
                              (weir.direction + xz_of(random.in_cube())) * (columns.grid.cell / 2);
            return WhitewaterParticle{
                at_height(spot, weir.top + columns.grid.cell * random.uniform(0, 0.3F)), drop_volume,
                at_height(velocity, 0) + random.in_cube() * (0.25F * length(velocity)), 1, WhitewaterKind::drop};
        });
    }

    [[nodiscard]] WhitewaterStore& drops() { return drops_; }

private:
    float drop_volume_;
    double drop_depth_;  ///< the depth that one drop adds to a column
    WhitewaterStore drops_;
    Buffer<Weir> weirs_;
    Buffer<uint32_t> landed_;
};

}  // namespace decant::DECANT_TARGET
