#pragma once
// Small waves of one speed, on top of the other models (Jensen and Goliáš, sections 2.4 and 2.6).

#include "sim/core/random.hpp"
#include "sim/solids/distance.hpp"
#include "sim/waves/columns.hpp"

namespace decant::DECANT_TARGET {

/// That of a deep-water wave eight cells long, which is about the shortest that the grid carries well.
inline float ripple_speed(float gravity, float cell) { return std::sqrt(gravity * 8 * cell / (2 * pi)); }

/// A finger that dents the surface.
struct Touch {
    vec2 centre{0};
    float radius = 0;
};

class Ripples {
public:
    explicit Ripples(const ColumnGrid& grid) {
        for (Buffer<float>* field : {&heights_, &rates_, &displaced_, &next_displaced_, &heads_})
            field->zeroed(grid.count());
    }

    /// Finds how much of each column's top a moving body takes up. What lies deeper makes no ripples.
    void displace(const Columns& columns, const WaterView& water, const Solids& solids, int body, const Box& box,
                  float share) {
        const ivec2 first = max(columns.grid.node_near(plan_of(box.min)) - 1, 0);
        const ivec2 size = min(columns.grid.node_near(plan_of(box.max)) + 2, columns.grid.size) - first;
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
                point.y = water.at(plan_of(point)).height - heights[i] - cell / 2;
                for (int k = 0; k < depth_cells; ++k, point.y -= cell) {
                    const vec3 local = solid.start.to_local(point);
                    if (!may_be_near(solid.shape, local, cell)) continue;
                    const float gap = nearest_surface(solid.shape, solids.data, local).distance;
                    displaced[i] += share * cell * glm::smoothstep(-cell, cell, -gap);
                }
            });
    }

    /// Takes what displace() has found as the state of rest.
    void accept_displaced() {
        displaced_.swap(next_displaced_);
        next_displaced_.zeroed(displaced_.size());
    }

    /// Eq. 2-25. Drops and the finger press on the surface, so they add no volume. `has_open_rim` lets ripples leave.
    void step(const Columns& columns, float dt, const Touch& touch, float drop_strength, bool has_open_rim) {
        const float cell = columns.grid.cell;
        const float speed = ripple_speed(columns.gravity, cell);
        const float moment = cell / speed;
        float* heights = heights_.data();
        float* rates = rates_.data();
        float* heads = heads_.data();
        const float* before = displaced_.data();
        const float* now = next_displaced_.data();
        const float drop_head = 2 * drop_strength * cell * moment / dt;
        launch(
            "ripple pressure", columns.grid.count(), DECANT_KERNEL(int i) {
                constexpr float coupling = 0.5F;
                constexpr float viscosity = 0.03F;
                heights[i] += coupling * (now[i] - before[i]);
                const vec2 offset = columns.grid.centre_of(columns.grid.node_at(i)) - touch.centre;
                const float dent = squared(saturate(1 - dot(offset, offset) / (squared(touch.radius) + 1e-30F)));
                heads[i] = heights[i] + viscosity * moment * rates[i] + 0.4F * touch.radius * dent +
                           drop_head * (columns.impacts[i] > 0 ? 1.0F : 0);
            });
        launch(
            "ripples", columns.grid.count(), DECANT_KERNEL(int i) {
                const ivec2 node = columns.grid.node_at(i);
                // Nine points, so that rings are round. A bank reflects.
                float curvature = 0;
                for (int z = -1; z <= 1; ++z) {
                    for (int x = -1; x <= 1; ++x) {
                        const int other = columns.grid.index_of(node + ivec2(x, z));
                        const float weight = x * z == 0 ? 4.0F / 6 : 1.0F / 6;
                        curvature += columns.is_wet(other) ? weight * (heads[other] - heads[i]) : 0;
                    }
                }
                const ivec2 inward = min(node, columns.grid.size - 1 - node);
                const float rim = has_open_rim ? squared(saturate(1 - lesser(inward.x, inward.y) / 12)) : 0;
                // Bodies and the shallows take the life out of ripples.
                const float shoal = saturate(1 - static_cast<float>(columns.depths[i]) / cell);
                const float kept = 1 / (1 + dt / moment * (0.008F + 0.6F * rim + 0.3F * shoal + 0.03F * now[i] / cell));
                const float rate = kept * (rates[i] + curvature * dt / squared(moment));
                const float height = kept * (heights[i] + rate * dt);
                const bool is_alive = columns.is_wet(i) && fabsf(height) + fabsf(rate) * moment > 1e-9F * cell;
                rates[i] = is_alive ? rate : 0;
                heights[i] = is_alive ? height : 0;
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
inline void rain_on(const Columns& columns, float mean, uint32_t round) {
    launch(
        "rain", columns.grid.count(), DECANT_KERNEL(int i) { columns.impacts[i] = Chance(i, ~round).count(mean); });
}

}  // namespace decant::DECANT_TARGET
