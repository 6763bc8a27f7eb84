#include "sim/solids/device_solids.hpp"
#include "surface/marching_cubes/fairing.hpp"
#include "surface/marching_cubes/splatting.hpp"
#include "surface/marching_cubes/tiles.hpp"
#include "surface/marching_cubes/volume_correction.hpp"

namespace decant::DECANT_TARGET {
namespace {

class MarchingCubes final : public SurfaceBuilder {
public:
    Surface build(const SurfaceInput& input) override {
        if (input.particles.count == 0) return {};
        Surface surface = build_near_origin(input);
        const float cell_size = input.settings.cell_size * input.particles.spacing;
        const Box grid = Box{}.grown(tile_cells * cell_size);
        if (splatter_.box().is_empty() || (grid.contains(splatter_.box().min) && grid.contains(splatter_.box().max)))
            return surface;

        const ParticleView view = particles_.receive(input.particles);
        Particles particles;
        particles.positions = download(view.positions, view.count);
        if (input.settings.velocities) particles.velocities = download(view.velocities, view.count);
        return build_in_tiles(input, particles, [this](const SurfaceInput& tile) { return build_near_origin(tile); });
    }

private:
    Surface build_near_origin(const SurfaceInput& input) {
        const Solids solids = solids_.upload(input.solids);
        const MacGrid grid =
            splatter_.splat(particles_.receive(input.particles), solids, input.settings, input.meniscus);
        const Extractor::Result extracted = extractor_.extract(grid, solids, mesh_, velocities_);
        fairing_.apply(extracted, solids, input.meniscus, grid.cell_size, input.settings.smoothing_iterations);
        volume_correction_.apply(extracted, input.particles, grid.cell_size);
        Surface surface = mesh_.finish(input.settings);
        surface.mesh.velocities = velocities_.to_host(velocities_.size());
        return surface;
    }

    DeviceParticles particles_;
    DeviceSolids solids_;
    Splatter splatter_;
    Extractor extractor_;
    Fairing fairing_;
    VolumeCorrection volume_correction_;
    DeviceMesh mesh_;
    Buffer<vec3> velocities_;
};

}  // namespace

std::unique_ptr<SurfaceBuilder> make_marching_cubes() { return std::make_unique<MarchingCubes>(); }

}  // namespace decant::DECANT_TARGET
