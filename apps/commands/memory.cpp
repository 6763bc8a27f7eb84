#include "apps/commands/memory.hpp"

#include <fmt/format.h>

#include "sim/core/column_grid.hpp"
#include "sim/scene/geometry.hpp"

namespace decant {
namespace {

std::string current_advice = "decimate the scene's models, scale its pictures down, or raise liquid.spacing";

}  // namespace

void foresee_memory(const Scene& scene, Backend backend, std::optional<ivec2> picture_size) {
    constexpr double pixel_bytes = 200;
    constexpr double renderer_bytes = 400 << 20;
    const double spacing = scene.liquid.spacing;
    const double particles = expected_particles(scene);
    const double liquid = liquid_bytes(scene, backend, particles);
    const double pictures = picture_size ? renderer_bytes + pixel_bytes * picture_size->x * picture_size->y : 0;
    const MemoryLimit limit = memory_limit();
    if (picture_size && pictures > liquid) {
        current_advice = fmt::format("pictures of {}x{} need about {}; lower --size, or make no pictures",
                                     picture_size->x, picture_size->y, size_text(pictures));
    } else {
        const double fitting = spacing * std::pow(2 * liquid / limit.bytes, scene.waves ? 1 / 2.0 : 1 / 3.0);
        current_advice = fmt::format("{} need about {}; raise liquid.spacing{}",
                                     scene.waves ? fmt::format("{} columns", columns_of(scene).count())
                                                 : fmt::format("{:.0f} particles", particles),
                                     size_text(liquid),
                                     fitting > spacing ? fmt::format(" to {:.2g} m", fitting) : ", or lower --threads");
    }
    if (backend != Backend::cuda && liquid + pictures > limit.bytes) {
        fmt::print(stderr, "decant: warning: memory may run out, since {} {}: {}\n", limit.source,
                   size_text(limit.bytes), current_advice);
    }
}

void set_memory_advice(std::string advice) { current_advice = std::move(advice); }

std::string out_of_memory_message() {
    const MemoryLimit limit = memory_limit();
    return fmt::format("out of memory, of which {} {}: {}", limit.source, size_text(limit.bytes), current_advice);
}

}  // namespace decant
