#include <fmt/format.h>

#include "apps/commands/options.hpp"
#include "render/raster/gl/headless_context.hpp"
#include "render/raster/gl/objects.hpp"
#include "sim/compute/backend.hpp"

namespace decant {

int info_command() {
    fmt::print("Decant {}\n", DECANT_VERSION);
    for (const Backend backend : {Backend::cuda, Backend::cpu, Backend::emulated}) {
        const auto problem = why_unavailable(backend);
        fmt::print("  {:<10}{}\n", name_of(backend), problem ? "unavailable: " + *problem : describe(backend));
    }
    fmt::print("  {:<10}{}\n", "auto", name_of(choose_backend("auto")));
    try {
        const gl::HeadlessContext context;
        fmt::print("  {:<10}{}\n", "OpenGL", gl::driver_name());
    } catch (const std::runtime_error& error) {
        fmt::print("  {:<10}unavailable: {}\n", "OpenGL", error.what());
    }
    fmt::print("  {:<10}{}\n", "scenes", fmt::join(bundled_scene_names(), ", "));
    return 0;
}

}  // namespace decant
