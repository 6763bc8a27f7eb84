#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/options.hpp"
#include "apps/window/painter.hpp"
#include "apps/window/panel.hpp"

namespace decant {
namespace {

void report(const Scene& scene, const Sandbox& sandbox, const Snapshot& snapshot) {
    nlohmann::json line = {{"time", snapshot.time}, {"paused", sandbox.is_paused}, {"particles", snapshot.particles}};
    for (const BuiltSurface& built : snapshot.surfaces) {
        line["triangles"][std::string(surface_kind_names[static_cast<size_t>(built.kind)])] =
            built.surface.mesh.triangles.size();
    }
    for (size_t index = 0; index < scene.bodies.size(); ++index) {
        const Pose& pose = snapshot.poses[index];
        const vec3 pixel = sandbox.view().project(pose.to_world(local_box(scene.bodies[index].shape).centre()));
        line["bodies"][scene.bodies[index].name] = {
            {"volume", snapshot.volumes[index]},
            {"pixel", {pixel.x, static_cast<float>(sandbox.window_size.y) - pixel.y}}};
    }
    fmt::print("{}\n", line.dump());
    std::fflush(stdout);
}

}  // namespace

int view_command(const CommonOptions& common, const ViewOptions& options) {
    const Scene scene = load_and_warn(common).scene;
    const Backend backend = choose_backend(common.backend);
    Window window(parse_size(options.size), "Decant");
    Painter painter(scene, options.renderer == "raytrace");
    Sandbox sandbox(scene, surface_kind_named(options.surface), window.size());
    Panel panel{std::string(name_of(backend))};
    LiveSimulation simulation(scene, backend, sandbox.wishes());
    std::shared_ptr<const Snapshot> snapshot = simulation.exchange(sandbox.wishes());

    while (window.is_open() && !sandbox.wants_to_quit) {
        const Stopwatch stopwatch;
        const std::vector<Event> events = window.begin_frame();
        sandbox.window_size = max(window.size(), 1);
        for (const Event& event : events) {
            if (!panel.takes(event)) sandbox.handle(event, snapshot->poses);
        }
        panel.draw(sandbox, *snapshot);
        snapshot = simulation.exchange(sandbox.wishes());

        const View view = sandbox.view();
        const bool is_still = sandbox.is_paused && events.empty();
        for (int pane = 0; pane < std::ssize(snapshot->surfaces); ++pane) {
            painter.draw({snapshot->poses, snapshot->surfaces[pane].surface, view, sandbox.wireframe},
                         {pane * view.size.x, 0}, is_still);
        }
        window.end_frame();
        if (!is_still) painter.adapt(stopwatch.seconds());
        if (options.report) report(scene, sandbox, *snapshot);
    }
    return 0;
}

}  // namespace decant
