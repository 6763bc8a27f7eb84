#include "apps/window/sandbox.hpp"

#include <fmt/format.h>

#include "apps/window/placement.hpp"
#include "render/raster/renderer.hpp"

namespace decant {

Sandbox::Sandbox(Document document, size_t first_detail, SurfaceKind first_surface, ivec2 size)
    : window_size(size),
      camera(scene_camera(*document.scene())),
      surface(first_surface),
      second_surface(first_surface == SurfaceKind::screen_space ? SurfaceKind::marching_cubes
                                                                : SurfaceKind::screen_space),
      document_(std::move(document)),
      detail_(first_detail) {
    follow_document();
}

View Sandbox::view() const {
    View view(camera, max(window_size / ivec2(side_by_side ? 2 : 1, 1), 1));
    if (side_by_side) view.focal_pixels *= 0.75F;  // steps back, so that the scene fits the narrower pane
    return view;
}

Wishes Sandbox::wishes() const {
    Wishes wishes = wishes_;
    wishes.is_paused = is_paused;
    wishes.speed = speed;
    wishes.waits_from = capture.next_frame_time();
    wishes.grasp = hand.grasp();
    wishes.finger = finger;
    wishes.meshes_waves = wireframe || traces_rays || !traces_heights(*scene());
    if (shown == Shown::surface || scene()->waves)
        wishes.surfaces = side_by_side ? std::vector{surface, second_surface} : std::vector{surface};
    wishes.shown = shown;
    wishes.profiles = shows_plots;
    wishes.view = view();
    return wishes;
}

bool Sandbox::is_in_step() const { return snapshot->scene == scene() && snapshot->resets == wishes_.resets; }

std::vector<Pose> Sandbox::poses() const {
    std::vector<Pose> poses = snapshot->poses;
    if (is_paused && hand.grasp() && is_in_step()) poses[hand.grasp()->body] = hand.grasp()->target;
    return poses;
}

void Sandbox::observe(std::shared_ptr<const Snapshot> latest) {
    snapshot = std::move(latest);
    if (capture.is_filming() && capture.video_size() != window_size) toggle_video();
    if (!is_in_step()) return;
    if (awaits_recording_ && snapshot->recording) return keep_recording(*snapshot->recording);
    settle_grasp();
    constexpr double watch_seconds = 0.3;
    if (since_files_were_checked_.seconds() < watch_seconds) return;
    since_files_were_checked_ = {};
    change([&] {
        const bool had_edits = document_.has_unsaved_edits();
        if (const auto path = document_.reload_changed_file()) {
            tell("Reloaded " + *path +
                 (had_edits && *path == document_.source() ? "; Undo brings your edits back" : ""));
        }
    });
}

/// To move scenery is to edit the scene, and so is any move while the clock is stopped. The rest is play.
void Sandbox::settle_grasp() {
    const std::optional<Grasp> grasp = hand.grasp();
    if (!grasp || grasp->is_held || (!is_paused && snapshot->settled_grasp != grasp->number)) return;
    const Body& body = scene()->bodies[grasp->body];
    const bool is_scenery = body.fill == 0 && body.density == 0 && body.keyframes.empty();
    if (is_paused && is_recording()) return;
    if (!is_recording() && (is_paused ? grasp->target != snapshot->poses[grasp->body] : is_scenery))
        keep_pose(grasp->body);
    hand.forget();
}

bool Sandbox::attempt(const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const std::exception& error) {
        notice = Notice{error.what(), true, {}};
        return false;
    }
}

bool Sandbox::change(const std::function<void()>& action) {
    const bool went_well = attempt(action);
    if (document_.scene() != followed_) follow_document();
    return went_well;
}

void Sandbox::follow_document() {
    followed_ = wishes_.scene = document_.scene();
    if (notice && notice->is_error) notice.reset();
    if (const std::vector<std::string> warnings = document_.take_warnings(); !warnings.empty()) {
        tell(fmt::format("{}", fmt::join(warnings, "\n")));
    }
    const auto refine = [&] {
        Scene refined = *followed_;
        refined.liquid.spacing *= spacing_factors[detail_];
        wishes_.scene = std::make_shared<const Scene>(checked_scene(refined).scene);
    };
    if (spacing_factors[detail_] != 1 && !attempt(refine))
        detail_ = std::ranges::find(spacing_factors, 1) - spacing_factors.begin();
    solids_ = SolidSet(scene()->bodies);
    hand.forget();
    if (selected >= scene()->bodies.size()) selected.reset();
}

void Sandbox::set_detail(size_t level) {
    detail_ = level;
    follow_document();
}

void Sandbox::step() {
    is_paused = true;
    ++wishes_.single_steps;
}

void Sandbox::reset(bool plays_keyframes) {
    ++wishes_.resets;
    wishes_.plays_keyframes = plays_keyframes;
    wishes_.tap.reset();
    wishes_.records = wishes_.records && !plays_keyframes;
    awaits_recording_ = false;
    is_paused = is_paused && !plays_keyframes;
    hand.forget();
}

void Sandbox::toggle_tap() {
    if (!is_in_step()) return;
    if (scene()->waves && scene()->waves->flow == Flow::none) return tell("A tap needs a flow of shallow or river");
    wishes_.tap = is_tap_open() ? std::nullopt : std::optional(new_tap(*scene(), poses(), selected));
}

void Sandbox::toggle_recording() {
    wishes_.records = !wishes_.records;
    awaits_recording_ = !wishes_.records;
    if (!wishes_.records) return;
    reset(false);
    is_paused = false;
    tell("Recording: move the bodies, then press K");
}

void Sandbox::keep_recording(const Recording& recording) {
    awaits_recording_ = false;
    if (std::ranges::all_of(recording, &std::vector<TimedPose>::empty))
        return tell("No body was moved, so nothing was recorded");
    Scene edited = *document_.scene();
    for (size_t index = 0; index < recording.size(); ++index) {
        Body& body = edited.bodies[index];
        body.keyframes = keyframes_along(body, recording[index], 0.02F * edited.liquid.spacing);
        if (body.keyframes.empty()) continue;
        body.density = 0;
        body.axle.reset();
        edited.duration = std::ceil(10 * body.keyframes.back().time) / 10;
    }
    if (change([&] { document_.edit(edited); }))
        tell("The motion is now the scene's keyframes. P plays it; save the scene for decant run.");
}

void Sandbox::toggle_video() {
    attempt([&] {
        capture.is_filming() ? tell("Saved " + capture.finish_video().string()) : capture.start_video(window_size);
    });
}

void Sandbox::edit(const Scene& edited) {
    change([&] { document_.edit(edited); });
}

void Sandbox::add_body(const std::function<Body()>& make) {
    if (!is_in_step()) return;
    change([&] {
        Scene edited = *document_.scene();
        edited.bodies.push_back(make());
        document_.edit(edited);
        selected = edited.bodies.size() - 1;
        tool = Tool::gizmo;
    });
}

void Sandbox::add(ShapeType type) {
    add_body([&] { return new_body(*scene(), poses(), type); });
}

void Sandbox::duplicate_selected() {
    if (selected) add_body([&] { return duplicate_of(*scene(), scene()->bodies[*selected], poses()[*selected]); });
}

void Sandbox::delete_selected() {
    if (!selected) return;
    Scene edited = *document_.scene();
    edited.bodies.erase(edited.bodies.begin() + static_cast<ptrdiff_t>(*std::exchange(selected, {})));
    edit(edited);
}

void Sandbox::keep_pose(size_t body) {
    if (!is_in_step()) return;
    Scene edited = *document_.scene();
    const Pose pose = poses()[body];
    Body& moved = edited.bodies[body];
    if (pose == pose_of(moved.position, moved.rotation)) return;
    moved.position = pose.position;
    moved.rotation = round(degrees_of(pose.rotation, moved.rotation) * 1e3F) / 1e3F;
    edit(edited);
}

void Sandbox::undo() {
    change([&] { document_.undo(); });
}

void Sandbox::redo() {
    change([&] { document_.redo(); });
}

}  // namespace decant
