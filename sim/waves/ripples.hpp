#pragma once
// The linear wave equation, added to the other models (Jensen and Goliáš, sections 2.4 and 2.6).

#include "sim/core/random.hpp"
#include "sim/solids/distance.hpp"
#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// The phase speed of a deep-water wave eight cells long, which is about the shortest that the grid resolves.
inline float ripple_speed(float gravity, float cell) { return std::sqrt(gravity * 8 * cell / (2 * pi)); }

/// A patch of pressure on the surface, from the user's pointer.
struct Disturbance {
    vec2 centre{0};
    float radius = 0;
};

class Ripples {
public:
    explicit Ripples(const ColumnGrid& grid) {
        for (Buffer<float>* field : {&heights_, &rates_, &displaced_, &next_displaced_, &heads_})
            field->zeroed(grid.count());
    }

    /// Accumulates the water that a body displaces near each column's top. Its deeper parts make no ripples.
    void displace(const Columns& columns, const WaterView& water, const Solids& solids, int body, const Box& box,
                  float fraction) {
        const ivec2 first = max(columns.grid.node_near(xz_of(box.min)) - 1, 0);
        const ivec2 size = min(columns.grid.node_near(xz_of(box.max)) + 2, columns.grid.size) - first;
        const float* heights = heights_.data();
        float* displaced = next_displaced_.data();
        if (size.x <= 0) return;
        launch(
            "displaced water", size.x * size.y, DECANT_KERNEL(int item) {
                constexpr int depth_cells = 3;
                const ivec2 node = first + ivec2(item % size.x, item / size.x);
                const int i = columns.grid.index_of(node);
                const float cell = columns.grid.cell;
                const Solid& solid = solids.items[body];
                vec3 point = at_height(columns.grid.centre_of(node), 0);
                point.y = water.at(xz_of(point)).height - heights[i] - cell / 2;
                for (int k = 0; k < depth_cells; ++k, point.y -= cell) {
                    const vec3 local = solid.start.to_local(point);
                    if (!may_be_near(solid.shape, local, cell)) continue;
                    const float gap = nearest_surface(solid.shape, solids.data, local).distance;
                    displaced[i] += fraction * cell * glm::smoothstep(-cell, cell, -gap);
                }
            });
    }

    /// Makes the result of displace() the reference for the next step.
    void accept_displaced() {
        displaced_.swap(next_displaced_);
        next_displaced_.zeroed(displaced_.size());
    }

    /// Eq. 2-25. Drops and the disturbance act as pressure, so they add no volume. `has_open_rim` absorbs ripples at
    /// the border.
    void step(const Columns& columns, float dt, const Disturbance& disturbance, float drop_strength,
              bool has_open_rim) {
        const float cell = columns.grid.cell;
        const float speed = ripple_speed(columns.gravity, cell);
        const float time_scale_s = cell / speed;
        float* heights = heights_.data();
        float* rates = rates_.data();
        float* heads = heads_.data();
        const float* before = displaced_.data();
        const float* now = next_displaced_.data();
        const float drop_head = 2 * drop_strength * cell * time_scale_s / dt;
        launch(
            "ripple pressure", columns.grid.count(), DECANT_KERNEL(int i) {
                constexpr float coupling = 0.5F;
                constexpr float viscosity = 0.03F;
                heights[i] += coupling * (now[i] - before[i]);
                const vec2 offset = columns.grid.centre_of(columns.grid.node_at(i)) - disturbance.centre;
                const float dent = squared(saturate(1 - dot(offset, offset) / (squared(disturbance.radius) + tiny)));
                heads[i] = heights[i] + viscosity * time_scale_s * rates[i] + 0.4F * disturbance.radius * dent +
                           drop_head * (columns.impacts[i] > 0 ? 1.0F : 0);
            });
        launch(
            "ripples", columns.grid.count(), DECANT_KERNEL(int i) {
                const ivec2 node = columns.grid.node_at(i);
                // The nine-point Laplacian is nearly isotropic. Banks reflect.
                float curvature = 0;
                for (int z = -1; z <= 1; ++z) {
                    for (int x = -1; x <= 1; ++x) {
                        const int other = columns.grid.index_of(node + ivec2(x, z));
                        const float weight = x * z == 0 ? 4.0F / 6 : 1.0F / 6;
                        curvature += columns.is_wet(other) ? weight * (heads[other] - heads[i]) : 0;
                    }
                }
                const ivec2 inward = min(node, columns.grid.size - 1 - node);
                const float rim = has_open_rim ? squared(saturate(1 - min(inward.x, inward.y) / 12)) : 0;
                // Bodies and shallow water damp ripples.
                const float shallowness = saturate(1 - static_cast<float>(columns.depths[i]) / cell);
                const float decay =
                    1 / (1 + dt / time_scale_s * (0.008F + 0.6F * rim + 0.3F * shallowness + 0.03F * now[i] / cell));
                const float rate = decay * (rates[i] + curvature * dt / squared(time_scale_s));
                const float height = decay * (heights[i] + rate * dt);
                // Cells. A smaller ripple is set to 0, so that it does not decay into slow denormal floats.
                constexpr float min_amplitude = 1e-9F;
                const bool is_active =
                    columns.is_wet(i) && fabsf(height) + fabsf(rate) * time_scale_s > min_amplitude * cell;
                rates[i] = is_active ? rate : 0;
                heights[i] = is_active ? height : 0;
            });
        accept_displaced();
    }

    [[nodiscard]] Buffer<float>& heights() { return heights_; }
    [[nodiscard]] Buffer<float>& rates() { return rates_; }
    [[nodiscard]] Buffer<float>& displaced() { return displaced_; }

private:
    Buffer<float> heights_, rates_, displaced_, next_displaced_, heads_;
};

/// Sets each column's impacts to the raindrops of this step, which are `mean` on average.
inline void rain_on(const Columns& columns, float mean, uint32_t step_index) {
    launch(
        "rain", columns.grid.count(),
        DECANT_KERNEL(int i) { columns.impacts[i] = RandomStream(i, ~step_index).count(mean); });
}

}  // namespace decant::DECANT_TARGET
