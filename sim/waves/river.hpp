#pragma once
// Holmberg and Wünsche's river, section 3.1: columns of four cells, each joined by pipes to its eight neighbours.

#include <stdexcept>

#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// A column owns the pipes to four of its neighbours, and the other four own theirs to it.
inline constexpr int pipes_per_column = 4;

DECANT_INLINE ivec2 pipe_heading(int pipe) { return {pipe == 1 ? 0 : (pipe == 3 ? -1 : 1), pipe == 0 ? 0 : 1}; }
DECANT_INLINE float pipe_length_cells(int pipe) { return pipe < 2 ? 1 : 1.41421356F; }
/// With these widths, waves go at √(gh) in every direction.
DECANT_INLINE float pipe_width_cells(int pipe) { return pipe < 2 ? 2.0F / 3 : 1.41421356F / 6; }

/// Calls `visit(neighbour, pipe's place, pipe, sign)`, where the sign is 1 if the pipe points away.
template <class Visit>
DECANT_INLINE void for_each_pipe(const ColumnGrid& grid, int i, const Visit& visit) {
    const ivec2 node = grid.node_at(i);
    for (int pipe = 0; pipe < pipes_per_column; ++pipe) {
        const ivec2 heading = pipe_heading(pipe);
        const int stride = heading.y * grid.size.x + heading.x;
        if (grid.has(node + heading)) visit(i + stride, pipes_per_column * i + pipe, pipe, 1.0F);
        if (grid.has(node - heading)) visit(i - stride, pipes_per_column * (i - stride) + pipe, pipe, -1.0F);
    }
}

class River {
public:
    explicit River(const ColumnGrid& grid) {
        speeds_.zeroed(4 * pipes_per_column * grid.count());
        flows_.zeroed(pipes_per_column * grid.count());
        shares_.zeroed(grid.count());
    }

    void step(const Columns& columns, float dt) {
        constexpr float courant = 0.6F;
        constexpr float most_parts = 1e4F;
        const float needed = fastest(columns) * dt / (courant * columns.grid.cell);
        if (!(needed < most_parts)) {
            throw std::runtime_error(
                "the river is too deep or fast for its columns; raise liquid.spacing, or lower waves.depth or the "
                "emitters' flow");
        }
        const int parts = 1 + static_cast<int>(needed);
        for (int part = 0; part < parts; ++part) {
            accelerate(columns, dt / static_cast<float>(parts));
            ration(columns);
            exchange(columns, dt / static_cast<float>(parts));
        }
    }

    /// Of a wave on the current.
    float fastest(const Columns& columns) {
        const auto slots = fastest_.start(1);
        launch(
            "river pace", columns.grid.count(), DECANT_KERNEL(int i) {
                const float wave = sqrtf(columns.gravity * static_cast<float>(columns.depths[i]));
                slots.put(0, ordered_bits(wave + length(columns.velocities[i])));
            });
        return from_ordered_bits(fastest_.totals(0, 1)[0]);
    }

    /// Hydrostatic pressure drives the pipes of all four cells alike. In place of the paper's friction factor, which
    /// depends on the step, the bed drags on the lowest, and each drags on the next.
    void accelerate(const Columns& columns, float dt) {
        constexpr float bed_drag = 0.12F;  // on the square of the speed, for a bed of stones
        auto* speeds = reinterpret_cast<glm::vec4*>(speeds_.data());
        float* flows = flows_.data();
        launch(
            "river pipes", columns.grid.count(), DECANT_KERNEL(int i) {
                const ColumnGrid& grid = columns.grid;
                const ivec2 node = grid.node_at(i);
                for (int pipe = 0; pipe < pipes_per_column; ++pipe) {
                    const int place = pipes_per_column * i + pipe;
                    const int other = grid.index_of(node + pipe_heading(pipe));
                    const float opening = grid.has(node + pipe_heading(pipe)) ? columns.overlap(i, other) : 0;
                    if (opening < columns.film() / 2) {
                        speeds[place] = glm::vec4(flows[place] = 0);
                        continue;
                    }
                    const float fall =
                        static_cast<float>(columns.top(i) - columns.top(other)) / (pipe_length_cells(pipe) * grid.cell);
                    glm::vec4 speed = speeds[place] + columns.gravity * dt * fall * inverse_sqrt(1 + fall * fall);
                    const float current = length(columns.velocities[i]) + fabsf(speed.x);
                    const float drag =
                        dt * 4 * bed_drag * (current + 0.03F * sqrtf(columns.gravity * opening)) / opening;
                    const glm::vec4 below(speed.x, speed.x, speed.y, speed.z);
                    const glm::vec4 above(speed.y, speed.z, speed.w, speed.w);
                    speed += (below + above - 2.0F * speed) * lesser(4 * drag, 0.4F);
                    speed.x /= 1 + drag;
                    speeds[place] = speed;
                    flows[place] = dot(speed, glm::vec4(0.25F)) * opening * pipe_width_cells(pipe) * dt / grid.cell;
                }
            });
    }

    /// No column gives more than it has.
    void ration(const Columns& columns) {
        const float* flows = flows_.data();
        float* shares = shares_.data();
        launch(
            "river shares", columns.grid.count(), DECANT_KERNEL(int i) {
                float wanted = 1e-30F;
                const auto add = [&](int, int place, int, float sign) { wanted += greater(sign * flows[place], 0); };
                if (columns.depths[i] > 0) for_each_pipe(columns.grid, i, add);
                shares[i] = lesser(0.999F * static_cast<float>(columns.depths[i]) / wanted, 1);
            });
    }

    void exchange(const Columns& columns, float dt) {
        const float* flows = flows_.data();
        const float* shares = shares_.data();
        launch(
            "river volumes", columns.grid.count(), DECANT_KERNEL(int i) {
                double depth = columns.depths[i];
                vec2 transport(0);
                for_each_pipe(columns.grid, i, [&](int other, int place, int pipe, float sign) {
                    if (flows[place] == 0) return;
                    const float flow = flows[place] * shares[sign * flows[place] > 0 ? i : other];
                    depth -= static_cast<double>(sign * flow);
                    transport += vec2(pipe_heading(pipe)) * flow;
                });
                const float carrying = static_cast<float>(depth) + length(transport) + columns.film();
                const vec2 velocity = transport * (0.5F * columns.grid.cell / (dt * carrying));
                columns.depths[i] = depth;
                columns.velocities[i] = velocity;
                // White water is faster than its own waves.
                columns.churn[i] =
                    saturate(0.5F * (length(velocity) * inverse_sqrt(columns.gravity * carrying) - 0.9F));
            });
    }

    [[nodiscard]] Buffer<float>& speeds() { return speeds_; }

private:
    Buffer<float> speeds_;  ///< of each pipe's four cells, from the bed up
    Buffer<float> flows_;   ///< metres of depth that each pipe would move in this step
    Buffer<float> shares_;
    Tally<Maximum> fastest_;
};

}  // namespace decant::DECANT_TARGET
