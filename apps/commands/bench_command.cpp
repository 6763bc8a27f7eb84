#include <fmt/format.h>
#include <sys/resource.h>

#include <nlohmann/json.hpp>

#include "apps/commands/options.hpp"
#include "render/output/similarity.hpp"
#include "render/raster/gl/headless_context.hpp"
#include "render/raster/gl/objects.hpp"
#include "render/raster/renderer.hpp"
#include "sim/compute/profile.hpp"
#include "sim/files/io/files.hpp"
#include "sim/scene/parameters.hpp"
#include "sim/scene/presets.hpp"
#include "surface/simulated.hpp"

namespace decant {
namespace {

using Json = nlohmann::ordered_json;

Scene dam_break(int per_metre, double duration) {
    Scene scene;
    scene.duration = duration;
    scene.liquid.spacing = 1 / static_cast<float>(per_metre);
    scene.bodies.emplace_back().shape = {
        .type = ShapeType::tank, .size = {4, 3, 1}, .thickness = 0.08F, .base = 0.08F, .profile = {}};
    scene.blocks.push_back({Box{{-2, 0, -0.5F}, {-1, 1, 0.5F}}});
    return scene;
}

/// The same dam in layers of brine, water and oil.
Scene layered_dam_break(int per_metre, double duration) {
    Scene scene = dam_break(per_metre, duration);
    scene.liquids = {{Liquid{.density = 1200}, "brine"}, {liquid_preset("oil", scene.liquid.spacing), "oil"}};
    const Box dam = scene.blocks[0];
    scene.blocks.clear();
    for (const auto& [liquid, top_m] : {std::pair("brine", 0.3F), {main_liquid_name, 0.7F}, {"oil", 1.0F}})
        scene.blocks.push_back({Box{dam.min, {dam.max.x, top_m, dam.max.z}}, liquid});
    return scene;
}

/// SPHERIC's test 2, a dam break on a box (Kleefsman et al. 2005), at the spacing for which other codes publish times.
Scene spheric_test_2() {
    return parse_scene(R"({"version": 1, "duration": 4, "liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [3.22, 1, 1], "lid": true}, "position": [1.61, 0, 0]},
        {"shape": {"type": "box", "size": [0.161, 0.161, 0.403]}, "position": [0.744, 0.0805, 0]}],
        "blocks": [{"min": [1.992, 0, -0.5], "max": [3.22, 0.55, 0.5]}]})")
        .scene;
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

struct SolverRun {
    double seconds = 0;
    double simulated_seconds = 0;
    double iterations = 0;
    double particle_steps = 0;
    Totals totals;

    /// Seeding is not timed, and comes before `profile` starts.
    SolverRun(const Scene& scene, Backend backend, std::optional<Profile>* profile = nullptr) {
        constexpr double fps = 25;
        Simulation simulation(scene, backend);
        if (profile != nullptr) profile->emplace();
        const Stopwatch stopwatch;
        for (int frame = 1; frame <= std::lround(scene.duration * fps); ++frame) {
            const AdvanceResult result = simulation.advance_to(frame / fps);
            iterations += static_cast<double>(result.iterations);
            particle_steps += static_cast<double>(result.particle_steps);
        }
        seconds = stopwatch.seconds();
        simulated_seconds = simulation.time();
        totals = simulation.totals();
    }
};

/// The stages are timed in a second run, since a profile turns a GPU's graphs off and waits for every kernel.
Json time_solver(const std::string& name, const Scene& scene, Backend backend) {
    const SolverRun run(scene, backend);
    const auto steps = static_cast<double>(run.totals.steps);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("{}: {} particles, {:.3f} s per simulated second, {} steps of {:.1f} iterations, peak {} MiB\n", name,
               run.totals.seeded, run.seconds / run.simulated_seconds, steps, run.iterations / steps,
               usage.ru_maxrss / 1024);
    std::optional<Profile> profile;
    const SolverRun profiled(scene, backend, &profile);
    double iteration_seconds = 0;
    for (const char* stage : {"apply pressure", "update pressure"})
        iteration_seconds += profile->stages().at(stage).seconds;
    return {
        {"particles", run.totals.seeded},
        {"seconds_per_simulated_second", run.seconds / run.simulated_seconds},
        {"steps", run.totals.steps},
        {"iterations_per_step", run.iterations / steps},
        {"ns_per_particle_iteration", 1e9 * iteration_seconds / (run.particle_steps * run.iterations / steps)},
        {"peak_memory_mib", usage.ru_maxrss / 1024},
        {"stage_ns_per_particle_step", stages_of(*profile, 1e9 / profiled.particle_steps, "ns per particle and step")}};
}

constexpr Sampling software_window_sampling{0.25F, true};

/// States of the pour, from a full glass to a full basin.
struct PourStates {
    Scene scene = load_scene("pour").scene;
    View view{scene_camera(scene), {1280, 720}};
    std::vector<std::unique_ptr<Simulation>> simulations;

    explicit PourStates(Backend backend) {
        Simulation simulation(scene, backend);
        for (const double time : {0.5, 1.5, 2.5, 3.5, 4.5}) {
            simulation.advance_to(time);
            simulations.push_back(std::make_unique<Simulation>(scene, backend, simulation.state()));
        }
    }

    [[nodiscard]] SurfaceInput input(const Simulation& state) const { return surface_input(state, view); }
};

/// Times `work(state)` after one warm-up round. Its stages are timed in as many rounds again.
Json time_frames(std::string_view name, size_t states, int rounds, const std::function<void(size_t)>& work) {
    const auto round = [&] {
        for (size_t state = 0; state < states; ++state) work(state);
    };
    round();
    const Stopwatch stopwatch;
    for (int count = 0; count < rounds; ++count) round();
    const double to_ms = 1e3 / rounds / static_cast<double>(states);
    const double ms = stopwatch.seconds() * to_ms;
    fmt::print("{}: {:.2f} ms a frame\n", name, ms);
    const Profile profile;
    for (int count = 0; count < rounds; ++count) round();
    return {{"ms_per_frame", ms}, {"stage_ms", stages_of(profile, to_ms, "ms")}};
}

Json time_builders(const PourStates& states, Backend backend) {
    Json figures;
    for (const std::string_view name : surface_kind_names) {
        const auto builder = make_surface_builder(surface_kind_named(name), backend);
        figures[std::string(name)] = time_frames(name, states.simulations.size(), 60, [&](size_t k) {
            builder->build(states.input(*states.simulations[k]));
        });
    }
    return figures;
}

/// The pour as a software window draws it, from rest to mid-pour at 25 frames a second.
Json time_window(const PourStates& states, Backend backend, SurfaceBuilder& builder) {
    constexpr int frames = 72;
    const View& view = states.view;
    Simulation simulation(states.scene, backend);
    Renderer renderer(states.scene, Quality::fast());
    Sampling sampling = software_window_sampling;
    sampling.history = Sampling::History::moving;
    std::vector<std::pair<std::vector<Pose>, Surface>> moments;
    for (int frame = 0; frame <= frames; ++frame) {
        simulation.advance_to(frame / 25.0);
        moments.emplace_back(simulation.poses(), builder.build(states.input(simulation)));
    }
    const auto draw = [&](size_t k) { return renderer.render({moments[k].first, moments[k].second, view}, sampling); };
    const auto refine = [&] {
        sampling.history = Sampling::History::moving;
        draw(0);
        const Stopwatch stopwatch;
        sampling.history = Sampling::History::at_rest;
        while (!renderer.is_refined()) draw(0);
        sampling.history = Sampling::History::moving;
        return stopwatch.seconds();
    };
    Image shown;
    Json figures = time_frames("the window's pour", moments.size(), 1, [&](size_t k) { shown = draw(k); });
    refine();  // compiles the fine shaders
    const double refine_seconds = refine();
    for (size_t k = 0; k < moments.size(); ++k) shown = draw(k);

    const Surface surface = builder.build(surface_input(simulation, view, SurfaceSettings::fine(false)));
    const Image fine = Renderer(states.scene, Quality::fine()).render({moments.back().first, surface, view}, {2});
    Box seen = Box::empty();
    for (size_t body = 0; body < states.scene.bodies.size(); ++body) {
        const Shape& shape = states.scene.bodies[body].shape;
        for (int corner = 0; holds_liquid(shape) && corner < 8; ++corner) {
            const vec3 pixel = view.project(moments.back().first[body].to_world(local_box(shape).corner(corner)));
            seen = seen.including({pixel.x, static_cast<float>(view.size.y) - pixel.y, 0});
        }
    }
    const double similarity = structural_similarity(shown, fine, ivec2(seen.min), ivec2(seen.max));
    fmt::print("    SSIM {:.3f} in mid-pour, around glass and basin; refined at rest in {:.2f} s\n", similarity,
               refine_seconds);
    // No reuse of earlier frames could do better than drawing all of this one with the window's mesh and optics.
    const Image whole = renderer.render({moments.back().first, moments.back().second, view}, {2});
    const double best_similarity = structural_similarity(whole, fine, ivec2(seen.min), ivec2(seen.max));
    fmt::print("    SSIM {:.3f} with four rays for each pixel\n", best_similarity);
    figures["ssim"] = similarity;
    figures["ssim_supersampled"] = best_similarity;
    figures["refine_seconds"] = refine_seconds;
    return figures;
}

Json time_renderer(const PourStates& states, Backend backend) {
    const gl::HeadlessContext context;
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, backend);
    std::vector<Surface> surfaces;
    for (const auto& state : states.simulations) surfaces.push_back(builder->build(states.input(*state)));
    Json figures = {{"driver", gl::driver_name()}};
    for (const auto& [name, quality, sampling] :
         {std::tuple("fast, interlaced", Quality::fast(), software_window_sampling),
          std::tuple("fast, half scale", Quality::fast(), Sampling{0.5F}),
          std::tuple("fine", Quality::fine(), Sampling{1})}) {
        Renderer renderer(states.scene, quality);
        figures[name] = time_frames(name, states.simulations.size(), 2, [&, sampling = sampling](size_t k) {
            renderer.render({states.simulations[k]->poses(), surfaces[k], states.view}, sampling);
        });
    }
    figures["window"] = time_window(states, backend, *builder);
    return figures;
}

/// The scene after one second, drawn by each method of refraction that works on a mesh.
Json time_refraction(const std::string& scene_name, Backend backend) {
    Simulation simulation(load_scene(scene_name).scene, backend);
    simulation.advance_to(1);
    const View view(scene_camera(simulation.scene()), {1280, 720});
    const Surface surface =
        surface_of(simulation, *make_surface_builder(SurfaceKind::marching_cubes, backend), view, {}, false);
    const std::vector<Pose> poses = simulation.poses();
    const gl::HeadlessContext context;
    Json figures;
    for (const Refraction refraction : {Refraction::virtual_eye, Refraction::screen_offset, Refraction::traced}) {
        const std::string method(names_of(refraction)[static_cast<size_t>(refraction)]);
        Scene scene = simulation.scene();
        scene.render.refraction = refraction;
        for (const auto& [name, quality] : {std::pair("draft", Quality::fast()), std::pair("fine", Quality::fine())}) {
            Renderer renderer(scene, quality);
            const auto draw = [&](size_t) { renderer.render({poses, surface, view}, {1}); };
            draw(0);  // a software driver compiles some shaders again for the second frame
            figures[method][name] = time_frames(fmt::format("{}, {}", method, name), 1, 4, draw);
        }
    }
    return figures;
}

/// Steps of 1/30 s, once the water is in full flow.
Json time_water(std::string_view name, Simulation& simulation) {
    simulation.advance_to(simulation.scene().duration / 2);
    Json figures = time_frames(name, 1, 120, [&](size_t) { simulation.advance_to(simulation.time() + 1.0 / 30); });
    figures["whitewater"] = simulation.whitewater().size();
    fmt::print("    {} particles of whitewater\n", simulation.whitewater().size());
    return figures;
}

Json time_waves(Backend backend) {
    Scene open_sea = load_scene("ocean", {"waves.size=[1,1]", "bodies=[]"}).scene;
    Simulation sea(std::move(open_sea), backend);
    Json figures = {{"ocean-256", time_water("a 256 by 256 ocean", sea)}};
    const gl::HeadlessContext context;
    const auto builder = make_surface_builder(SurfaceKind::marching_cubes, backend);
    for (const std::string name : {"ocean", "underwater", "shore", "pond", "river", "sparkling"}) {
        Simulation simulation(load_scene(name).scene, backend);
        const Scene& scene = simulation.scene();
        figures[name]["step"] = time_water(name + ", 1/30 s", simulation);
        const View view(scene_camera(scene), {1280, 720});
        Renderer renderer(scene, Quality::fast());
        figures[name]["draw"] = time_frames(name + ", drawn as in a software window", 1, 8, [&](size_t) {
            renderer.render({simulation.poses(), surface_of(simulation, *builder, view, {}, false), view},
                            software_window_sampling);
        });
    }
    return figures;
}

}  // namespace

int bench_command(const CommonOptions& common, const std::vector<std::string>& cases, const std::string& scene,
                  const std::string& json_path) {
    const Backend backend = choose_backend(common.backend);
    const auto wanted = [&](std::string_view name) { return cases.empty() || std::ranges::count(cases, name) > 0; };
    fmt::print("{}: {}\n", name_of(backend), describe(backend));
    Json figures = {{"backend", name_of(backend)}, {"device", describe(backend)}};
    if (wanted("pour")) figures["pour"] = time_solver("pour", load_scene("pour").scene, backend);
    if (wanted("bottle")) figures["bottle"] = time_solver("bottle", load_scene("bottle").scene, backend);
    if (wanted("dam-10k")) figures["dam-10k"] = time_solver("dam-10k", dam_break(22, 2), backend);
    if (wanted("dam-64k")) figures["dam-64k"] = time_solver("dam-64k", dam_break(40, 1), backend);
    if (wanted("layers-64k")) figures["layers-64k"] = time_solver("layers-64k", layered_dam_break(40, 1), backend);
    for (const auto& [name, per_metre, seconds] : {std::tuple("dam-640k", 86, 0.08), std::tuple("dam-1m", 100, 0.04)}) {
        if (!cases.empty() && wanted(name)) figures[name] = time_solver(name, dam_break(per_metre, seconds), backend);
    }
    if (!cases.empty() && wanted("spheric-2"))
        figures["spheric-2"] = time_solver("spheric-2", spheric_test_2(), backend);
    if (wanted("surfaces") || wanted("render")) {
        const PourStates states(backend);
        if (wanted("surfaces")) figures["surfaces"] = time_builders(states, backend);
        if (wanted("render")) figures["render"] = time_renderer(states, backend);
    }
    if (wanted("refraction")) figures["refraction"] = time_refraction(scene, backend);
    if (wanted("waves")) figures["waves"] = time_waves(backend);
    if (!json_path.empty()) write_file(json_path, figures.dump(2) + "\n");
    return 0;
}

}  // namespace decant
