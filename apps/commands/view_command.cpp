#include <fmt/format.h>

#include "apps/commands/memory.hpp"
#include "apps/commands/options.hpp"
#include "apps/window/live_simulation.hpp"
#include "apps/window/panels/dialogs.hpp"
#include "apps/window/panels/overlays.hpp"
#include "apps/window/panels/plots.hpp"
#include "apps/window/panels/side_panel.hpp"
#include "apps/window/report.hpp"
#include "apps/window/rest_detector.hpp"
#include "apps/window/viewport.hpp"

namespace decant {
namespace {

Viewport::FrameKind frame_kind(const Sandbox& sandbox, bool is_captured, bool is_at_rest) {
    using enum Viewport::FrameKind;
    if (is_captured) return sandbox.capture.is_filming() ? still : photo;
    if (sandbox.side_by_side) return is_at_rest ? still : side_by_side;
    return is_at_rest ? at_rest : moving;
}

size_t detail_level(const std::string& name, Backend backend) {
    if (name.empty()) return detail_level(backend == Backend::cuda ? "finest" : "scene", backend);
    return std::ranges::find(detail_names, name) - detail_names.begin();
}

}  // namespace

int view_command(const CommonOptions& common, const ViewOptions& options) {
    const BackendChoice backend = choose_backend(common.backend);
    Sandbox sandbox(Document(common.scene_or_default(), common.overrides, common.obstacles),
                    detail_level(options.detail, backend), surface_kind_named(options.surface),
                    parse_size(options.size));
    sandbox.uses_path_tracer = options.renderer == "raytrace";
    sandbox.prefers_sharpness = options.sharp;
    if (sandbox.notice) fmt::print(stderr, "{}\n", sandbox.notice->text);
    foresee_memory(*sandbox.scene(), backend, sandbox.window_size);
    LiveSimulation simulation(backend, sandbox.input());
    Window window(sandbox.window_size, "Decant");
    Viewport viewport(sandbox.uses_path_tracer);
    Controls controls(sandbox);
    SidePanel panel(sandbox);
    Dialogs dialogs(sandbox);
    Plots plots;
    RestDetector rest;
    Stopwatch since_activity;

    for (double drawing_seconds = 0; !sandbox.wants_to_quit;) {
        // An idle window still shows its clock, and notices files that change.
        constexpr double seconds_to_idle = 1;
        constexpr double idle_frame_seconds = 0.25;
        const Stopwatch frame_watch;
        const std::vector<Event> events =
            window.begin_frame(since_activity.seconds() > seconds_to_idle ? idle_frame_seconds : 0);
        sandbox.window_size = window.size();
        sandbox.observe(simulation.latest());
        for (const Event& event : events) {
            if (!is_for_panels(sandbox, event)) controls.queue(event);
        }
        controls.handle_events();
        panel.draw();
        plots.draw(sandbox, drawing_seconds);
        draw_overlays(sandbox, controls);
        dialogs.draw();
        const bool is_captured = sandbox.capture.plan(*sandbox.snapshot, sandbox.speed);
        SimulationInput input = sandbox.input();
        input.yields_cpu = viewport.needs_more_cpu() && sandbox.snapshot->backend != Backend::cuda;
        simulation.submit(input);

        const Stopwatch drawing_watch;
        const bool is_at_rest = rest.is_at_rest(
            sandbox, std::ranges::any_of(events, [](const Event& event) { return event.kind != Event::Kind::move; }));
        sandbox.attempt([&] {
            viewport.draw({sandbox.snapshot, sandbox.poses(), sandbox.view(), sandbox.wireframe},
                          sandbox.side_by_side ? 2 : 1, frame_kind(sandbox, is_captured, is_at_rest), is_captured);
            if (const auto file = sandbox.capture.save(sandbox.window_size)) sandbox.notify("Saved " + file->string());
        });
        sandbox.picture_is_behind = viewport.is_behind();
        window.end_frame();
        drawing_seconds = drawing_watch.seconds();
        if (!is_captured && !is_at_rest && !viewport.is_preparing())
            viewport.adapt(frame_watch.seconds(), sandbox.prefers_sharpness);
        // A software driver does not wait for the display, and would spin on a finished picture, or slow the compiler.
        if (is_at_rest && (viewport.is_refined() || viewport.is_preparing())) {
            const double idle_seconds = viewport.is_refined() ? 1.0 / 60 : 1.0 / 12;
            std::this_thread::sleep_for(std::chrono::duration<double>(idle_seconds - frame_watch.seconds()));
        }
        const bool is_still = is_at_rest && (sandbox.is_paused || sandbox.snapshot->is_asleep);
        if (!events.empty() || !is_still || is_captured || !viewport.is_finished()) since_activity = {};
        const Document& document = sandbox.document();
        window.set_title(fmt::format("{}{} - Decant", std::filesystem::path(document.source()).filename().string(),
                                     document.has_unsaved_edits() ? " *" : ""));
        if (options.report)
            report(sandbox, {dialogs.takes_text(), dialogs.entries(), panel.fits()}, viewport.is_refined());
    }
    return 0;
}

}  // namespace decant
