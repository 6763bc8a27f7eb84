#include <fmt/format.h>

#include "apps/commands/memory.hpp"
#include "apps/commands/options.hpp"
#include "sim/core/column_grid.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/solids/mass.hpp"
#include "sim/sph/seeding.hpp"

namespace decant {

namespace {

/// Prints the liquid's size, and returns the number of its particles.
double describe_liquid(const Scene& scene) {
    if (scene.waves) {
        const ColumnGrid grid = columns_of(scene);
        fmt::print("  columns    {} by {} of {}, {:g} m apart\n", grid.size.x, grid.size.y, scene.liquid.preset,
                   grid.cell);
        return 0;
    }
    const size_t seeded = seed_particles(scene).size();
    const double emitted = emitted_particles(scene);
    std::string liquids = scene.liquid.preset;
    for (const NamedLiquid& liquid : scene.liquids) liquids += ", " + liquid.name;
    fmt::print("  particles  {} of {}, {:g} m apart\n", seeded, liquids, scene.liquid.spacing);
    if (emitted > 0) fmt::print("  emitted    {:.0f} more in {:g} s\n", emitted, scene.duration);
    return static_cast<double>(seeded) + emitted;
}

}  // namespace

int check_command(const CommonOptions& common) {
    const Backend backend = choose_backend(common.backend);
    const LoadedScene loaded = load_and_warn(common);
    const Scene scene = with_densities(loaded.scene);
    fmt::print("{} is valid\n", common.scene_or_default());
    foresee_memory(scene, backend);
    const double bytes = liquid_bytes(scene, backend, describe_liquid(scene));
    fmt::print("  memory     about {:.1f} MiB\n", bytes / (1 << 20));
    fmt::print("  bodies     {}\n  warnings   {}\n", scene.bodies.size(), loaded.warnings.size());
    return 0;
}

}  // namespace decant
