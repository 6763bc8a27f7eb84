#include "surface/marching_cubes/tiles.hpp"

#include <map>

#include "sim/state/origin.hpp"
#include "surface/mixture/family_meshes.hpp"

namespace decant {

Surface build_in_tiles(const SurfaceInput& input, const Particles& particles,
                       const std::function<Surface(const SurfaceInput&)>& build) {
    const double cell_m = input.settings.cell_size * input.particles.spacing;
    const auto position_of = [&](size_t k) { return dvec3(particles.positions[k].position); };
    // The tiles are laid around a particle, so that their borders are unlikely to cut any liquid.
    std::map<std::array<double, 3>, std::vector<size_t>> tiles;
    for (size_t k = 0; k < particles.size(); ++k) {
        const dvec3 tile = round((position_of(k) - position_of(particles.size() / 2)) / (tile_cells * cell_m));
        if (std::isfinite(length(tile))) tiles[{tile.x, tile.y, tile.z}].push_back(k);
    }
    Surface whole;
    std::vector<Mesh> meshes(1);
    for (const auto& [tile, members] : tiles) {
        // It is a whole number of cells, so that the grid does not move between frames.
        const dvec3 origin = round(position_of(members.front()) / cell_m) * cell_m;
        Particles near;
        for (const size_t k : members) {
            near.positions.push_back({.position = position_of(k) - origin, .pressure = 0});
            if (input.settings.velocities) near.velocities.push_back(particles.velocities[k]);
        }
        SolidSet solids = input.solids;
        translate(solids, -origin);
        SurfaceInput part{.particles = view_of(near, input.particles.spacing),
                          .solids = solids,
                          .settings = input.settings,
                          .meniscus = input.meniscus};
        part.settings.stays_on_device = false;
        Surface surface = build(part);
        for (vec3& position : surface.mesh.positions) position = dvec3(position) + origin;
        whole.wetted.insert(whole.wetted.end(), surface.wetted.begin(), surface.wetted.end());
        meshes.push_back(std::move(surface.mesh));
    }
    whole.mesh = joined(meshes);
    return whole;
}

}  // namespace decant
