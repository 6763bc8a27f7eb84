#include "surface/simulated.hpp"

#include "surface/height_field/wave_mesh.hpp"

namespace decant {

Surface surface_of(const Simulation& simulation, SurfaceBuilder& builder, const View& view,
                   const SurfaceSettings& settings, bool meshes_waves) {
    Surface surface;
    std::shared_ptr<const WaterField> water = simulation.water();
    if (!water) {
        surface = builder.build({simulation.view(), simulation.solids(), up_in(simulation.scene()), view, settings});
    } else if (meshes_waves) {
        surface = wave_mesh(*water);
    }
    surface.water = std::move(water);
    surface.whitewater = simulation.whitewater();
    return surface;
}

}  // namespace decant
