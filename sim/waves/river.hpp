#pragma once
// Holmberg and Wünsche's river, section 3.1: columns of four cells, each joined by pipes to its eight neighbours.

#include <stdexcept>

#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// A column owns the pipes to four of its neighbours, and the other four own theirs to it.
inline constexpr int pipes_per_column = 4;

DECANT_INLINE ivec2 pipe_direction(int pipe) { return {pipe == 1 ? 0 : (pipe == 3 ? -1 : 1), pipe == 0 ? 0 : 1}; }
DECANT_INLINE float pipe_length_cells(int pipe) { return pipe < 2 ? 1 : 1.41421356F; }
/// With these widths, waves go at √(gh) in every direction.
DECANT_INLINE float pipe_width_cells(int pipe) { return pipe < 2 ? 2.0F / 3 : 1.41421356F / 6; }

/// Calls `visit(neighbour, pipe's slot, pipe, sign)`, where the sign is 1 if the pipe points away.
template <class Visit>
DECANT_INLINE void for_each_pipe(const ColumnGrid& grid, int i, const Visit& visit) {
    const ivec2 node = grid.node_at(i);
    for (int pipe = 0; pipe < pipes_per_column; ++pipe) {
        const ivec2 direction = pipe_direction(pipe);
        const int stride = direction.y * grid.size.x + direction.x;
        if (grid.has(node + direction)) visit(i + stride, pipes_per_column * i + pipe, pipe, 1.0F);
        if (grid.has(node - direction)) visit(i - stride, pipes_per_column * (i - stride) + pipe, pipe, -1.0F);
    }
}

class River {
public:
    explicit River(const ColumnGrid& grid) {
        speeds_.zeroed(4 * pipes_per_column * grid.count());
        flows_.zeroed(pipes_per_column * grid.count());
        outflow_scales_.zeroed(grid.count());
    }

    void step(const Columns& columns, float dt) {
        constexpr float courant = 0.6F;
        constexpr float max_substeps = 1e4F;
        const float needed = max_wave_speed(columns) * dt / (courant * columns.grid.cell);
        if (!(needed < max_substeps)) {
            throw std::runtime_error(
                "the river is too deep or fast for its columns; raise liquid.spacing, or lower waves.depth or the "
                "emitters' flow");
        }
        const int substeps = 1 + static_cast<int>(needed);
        for (int substep = 0; substep < substeps; ++substep) {
            accelerate(columns, dt / static_cast<float>(substeps));
            limit_outflow(columns);
            update_depths(columns, dt / static_cast<float>(substeps));
        }
    }

    /// The maximum of √(gh) plus the current's speed, for the CFL condition.
    float max_wave_speed(const Columns& columns) {
        const auto slots = max_wave_speed_.start(1);
        launch(
            "river wave speed", columns.grid.count(), DECANT_KERNEL(int i) {
                const float wave = sqrtf(columns.gravity * static_cast<float>(columns.depths[i]));
                slots.accumulate(0, ordered_bits(wave + length(columns.velocities[i])));
            });
        return from_ordered_bits(max_wave_speed_.totals(0, 1)[0]);
    }

    /// Hydrostatic pressure drives the pipes of all four cells alike. In place of the paper's friction factor, which
    /// depends on the step, the bed drags on the lowest, and each drags on the next.
    void accelerate(const Columns& columns, float dt) {
        constexpr float bed_drag = 0.12F;  // the quadratic drag coefficient of a stony bed
        auto* speeds = reinterpret_cast<glm::vec4*>(speeds_.data());
        float* flows = flows_.data();
        launch(
            "river pipes", columns.grid.count(), DECANT_KERNEL(int i) {
                const ColumnGrid& grid = columns.grid;
                const ivec2 node = grid.node_at(i);
                for (int pipe = 0; pipe < pipes_per_column; ++pipe) {
                    const int slot = pipes_per_column * i + pipe;
                    const int other = grid.index_of(node + pipe_direction(pipe));
                    const float opening = grid.has(node + pipe_direction(pipe)) ? columns.overlap(i, other) : 0;
                    if (opening < columns.min_depth_m() / 2) {
                        speeds[slot] = glm::vec4(flows[slot] = 0);
                        continue;
                    }
                    const float slope =
                        static_cast<float>(columns.top(i) - columns.top(other)) / (pipe_length_cells(pipe) * grid.cell);
                    glm::vec4 speed = speeds[slot] + columns.gravity * dt * slope * inverse_sqrt(1 + slope * slope);
                    const float current = length(columns.velocities[i]) + fabsf(speed.x);
                    const float drag =
                        dt * 4 * bed_drag * (current + 0.03F * sqrtf(columns.gravity * opening)) / opening;
                    const glm::vec4 below(speed.x, speed.x, speed.y, speed.z);
                    const glm::vec4 above(speed.y, speed.z, speed.w, speed.w);
                    speed += (below + above - 2.0F * speed) * min(4 * drag, 0.4F);
                    speed.x /= 1 + drag;
                    speeds[slot] = speed;
                    flows[slot] = dot(speed, glm::vec4(0.25F)) * opening * pipe_width_cells(pipe) * dt / grid.cell;
                }
            });
    }

    /// Scales each column's outflow, so that its depth stays positive.
    void limit_outflow(const Columns& columns) {
        const float* flows = flows_.data();
        float* outflow_scales = outflow_scales_.data();
        launch(
            "river outflow limits", columns.grid.count(), DECANT_KERNEL(int i) {
                constexpr float max_drained_fraction = 0.999F;  // below 1, or rounding could overdraw a column
                float outflow = tiny;
                const auto add = [&](int, int slot, int, float sign) { outflow += max(sign * flows[slot], 0); };
                if (columns.depths[i] > 0) for_each_pipe(columns.grid, i, add);
                outflow_scales[i] = min(max_drained_fraction * static_cast<float>(columns.depths[i]) / outflow, 1);
            });
    }

    void update_depths(const Columns& columns, float dt) {
        const float* flows = flows_.data();
        const float* outflow_scales = outflow_scales_.data();
        launch(
            "river volumes", columns.grid.count(), DECANT_KERNEL(int i) {
                double depth = columns.depths[i];
                vec2 transport(0);
                for_each_pipe(columns.grid, i, [&](int other, int slot, int pipe, float sign) {
                    if (flows[slot] == 0) return;
                    const float flow = flows[slot] * outflow_scales[sign * flows[slot] > 0 ? i : other];
                    depth -= static_cast<double>(sign * flow);
                    transport += vec2(pipe_direction(pipe)) * flow;
                });
                const float flow_depth = static_cast<float>(depth) + length(transport) + columns.min_depth_m();
                const vec2 velocity = transport * (0.5F * columns.grid.cell / (dt * flow_depth));
                columns.depths[i] = depth;
                columns.velocities[i] = velocity;
                // The flow breaks where its Froude number exceeds about 1.
                columns.breaking[i] =
                    saturate(0.5F * (length(velocity) * inverse_sqrt(columns.gravity * flow_depth) - 0.9F));
            });
    }

    [[nodiscard]] Buffer<float>& speeds() { return speeds_; }

private:
    Buffer<float> speeds_;  ///< of each pipe's four cells, from the bed up
    Buffer<float> flows_;   ///< metres of depth that each pipe would move in this step
    Buffer<float> outflow_scales_;
    Reduction<Maximum> max_wave_speed_;
};

}  // namespace decant::DECANT_TARGET
