#pragma once
// Kass and Miller's shallow water (Jensen and Goliáš, section 2.3): one implicit, tridiagonal solve along x and one
// along z. Here the solve gives flows between columns, so volume is exact and no column goes below its bed.

#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// The face between a column and the next, during a solve.
struct ShallowFace {
    float velocity = 0;    ///< its explicit prediction
    float compliance = 0;  ///< the loss of velocity per metre of growth in the height difference
    float opening = 0;     ///< the depth that is transferred per m/s
    float upper = 0;       ///< Thomas's algorithm: a column's change is `change` + `upper` times the next one's
    float change = 0;
};

/// `speeds` has the velocity on the face after each column along `axis`.
inline void solve_shallow_lines(const Columns& columns, int axis, float* speeds, ShallowFace* faces, float dt,
                                float sea_damping) {
    constexpr float bed_drag = 0.02F;  // a quadratic drag coefficient
    // The θ of the θ-method. A half conserves energy, and the paper's 1 quickly damps every wave.
    constexpr float implicitness = 0.55F;
    const int length = columns.grid.size[axis];
    const int stride = axis == 0 ? 1 : columns.grid.size.x;
    const int line_stride = axis == 0 ? columns.grid.size.x : 1;
    const float pull = columns.gravity * dt / columns.grid.cell;
    const float max_speed = 0.5F * columns.grid.cell / dt;
    launch_heavy(
        "shallow water", columns.grid.size[1 - axis], DECANT_KERNEL(int line) {
            ShallowFace* const own = faces + line * length;
            float inflow = 0;
            float previous_coupling = 0;
            ShallowFace last{};
            for (int k = 0, i = line * line_stride; k < length; ++k, i += stride) {
                ShallowFace face{};
                const float depth = k + 1 < length ? columns.overlap(i, i + stride) : 0;
                if (depth > columns.min_depth_m() / 2) {
                    // Where the ocean sets the level, nothing else would damp a current.
                    const float drag = bed_drag * fabsf(speeds[i]) / depth + columns.beds[i].ocean_weight * sea_damping;
                    const float decay = 1 / (1 + dt * drag);
                    const auto step = static_cast<float>(columns.top(i + stride) - columns.top(i));
                    face = {decay * (speeds[i] - pull * step), decay * pull * implicitness,
                            depth * dt / columns.grid.cell};
                }
                const float outflow = face.opening * glm::mix(speeds[i], face.velocity, implicitness);
                const float coupling = face.opening * implicitness * face.compliance;
                const float pivot = 1 / (1 + coupling + previous_coupling * (1 - last.upper));
                face.upper = coupling * pivot;
                face.change = (inflow - outflow + previous_coupling * last.change) * pivot;
                own[k] = last = face;
                inflow = outflow;
                previous_coupling = coupling;
            }
            float next_change = last.change;
            auto next_depth = static_cast<float>(columns.depths[line * line_stride + (length - 1) * stride]);
            for (int k = length - 2, i = line * line_stride + k * stride; k >= 0; --k, i -= stride) {
                const float change = own[k].change + own[k].upper * next_change;
                const float speed =
                    glm::clamp(own[k].velocity - own[k].compliance * (next_change - change), -max_speed, max_speed);
                const auto depth = static_cast<float>(columns.depths[i]);
                const float flow = glm::clamp(own[k].opening * glm::mix(speeds[i], speed, implicitness),
                                              -0.49F * next_depth, 0.49F * depth);
                columns.depths[i] -= flow;
                columns.depths[i + stride] += flow;
                speeds[i] = speed;
                next_change = change;
                next_depth = depth;
            }
        });
}

/// Relaxes deep columns toward the ocean's height, which drives its waves on to the shore.
inline void relax_to_ocean(const Columns& columns, const WaterView& water, float rate) {
    launch(
        "follow the ocean", columns.grid.count(), DECANT_KERNEL(int i) {
            const Bed bed = columns.beds[i];
            if (bed.ocean_weight == 0) return;
            const vec2 coords = columns.grid.centre_of(columns.grid.node_at(i)) / water.sea_cell;
            const float wave =
                bilinear(coords, [&](ivec2 node) { return water.sea[index_in_tile(node, water.sea_side)].height; });
            const float pull = rate * bed.ocean_weight / (1.001F - bed.ocean_weight);
            columns.depths[i] += (max(water.level + wave - bed.height, 0) - columns.depths[i]) * (pull / (1 + pull));
        });
}

/// A wave breaks where the Froude number is high and the flow converges.
inline void find_breaking_waves(const Columns& columns, const float* x_speeds, const float* z_speeds) {
    launch(
        "shallow breakers", columns.grid.count(), DECANT_KERNEL(int i) {
            const ivec2 node = columns.grid.node_at(i);
            const vec2 before(node.x > 0 ? x_speeds[i - 1] : 0, node.y > 0 ? z_speeds[i - columns.grid.size.x] : 0);
            const vec2 after(x_speeds[i], z_speeds[i]);
            const float shallow_weight = 1 - columns.beds[i].ocean_weight;
            const vec2 velocity = (before + after) * (shallow_weight / 2);
            const float wave_speed =
                sqrtf(columns.gravity * (static_cast<float>(columns.depths[i]) + columns.min_depth_m()));
            const float convergence = shallow_weight * (before.x - after.x + before.y - after.y);
            columns.velocities[i] = velocity;
            columns.breaking[i] =
                saturate(4 * length(velocity) / wave_speed - 1) * saturate(8 * convergence / wave_speed - 0.2F);
        });
}

class ShallowWater {
public:
    explicit ShallowWater(const ColumnGrid& grid) {
        speeds_.zeroed(2 * grid.count());
        faces_.zeroed(grid.count());
    }

    /// `sea_damping` is a rate near the frequency of the ocean's highest waves.
    void step(const Columns& columns, float dt, float sea_damping) {
        float* const z_speeds = speeds_.data() + columns.grid.count();
        solve_shallow_lines(columns, 0, speeds_.data(), faces_.data(), dt, sea_damping);
        solve_shallow_lines(columns, 1, z_speeds, faces_.data(), dt, sea_damping);
        find_breaking_waves(columns, speeds_.data(), z_speeds);
    }

    [[nodiscard]] Buffer<float>& speeds() { return speeds_; }

private:
    Buffer<float> speeds_;
    Buffer<ShallowFace> faces_;
};

}  // namespace decant::DECANT_TARGET
