#include <fmt/format.h>
#include <sys/resource.h>

#include <nlohmann/json.hpp>

#include "apps/options.hpp"
#include "sim/compute/profile.hpp"
#include "sim/io/files.hpp"
#include "sim/simulation.hpp"

namespace decant {
namespace {

using Json = nlohmann::ordered_json;

Scene dam_break(int per_metre, double duration) {
    Scene scene;
    scene.duration = duration;
    scene.liquid.spacing = 1 / static_cast<float>(per_metre);
    scene.bodies.emplace_back().shape = {.type = ShapeType::tank, .size = {4, 3, 1}, .thickness = 0.08F, .base = 0.08F, .profile = {}};
    scene.blocks.push_back({{-2, 0, -0.5F}, {-1, 1, 0.5F}});
    return scene;
}

Json stages_of(const Profile& profile, double scale, std::string_view unit) {
    std::vector<std::pair<std::string_view, Profile::Stage>> stages(profile.stages().begin(), profile.stages().end());
    std::ranges::sort(stages, std::greater(), [](const auto& stage) { return stage.second.seconds; });
    Json figures = Json::object();
    for (const auto& [name, stage] : stages) {
        fmt::print("    {:<24}{:9.3f} {}\n", name, stage.seconds * scale, unit);
        figures[std::string(name)] = stage.seconds * scale;
    }
    return figures;
}

Json time_solver(const std::string& name, const Scene& scene, Backend backend) {
    constexpr double fps = 25;
    Simulation simulation(scene, backend);
    const Profile profile;
    const Stopwatch stopwatch;
    double iterations = 0;
    double particle_steps = 0;
    for (int frame = 1; frame <= scene.duration * fps; ++frame) {
        const Interval interval = simulation.advance_to(frame / fps);
        iterations += static_cast<double>(interval.iterations);
        particle_steps += static_cast<double>(interval.particle_steps);
    }
    const double seconds = stopwatch.seconds();
    const auto steps = static_cast<double>(simulation.totals().steps);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("{}: {} particles, {:.3f} s per simulated second, {} steps of {:.1f} iterations, peak {} MiB\n", name,
               simulation.totals().seeded, seconds / simulation.time(), steps, iterations / steps, usage.ru_maxrss / 1024);
    return {{"particles", simulation.totals().seeded},
            {"seconds_per_simulated_second", seconds / simulation.time()},
            {"steps", simulation.totals().steps},
            {"iterations_per_step", iterations / steps},
            {"peak_memory_mib", usage.ru_maxrss / 1024},
            {"stage_ns_per_particle_step", stages_of(profile, 1e9 / particle_steps, "ns per particle and step")}};
}

}  // namespace

int bench_command(const CommonOptions& common, const std::vector<std::string>& cases, const std::string& json_path) {
    const Backend backend = choose_backend(common.backend);
    const auto wanted = [&](std::string_view name) { return cases.empty() || std::ranges::count(cases, name) > 0; };
    fmt::print("{}: {}\n", name_of(backend), describe(backend));
    Json figures = {{"backend", name_of(backend)}, {"device", describe(backend)}};
    if (wanted("pour")) figures["pour"] = time_solver("pour", load_scene("pour").scene, backend);
    if (wanted("dam-10k")) figures["dam-10k"] = time_solver("dam-10k", dam_break(22, 2), backend);
    if (wanted("dam-64k")) figures["dam-64k"] = time_solver("dam-64k", dam_break(40, 1), backend);
    if (!json_path.empty()) write_file(json_path, figures.dump(2) + "\n");
    return 0;
}

}  // namespace decant
