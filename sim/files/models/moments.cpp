#include "sim/files/models/moments.hpp"

#include <algorithm>
#include <glm/gtc/quaternion.hpp>
#include <optional>

namespace decant {
namespace {

using glm::dvec2;

constexpr int rays_across = 384;

struct Crossing {
    int ray;
    double depth;
    int sign;  ///< 1 where the ray enters

    auto operator<=>(const Crossing&) const = default;
};

/// Parallel rays through a model. They are askew, so that none runs along inside a thin wall, or just beside it.
struct RayGrid {
    glm::dmat3 axes = mat3_cast(glm::dquat(dvec3(0.61, 0.83, 0.29)));
    dvec2 corner{0};
    dvec2 cell{0};

    explicit RayGrid(const Mesh& mesh) {
        Box box = Box::empty();
        for (const vec3 position : mesh.positions) box = box.including(dvec3(position) * axes);
        corner = dvec2(box.min);
        cell = dvec2(box.size()) / double{rays_across};
    }

    /// Ray (i, j) passes through x = i and y = j.
    [[nodiscard]] dvec3 to_grid(dvec3 point) const {
        const dvec3 turned = point * axes;
        return {(dvec2(turned) - corner) / cell - 0.5, turned.z};
    }

    [[nodiscard]] dvec3 point_on(int ray, double depth) const {
        return axes * dvec3(corner + (dvec2(ray % rays_across, ray / rays_across) + 0.5) * cell, depth);
    }
};

std::vector<Crossing> find_crossings(const Mesh& mesh, const RayGrid& grid) {
    std::vector<Crossing> crossings;
    const auto area = [](dvec2 from, dvec2 to, dvec2 at) {
        return (from.x - at.x) * (to.y - at.y) - (from.y - at.y) * (to.x - at.x);
    };
    for (const glm::uvec3 triangle : mesh.triangles) {
        const dvec3 a = grid.to_grid(mesh.positions[triangle.x]);
        const dvec3 b = grid.to_grid(mesh.positions[triangle.y]);
        const dvec3 c = grid.to_grid(mesh.positions[triangle.z]);
        const ivec2 low = max(ceil(dvec2(min(min(a, b), c))), 0.0);
        const ivec2 high = min(floor(dvec2(max(max(a, b), c))), rays_across - 1.0);
        for (int y = low.y; y <= high.y; ++y) {
            for (int x = low.x; x <= high.x; ++x) {
                const dvec2 at(x, y);
                const dvec3 weights(area(b, c, at), area(c, a, at), area(a, b, at));
                const double whole = weights.x + weights.y + weights.z;
                if (!all(greaterThan(weights * whole, dvec3(0)))) continue;
                crossings.push_back(
                    {x + rays_across * y, dot(weights, dvec3(a.z, b.z, c.z)) / whole, whole < 0 ? 1 : -1});
            }
        }
    }
    std::ranges::sort(crossings);
    return crossings;
}

std::optional<VolumeMoments> enclosed_moments(const Mesh& mesh) {
    const RayGrid grid(mesh);
    if (!(grid.cell.x * grid.cell.y > 0)) return std::nullopt;
    const std::vector<Crossing> crossings = find_crossings(mesh, grid);
    VolumeMoments sums;
    double rays = 0;
    double whole_rays = 0;
    for (auto first = crossings.begin(), end = first; first != crossings.end(); first = end, ++rays) {
        int winding = 0;
        for (; end != crossings.end() && end->ray == first->ray; ++end) winding += end->sign;
        if (winding != 0) continue;  // it has passed through a hole
        ++whole_rays;
        for (auto crossing = first; crossing + 1 != end; ++crossing) {
            winding += crossing->sign;
            if (winding == 0) continue;
            const double length = crossing[1].depth - crossing->depth;
            const dvec3 middle = grid.point_on(first->ray, crossing->depth + length / 2);
            sums.volume += length;
            sums.first += length * middle;
            sums.second += length * (outerProduct(middle, middle) +
                                     outerProduct(grid.axes[2], grid.axes[2]) * (squared(length) / 12));
        }
    }
    // The holes of a scan take fewer rays than this leaves, and the others stand in for them.
    constexpr double min_whole_fraction = 0.9;
    if (rays == 0 || whole_rays < min_whole_fraction * rays) return std::nullopt;
    const double area = grid.cell.x * grid.cell.y * rays / whole_rays;
    return VolumeMoments{sums.volume * area, sums.first * area, sums.second * area};
}

VolumeMoments field_moments(const DistanceField& field) {
    const Lattice& lattice = field.lattice;
    VolumeMoments sums;
    for (int index = 0; index < lattice.count(); ++index) {
        const double volume = saturate(0.5F - field.distances[index] / lattice.cell) * cubed<double>(lattice.cell);
        const dvec3 point = lattice.position_of(lattice.node_at(index));
        sums.volume += volume;
        sums.first += volume * point;
        sums.second += volume * outerProduct(point, point);
    }
    return sums;
}

}  // namespace

VolumeMoments moments_of(const Model& model) {
    // Of a cube around the model. A sheet with two faces in one place has only rounding errors between them.
    constexpr double min_volume_fraction = 1e-6;
    const std::optional<VolumeMoments> enclosed = enclosed_moments(model.mesh);
    return enclosed && enclosed->volume > min_volume_fraction * cubed<double>(model.box.longest_side())
               ? *enclosed
               : field_moments(model.field);
}

}  // namespace decant
