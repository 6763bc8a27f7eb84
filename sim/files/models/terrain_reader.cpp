#include <algorithm>
#include <array>

#include "sim/core/column_grid.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/files/pictures/picture_reader.hpp"

namespace decant {
namespace {

constexpr int max_nodes_along = 256;

/// Heights from 0 to 1. Each node is the mean of the pixels that it covers.
struct Heights {
    ivec2 size;
    std::vector<float> values;
};

Heights bundled_heights(std::string_view name) {
    Heights heights{ivec2(max_nodes_along), {}};
    for (int k = 0; k < squared(max_nodes_along); ++k) {
        const vec2 node = ivec2(k % max_nodes_along, k / max_nodes_along);
        heights.values.push_back(bundled_terrain_at(name, node / float{max_nodes_along - 1}));
    }
    return heights;
}

Heights read_heights(const std::string& path) {
    if (path.starts_with(bundled_prefix)) return bundled_heights(path.substr(bundled_prefix.size()));
    const GreyPicture picture = parse_grey_picture({read_file(path, max_picture_bytes), path});
    const ivec2 pixels = picture.size;
    Heights heights{clamp(pixels, 2, max_nodes_along), {}};
    for (int k = 0; k < heights.size.x * heights.size.y; ++k) {
        const ivec2 node(k % heights.size.x, k / heights.size.x);
        const ivec2 first = node * pixels / heights.size;
        const ivec2 end = max((node + 1) * pixels / heights.size, first + 1);
        double sum = 0;
        for (int y = first.y; y < end.y; ++y) {
            for (int x = first.x; x < end.x; ++x) sum += picture.levels[y * pixels.x + x];
        }
        heights.values.push_back(static_cast<float>(sum / picture.white / ((end.x - first.x) * (end.y - first.y))));
    }
    return heights;
}

}  // namespace

bool is_terrain_file(const std::string& path) {
    constexpr auto endings = std::to_array<std::string_view>({".png", ".jpg", ".jpeg", ".bmp", ".tga", ".pgm"});
    return std::ranges::count(endings, file_ending(path)) > 0;
}

DistanceField rough_terrain_field(const std::string& path, vec3 size, const Box& box, const Lattice& lattice) {
    const Heights heights = read_heights(path);
    const ColumnGrid nodes{.size = heights.size};
    const auto height_at = [&](vec2 point) {
        const vec2 coords = (point / xz_of(size) + 0.5F) * vec2(heights.size - 1);
        return size.y * bilinear(coords, [&](ivec2 node) { return heights.values[nodes.index_of(node)]; });
    };
    DistanceField field{lattice, std::vector<float>(lattice.count())};
    for (int column = 0; column < lattice.size.x * lattice.size.z; ++column) {
        ivec3 node(column % lattice.size.x, 0, column / lattice.size.x);
        const vec2 point = xz_of(lattice.position_of(node));
        const auto slope = [&](vec2 step) {
            return (height_at(point + step) - height_at(point - step)) / (2 * lattice.cell);
        };
        const float cosine = 1 / length(vec3(slope({lattice.cell, 0}), 1, slope({0, lattice.cell})));
        for (const float height = height_at(point); node.y < lattice.size.y; ++node.y) {
            const vec3 position = lattice.position_of(node);
            const vec3 outside = max(box.min - position, position - box.max);
            field.distances[lattice.index_of(node)] =
                std::max({(position.y - height) * cosine, outside.x, outside.y, outside.z});
        }
    }
    return field;
}

std::vector<vec3> read_terrain(const std::string& path, vec3 size) {
    const Heights heights = read_heights(path);
    const ivec2 last = heights.size - 1;
    const float bottom = -0.02F * std::max(size.x, size.z);  // so that black land is solid too
    const auto top = [&](ivec2 node) {
        const vec2 fraction = vec2(node) / vec2(last) - 0.5F;
        return vec3(fraction.x, heights.values[node.y * heights.size.x + node.x], fraction.y) * size;
    };
    const auto foot = [&](ivec2 node) { return vec3(top(node).x, bottom, top(node).z); };
    std::vector<vec3> corners;
    const auto add_quad = [&](vec3 a, vec3 b, vec3 c, vec3 d) { corners.insert(corners.end(), {a, b, c, a, c, d}); };
    const auto add_side = [&](ivec2 from, ivec2 to) {
        add_quad(top(from), top(to), foot(to), foot(from));
        corners.insert(corners.end(), {foot(from), foot(to), vec3(0, bottom, 0)});
    };
    for (int z = 0; z < last.y; ++z) {
        for (int x = 0; x < last.x; ++x) add_quad(top({x, z}), top({x, z + 1}), top({x + 1, z + 1}), top({x + 1, z}));
        add_side({0, z + 1}, {0, z});
        add_side({last.x, z}, {last.x, z + 1});
    }
    for (int x = 0; x < last.x; ++x) {
        add_side({x, 0}, {x + 1, 0});
        add_side({x + 1, last.y}, {x, last.y});
    }
    return corners;
}

}  // namespace decant
