#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "apps/options.hpp"
#include "apps/window/panel.hpp"
#include "render/gl/objects.hpp"
#include "render/renderer.hpp"

namespace decant {
namespace {

/// Trades sharpness for frame rate: rays along a pixel's side.
class RayScale {
public:
    explicit RayScale(bool is_software) : level_(is_software ? 0 : levels.size() - 1) {}

    /// A still picture can afford a ray for every pixel.
    [[nodiscard]] float value(bool is_still) const { return std::max(levels[level_], is_still ? 1.0F : 0); }

    void adapt(double frame_seconds) {
        constexpr double slow_seconds = 1.0 / 28;
        constexpr double fast_seconds = 1.0 / 57;
        constexpr int frames_to_lower = 5;
        constexpr int frames_to_raise = 240;
        slow_frames_ = frame_seconds > slow_seconds ? slow_frames_ + 1 : 0;
        fast_frames_ = frame_seconds < fast_seconds ? fast_frames_ + 1 : 0;
        if (slow_frames_ > frames_to_lower && level_ > 0) {
            --level_;
            slow_frames_ = 0;
        } else if (fast_frames_ > frames_to_raise && level_ + 1 < levels.size()) {
            ++level_;
            fast_frames_ = 0;
        }
    }

private:
    static constexpr std::array<float, 5> levels = {0.5F, 0.7F, 1, 1.4F, 2};

    size_t level_;
    int slow_frames_ = 0;
    int fast_frames_ = 0;
};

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
    const bool is_software = gl::driver_is_software();
    Renderer renderer(scene, is_software ? Quality::fast() : Quality::fine());
    Sandbox sandbox(scene, surface_kind_named(options.surface), window.size());
    Panel panel{std::string(name_of(backend))};
    LiveSimulation simulation(scene, backend, sandbox.wishes());
    std::shared_ptr<const Snapshot> snapshot = simulation.exchange(sandbox.wishes());
    RayScale ray_scale(is_software);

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
            renderer.draw({snapshot->poses, snapshot->surfaces[pane].surface, view, sandbox.wireframe},
                          {pane * view.size.x, 0}, ray_scale.value(is_still));
        }
        window.end_frame();
        if (!is_still) ray_scale.adapt(stopwatch.seconds());
        if (options.report) report(scene, sandbox, *snapshot);
    }
    return 0;
}

}  // namespace decant
