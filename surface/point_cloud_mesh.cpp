#include "surface/point_cloud_mesh.hpp"

namespace decant {
namespace {

dvec3 median_of(std::vector<dvec3> points) {
    dvec3 median(0);
    for (int axis = 0; axis < 3 && !points.empty(); ++axis) {
        const auto middle = points.begin() + std::ssize(points) / 2;
        std::ranges::nth_element(points, middle, {}, [axis](const dvec3& point) { return point[axis]; });
        median[axis] = (*middle)[axis];
    }
    return median;
}

}  // namespace

Mesh point_cloud_mesh(const PointCloud& cloud, float spacing, const SurfaceSettings& settings,
                      SurfaceBuilder& builder) {
    // Floats lose precision far from the origin. The shift is a whole number of cells, so the grid does not move
    // between frames.
    const double stride = 4096.0 * settings.cell_size * spacing;
    const dvec3 origin = round(median_of(cloud.positions) / stride) * stride;
    Particles particles;
    for (size_t k = 0; k < cloud.positions.size(); ++k) {
        particles.add(cloud.positions[k] - origin, settings.velocities ? cloud.velocities[k] : dvec3(0), k);
    }
    const SolidSet no_solids;
    Mesh mesh =
        builder.build({.particles = view_of(particles, spacing), .solids = no_solids, .settings = settings}).mesh;
    for (vec3& position : mesh.positions) position = dvec3(position) + origin;
    return mesh;
}

}  // namespace decant
