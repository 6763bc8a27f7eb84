#include <fmt/format.h>

#include "apps/commands/options.hpp"
#include "sim/core/column_grid.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"
#include "sim/solids/mass.hpp"
#include "sim/sph/seeding.hpp"

namespace decant {

namespace {

/// Prints the liquid's size, and returns the bytes that it needs.
double describe_particles(const Scene& scene, Backend backend) {
    constexpr size_t host_copy_bytes = 110;  // of the last frame, and of the one being written
    const size_t seeded = seed_particles(scene).size();
    double emitted = 0;
    for (const Emitter& emitter : scene.emitters)
        emitted += emitted_volume(emitter, scene.duration) / cubed<double>(scene.liquid.spacing);
    std::string liquids = scene.liquid.preset;
    for (const NamedLiquid& liquid : scene.liquids) liquids += ", " + liquid.name;
    fmt::print("  particles  {} of {}, {:g} m apart\n", seeded, liquids, scene.liquid.spacing);
    if (emitted > 0) fmt::print("  emitted    {:.0f} more in {:g} s\n", emitted, scene.duration);
    // Fractions, in the solver and on the host, and each particle's properties and interface.
    const size_t mixture_bytes =
        !has_several_liquids(scene) ? 0 : (liquid_count(scene) > fractions_per_array ? 164 : 100);
    return (static_cast<double>(seeded) + emitted) *
           static_cast<double>(bytes_per_particle(backend) + host_copy_bytes + mixture_bytes);
}

double describe_waves(const Scene& scene) {
    constexpr double column_bytes = 300;
    constexpr double sea_node_bytes = 150;
    const ColumnGrid grid = columns_of(scene);
    const int sea_side = scene.waves->ocean ? scene.waves->ocean->resolution : 0;
    fmt::print("  columns    {} by {} of {}, {:g} m apart\n", grid.size.x, grid.size.y, scene.liquid.preset, grid.cell);
    return grid.count() * column_bytes + squared(sea_side) * sea_node_bytes;
}

}  // namespace

int check_command(const CommonOptions& common) {
    const Backend backend = choose_backend(common.backend);
    const LoadedScene loaded = load_and_warn(common);
    const Scene scene = with_densities(loaded.scene);
    fmt::print("{} is valid\n", common.scene_or_default());
    const double bytes = scene.waves ? describe_waves(scene) : describe_particles(scene, backend);
    fmt::print("  memory     about {:.1f} MiB\n", bytes / (1 << 20));
    fmt::print("  bodies     {}\n  warnings   {}\n", scene.bodies.size(), loaded.warnings.size());
    return 0;
}

}  // namespace decant
