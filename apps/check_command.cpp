#include <fmt/format.h>

#include "apps/options.hpp"
#include "sim/sph/seeding.hpp"

namespace decant {

int check_command(const CommonOptions& common) {
    constexpr size_t host_copy_bytes = 110;  // of the last frame, and of the one being written
    const auto particle_bytes =
        static_cast<double>(bytes_per_particle(choose_backend(common.backend)) + host_copy_bytes);
    const LoadedScene loaded = load_and_warn(common);
    const Scene& scene = loaded.scene;
    const size_t seeded = seed_particles(scene).size();
    double emitted = 0;
    for (const Emitter& emitter : scene.emitters) {
        emitted += emitter.flow * std::max(0.0, std::min(emitter.stop, scene.duration) - emitter.start) /
                   cubed<double>(scene.liquid.spacing);
    }
    fmt::print("{} is valid\n", common.scene_or_default());
    fmt::print("  particles  {} of {}, {:g} m apart\n", seeded, scene.liquid.preset, scene.liquid.spacing);
    if (emitted > 0) fmt::print("  emitted    {:.0f} more in {:g} s\n", emitted, scene.duration);
    fmt::print("  memory     about {:.1f} MiB\n", (static_cast<double>(seeded) + emitted) * particle_bytes / (1 << 20));
    fmt::print("  bodies     {}\n  warnings   {}\n", scene.bodies.size(), loaded.warnings.size());
    return 0;
}

}  // namespace decant
