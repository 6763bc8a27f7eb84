#include "surface/height_field/wave_mesh.hpp"

#include "sim/compute/thread_pool.hpp"

namespace decant {
namespace {

/// Where the mesh's lines cross one axis.
std::vector<float> lines_along(const WaterField& field, int axis) {
    constexpr float growth = 1.06F;
    constexpr float horizon_tiles = 12;
    const ColumnGrid& grid = field.grid;
    const float reach = horizon_tiles * field.sea_cell * static_cast<float>(field.sea_side);
    std::vector<float> outward;
    for (float step = min(grid.cell, field.sea_cell), at = step; at < reach; at += step) {
        outward.push_back(at);
        step *= step < field.sea_cell ? 1.3F : growth;
    }
    std::vector<float> lines;
    for (size_t k = outward.size(); k-- > 0;) lines.push_back(grid.corner[axis] - outward[k]);
    const auto cells = static_cast<float>(grid.size[axis]);
    for (int k = 0; k <= grid.size[axis]; ++k)
        lines.push_back(grid.corner[axis] + grid.cell * glm::clamp(static_cast<float>(k), 0.01F, cells - 0.01F));
    for (const float offset : outward) lines.push_back(grid.corner[axis] + grid.span()[axis] + offset);
    return lines;
}

/// The surface and the ground on those lines.
struct SurfaceGrid {
    explicit SurfaceGrid(const WaterField& field) {
        const std::vector<float> xs = lines_along(field, 0);
        const std::vector<float> zs = lines_along(field, 1);
        nodes.size = {xs.size(), zs.size()};
        points.resize(nodes.count());
        grounds.resize(nodes.count());
        const WaterView water = field.view();
        const float tile = field.sea_cell * static_cast<float>(field.sea_side);
        const auto step_at = [](const std::vector<float>& lines, int k) {
            return std::abs(lines[k] - lines[k == 0 ? 1 : k - 1]);
        };
        run_chunks(nodes.size.y, [&](int z) {
            for (int x = 0; x < nodes.size.x; ++x) {
                const vec2 point(xs[x], zs[z]);
                const float step = max(step_at(xs, x), step_at(zs, z));
                const float detail =
                    step <= 1.1F * field.grid.cell || tile == 0 ? 1 : 1 - glm::smoothstep(tile / 40, tile / 6, step);
                points[nodes.index_of({x, z})] = at_height(point, water.at(point, detail).height);
                grounds[nodes.index_of({x, z})] = bilinear(field.grid.coords_of(point), [&](ivec2 node) {
                    return water.beds[field.grid.index_of(node)].ground;
                });
            }
        });
    }

    [[nodiscard]] vec3 at(ivec2 node) const { return points[nodes.index_of(node)]; }
    [[nodiscard]] bool is_wet(ivec2 node) const { return at(node).y > grounds[nodes.index_of(node)]; }
    [[nodiscard]] vec3 normal_at(ivec2 node) const {
        return normalize(
            cross(at(node + ivec2(0, 1)) - at(node - ivec2(0, 1)), at(node + ivec2(1, 0)) - at(node - ivec2(1, 0))));
    }

    ColumnGrid nodes;
    std::vector<vec3> points;
    std::vector<float> grounds;
};

}  // namespace

Surface wave_mesh(const WaterField& field) {
    constexpr std::array<ivec2, 4> corners = {{{0, 0}, {0, 1}, {1, 1}, {1, 0}}};
    constexpr std::array<ivec2, 4> across_edge = {{{-1, 0}, {0, 1}, {1, 0}, {0, -1}}};
    const SurfaceGrid grid(field);
    const bool is_ocean = field.sea_side > 0;
    const float ocean_floor = std::ranges::min(grid.grounds) - field.grid.cell - 5 * field.sea_deviation;
    Surface surface;
    Mesh& mesh = surface.mesh;
    const auto add_vertex = [&](vec3 position, vec3 normal, bool is_free_surface) {
        mesh.positions.push_back(position);
        mesh.normals.push_back(normal);
        surface.wetted.push_back(is_free_surface ? 0 : 1);
        return static_cast<int>(mesh.positions.size()) - 1;
    };
    std::vector<ivec2> vertices(grid.nodes.count(), ivec2(-1));
    const auto top = [&](ivec2 node) {
        int& vertex = vertices[grid.nodes.index_of(node)].x;
        return vertex >= 0 ? vertex : vertex = add_vertex(grid.at(node), grid.normal_at(node), grid.is_wet(node));
    };
    const auto foot = [&](ivec2 node) {
        const int index = grid.nodes.index_of(node);
        const float height = is_ocean ? ocean_floor : min(grid.grounds[index], grid.at(node).y) - field.grid.cell;
        int& vertex = vertices[index].y;
        return vertex >= 0 ? vertex : vertex = add_vertex(at_height(xz_of(grid.at(node)), height), {0, -1, 0}, false);
    };
    const auto add_quad = [&](std::array<int, 4> quad) {
        mesh.triangles.insert(mesh.triangles.end(), {{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}});
    };
    const auto is_drawn = [&](ivec2 cell) {
        return grid.nodes.has(cell) && grid.nodes.has(cell + 1) &&
               (is_ocean || std::ranges::any_of(corners, [&](ivec2 corner) { return grid.is_wet(cell + corner); }));
    };
    // An ocean's floor is flat, so a fan closes it.
    const int hub = is_ocean ? add_vertex(at_height(field.grid.corner, ocean_floor), {0, -1, 0}, false) : -1;
    for (int index = 0; index < grid.nodes.count(); ++index) {
        const ivec2 cell = grid.nodes.node_at(index);
        if (!is_drawn(cell)) continue;
        add_quad({top(cell), top(cell + corners[1]), top(cell + 1), top(cell + corners[3])});
        if (!is_ocean) add_quad({foot(cell), foot(cell + corners[3]), foot(cell + 1), foot(cell + corners[1])});
        for (int edge = 0; edge < 4; ++edge) {
            if (is_drawn(cell + across_edge[edge])) continue;
            const ivec2 from = cell + corners[edge];
            const ivec2 to = cell + corners[(edge + 1) % 4];
            add_quad({top(to), top(from), foot(from), foot(to)});
            if (is_ocean) mesh.triangles.emplace_back(foot(to), foot(from), hub);
        }
    }
    return surface;
}

}  // namespace decant
