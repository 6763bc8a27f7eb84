#include "sim/waves/water_field.hpp"

namespace decant {

double WaterField::volume_m3() const {
    double depths = 0;
    for (size_t k = 0; k < columns.size(); ++k) depths += max(columns[k].height - (*beds)[k].height, 0);
    return depths * squared<double>(grid.cell);
}

std::optional<vec3> WaterField::intersect(vec3 origin, vec3 direction, float reach) const {
    constexpr float stride_per_metre = 0.002F;
    const WaterView water = view();
    const auto is_under = [&](vec3 point) { return point.y < water.at(xz_of(point)).height; };
    const bool starts_under = is_under(origin);
    for (float along = 0; along < reach;) {
        along += grid.cell / 2 + stride_per_metre * along;
        const vec3 point = origin + direction * along;
        if (is_under(point) != starts_under) return point;
        const ivec2 node = grid.node_near(xz_of(point));
        if (grid.has(node) && point.y < (*beds)[grid.index_of(node)].ground - grid.cell / 2) break;
    }
    return std::nullopt;
}

}  // namespace decant
