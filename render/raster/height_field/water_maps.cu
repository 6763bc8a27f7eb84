#include "render/raster/height_field/water_maps.hpp"
#include "sim/compute/buffer_pool.hpp"
#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// Each drawing thread keeps its buffers from frame to frame.
struct MapBuffers {
    BufferPool<vec2> column_heights;
    BufferPool<glm::vec4> column_flow, column_slopes, sea_slopes;
    BufferPool<float> sea_heights;
    Reduction<Maximum> extremes;
    Buffer<float> height;
};
thread_local MapBuffers map_buffers;

/// Each is the maximum of minus a height, and then that of the height.
enum Slot { column_range = 0, sea_range = 2, slot_count = 4 };

DECANT_DEVICE inline void widen(ReductionSlots<Maximum> extremes, int range, float height) {
    extremes.accumulate(range, ordered_bits(-height));
    extremes.accumulate(range + 1, ordered_bits(height));
}

/// Evaluates the B-spline at its nodes. Bilinear filtering approximates it between them.
void map_columns(const WaterView& water, ReductionSlots<Maximum> extremes) {
    const ColumnGrid map = with_border(water.grid);
    vec2* heights = map_buffers.column_heights->discard_and_resize(map.count());
    glm::vec4* slopes = map_buffers.column_slopes->discard_and_resize(map.count());
    glm::vec4* flow = map_buffers.column_flow->discard_and_resize(map.count());
    launch(
        "column maps", map.count(), DECANT_KERNEL(int texel) {
            const ivec2 node = map.node_at(texel) - 1;
            if (water.sea_side > 0 && !water.grid.has(node)) {
                heights[texel] = {water.level, 1};
                slopes[texel] = {0, 0, 0, 1};
                flow[texel] = {water.level, 1, 0, 0};
                return widen(extremes, column_range, water.level);
            }
            const auto row = [&](int dz) {
                const auto height = [&](int dx) {
                    return water.columns[water.grid.index_of(node + ivec2(dx, dz))].height;
                };
                return vec2(0.75F * height(0) + 0.125F * (height(-1) + height(1)), (height(1) - height(-1)) / 2);
            };
            const vec2 middle = 0.75F * row(0) + 0.125F * (row(-1) + row(1));
            const Column column = water.columns[water.grid.index_of(node)];
            const Bed bed = water.beds[water.grid.index_of(node)];
            heights[texel] = {middle.x, bed.ocean_weight};
            slopes[texel] = {vec2(middle.y, (row(1).x - row(-1).x) / 2) / map.cell, column.foam, bed.ocean_weight};
            flow[texel] = {heights[texel], column.velocity};
            if (column.height > bed.height) widen(extremes, column_range, middle.x);
        });
}

void map_sea(const WaterView& water, ReductionSlots<Maximum> extremes) {
    const int count = squared(water.sea_side);
    float* heights = map_buffers.sea_heights->discard_and_resize(count);
    glm::vec4* slopes = map_buffers.sea_slopes->discard_and_resize(count);
    launch(
        "sea maps", count, DECANT_KERNEL(int k) {
            const SeaNode node = water.sea[k];
            heights[k] = node.height;
            slopes[k] = {node.slope, node.foam, dot(node.slope, node.slope)};
            widen(extremes, sea_range, node.height);
        });
}

}  // namespace

WaterMaps compute_water_maps(const WaterField& field) {
    const auto extremes = map_buffers.extremes.start(slot_count);
    map_columns(field.view(), extremes);
    map_sea(field.view(), extremes);
    const std::vector<int64_t> totals = map_buffers.extremes.totals(0, slot_count);
    const auto range_at = [&](int slot, vec2 if_empty) {
        return totals[slot] == 0 ? if_empty
                                 : vec2(-from_ordered_bits(totals[slot]), from_ordered_bits(totals[slot + 1]));
    };
    return {
        map_buffers.column_heights.share(),
        map_buffers.column_slopes.share(),
        map_buffers.column_flow.share(),
        map_buffers.sea_heights.share(),
        map_buffers.sea_slopes.share(),
        range_at(column_range, {huge, -huge}) + range_at(sea_range, vec2(0)) + vec2(-0.5F, 0.05F) * field.grid.cell};
}

float compute_water_height(const WaterField& field, vec2 point) {
    const WaterView water = field.view();
    float* height = map_buffers.height.discard_and_resize(1);
    launch(
        "water height", 1, DECANT_KERNEL(int) { *height = water.at(point).height; });
    return download(height, 1)[0];
}

}  // namespace decant::DECANT_TARGET
