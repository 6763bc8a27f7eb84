#include "apps/commands/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

#include <filesystem>
#include <fstream>

#include "sim/core/column_grid.hpp"
#include "sim/particles/fractions.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/sources.hpp"

namespace decant {
namespace {

std::string current_advice = "decimate the scene's models, scale its pictures down, or raise liquid.spacing";

struct MemoryLimit {
    double bytes;
    const char* source;
};

/// The lowest limit of the control groups that this process is in, of version 1 or 2.
double control_group_limit_bytes() {
    double lowest = std::numeric_limits<double>::infinity();
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool is_unified = line.starts_with("0::");
        if (!is_unified && line.find(":memory:") == std::string::npos) continue;
        const std::filesystem::path root = is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
        for (std::filesystem::path group = line.substr(line.find('/') + 1);; group = group.parent_path()) {
            std::ifstream limit(root / group / (is_unified ? "memory.max" : "memory.limit_in_bytes"));
            if (double bytes = 0; limit >> bytes) lowest = std::min(lowest, bytes);
            if (!group.has_relative_path()) break;
        }
    }
    return lowest;
}

MemoryLimit memory_limit() {
    struct sysinfo machine {};
    sysinfo(&machine);
    rlimit address_space{};
    getrlimit(RLIMIT_AS, &address_space);
    return std::ranges::min(
        {MemoryLimit{static_cast<double>(machine.totalram + machine.totalswap) * machine.mem_unit, "this machine has"},
         MemoryLimit{control_group_limit_bytes(), "this container or job allows"},
         MemoryLimit{static_cast<double>(address_space.rlim_cur), "ulimit -v allows"}},
        {}, &MemoryLimit::bytes);
}

std::string size_text(double bytes) {
    constexpr double mebibyte = 1 << 20;
    return bytes < 1024 * mebibyte ? fmt::format("{:.0f} MiB", std::ceil(bytes / mebibyte))
                                   : fmt::format("{:.1f} GiB", bytes / 1024 / mebibyte);
}

}  // namespace

double emitted_particles(const Scene& scene) {
    double volume_m3 = 0;
    for (const Emitter& emitter : scene.emitters) volume_m3 += emitted_volume(emitter, scene.duration);
    return volume_m3 / cubed<double>(scene.liquid.spacing);
}

double liquid_bytes(const Scene& scene, Backend backend, double particles) {
    if (scene.waves) {
        constexpr double column_bytes = 300;
        constexpr double sea_node_bytes = 150;
        const int sea_side = scene.waves->ocean ? scene.waves->ocean->resolution : 0;
        return columns_of(scene).count() * column_bytes + squared(sea_side) * sea_node_bytes;
    }
    constexpr size_t host_copy_bytes = 110;  // of the last frame, and of the one being written
    // Fractions, in the solver and on the host, and each particle's properties and interface.
    const size_t mixture_bytes =
        !has_several_liquids(scene) ? 0 : (liquid_count(scene) > fractions_per_array ? 164 : 100);
    return particles * static_cast<double>(bytes_per_particle(backend) + host_copy_bytes + mixture_bytes);
}

void foresee_memory(const Scene& scene, Backend backend, std::optional<ivec2> picture_size) {
    constexpr double pixel_bytes = 200;
    constexpr double renderer_bytes = 400 << 20;
    const double spacing = scene.liquid.spacing;
    // Drains may take what the taps give.
    const double particles =
        liquid_volume_at_start(scene) / cubed(spacing) + (scene.drains.empty() ? emitted_particles(scene) : 0);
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
