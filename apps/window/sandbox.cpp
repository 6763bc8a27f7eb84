#include "apps/window/sandbox.hpp"

#include <fmt/format.h>

#include "render/raster/renderer.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/placement.hpp"
#include "sim/scene/presets.hpp"

namespace decant {

Sandbox::Sandbox(Document document, size_t first_detail, SurfaceKind first_surface, ivec2 size)
    : window_size(size),
      camera(scene_camera(*document.scene())),
      surface(first_surface),
      second_surface(first_surface == SurfaceKind::screen_space ? SurfaceKind::marching_cubes
                                                                : SurfaceKind::screen_space),
      document_(std::move(document)),
      detail_(first_detail) {
    sync_with_document();
}

View Sandbox::view() const {
    View view(camera, max(window_size / ivec2(side_by_side ? 2 : 1, 1), 1));
    if (side_by_side) view.focal_pixels *= 0.75F;  // zooms out, so that the scene fits the narrower pane
    return view;
}

SimulationInput Sandbox::input() const {
    SimulationInput input = input_;
    input.is_paused = is_paused;
    input.speed = speed;
    input.stop_time = capture.next_frame_time();
    input.grab = manipulator.grab();
    input.stirrer = stirrer;
    input.meshes_waves = wireframe || uses_path_tracer || !traces_heights(*scene());
    input.needs_host_surface = uses_path_tracer;
    if (display_mode == DisplayMode::surface || scene()->waves)
        input.surfaces = side_by_side ? std::vector{surface, second_surface} : std::vector{surface};
    input.display_mode = display_mode;
    input.profiles = shows_plots;
    input.view = view();
    return input;
}

bool Sandbox::is_synchronised() const {
    return snapshot->scene == scene() && snapshot->resets == input_.resets && snapshot->rewinds == input_.rewinds;
}

std::vector<Pose> Sandbox::poses() const {
    std::vector<Pose> poses = snapshot->poses;
    if (is_paused && was_paused_ && manipulator.grab() && is_synchronised())
        poses[manipulator.grab()->body] = manipulator.grab()->target;
    return poses;
}

std::optional<Plumb> Sandbox::plumb() const {
    if (!manipulator.grab() || !is_synchronised()) return std::nullopt;
    return plumb_under(solids_, poses(), manipulator.grab()->body,
                       scene()->waves ? scene()->waves->level : scene_extent(*scene()).min.y);
}

void Sandbox::observe(std::shared_ptr<const Snapshot> latest) {
    for (const std::string& warning : latest->warnings) {
        if (!snapshot || !snapshot->warnings.contains(warning)) notify(warning);
    }
    snapshot = std::move(latest);
    if (capture.is_filming() && capture.video_size() != window_size) toggle_video();
    load_models();
    if (!is_synchronised()) return;
    if (awaits_recording_ && snapshot->recording) return keep_recording(*snapshot->recording);
    if (scale) scale->update(*snapshot);
    play_camera();
    note_move();
    stop_grab_at_pause();
    finish_grab();
    constexpr double watch_seconds = 0.3;
    if (since_files_were_checked_.seconds() < watch_seconds) return;
    since_files_were_checked_ = {};
    change([&] {
        const bool had_edits = document_.has_unsaved_edits();
        if (const auto path = document_.reload_changed_file()) {
            notify("Reloaded " + *path +
                   (had_edits && *path == document_.source() ? "; Undo brings your edits back" : ""));
        }
    });
}

void Sandbox::note_move() {
    constexpr double min_pause_seconds = 0.5;  // keys move a body in many small grabs
    std::erase_if(
        moves_, [&](const Move& move) { return move.start > snapshot->time || move.start < snapshot->earliest_time; });
    const std::optional<Grab>& grab = manipulator.grab();
    const bool is_moving =
        !is_paused && ((grab && (grab->is_held || snapshot->settled_grab != grab->number)) || stirrer);
    if (!is_moving) {
        settled_time_ = snapshot->time;
    } else if (has_move_to_undo() && settled_time_ < moves_.back().end + min_pause_seconds) {
        moves_.back().end = snapshot->time;
    } else {
        moves_.push_back({settled_time_, snapshot->time, document_.scene()});
    }
}

bool Sandbox::rewind(double time) {
    if (is_recording()) {
        notify("Time cannot go back while keyframes are being recorded");
        return false;
    }
    ++input_.rewinds;
    input_.rewind_time = time;
    manipulator.clear();
    return true;
}

void Sandbox::scrub(double time) {
    if (rewind(time)) is_paused = true;
}

/// The camera follows its keyframes until the user moves it.
void Sandbox::play_camera() {
    if (played_camera_ != camera || !scene()->camera_moves()) return played_camera_.reset();
    played_camera_ = camera = scene_camera(*scene(), snapshot->time);
}

/// The hand may have pushed its target through a wall that holds the body back, so a pause leaves the body where it is.
/// The last tick may end a little later, and the target follows it until the hand moves again.
void Sandbox::stop_grab_at_pause() {
    const bool was_paused = std::exchange(was_paused_, is_paused);
    const std::optional<Grab>& grab = manipulator.grab();
    if (!is_paused || !grab || (was_paused && grab->target != stopped_target_)) return;
    stopped_target_ = snapshot->poses[grab->body];
    manipulator.set_target(stopped_target_);
}

/// Moving a static body edits the scene, and so does any move while paused. Other moves affect only the simulation.
void Sandbox::finish_grab() {
    const std::optional<Grab> grab = manipulator.grab();
    if (!grab || grab->is_held || (!is_paused && snapshot->settled_grab != grab->number)) return;
    const Body& body = scene()->bodies[grab->body];
    const bool is_scenery = body.fill == 0 && body.is_fixed();
    if (is_paused && is_recording()) return;
    if (!is_recording() && (is_scenery || (is_paused && grab->target != snapshot->poses[grab->body]))) {
        // The edit stands for this move in what can be undone.
        if (!is_paused && has_move_to_undo()) moves_.pop_back();
        keep_pose(grab->body);
    }
    manipulator.clear();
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
    if (document_.scene() != synced_scene_) sync_with_document();
    return went_well;
}

void Sandbox::sync_with_document() {
    if (scale) {
        const std::vector<Body>& bodies = document_.scene()->bodies;
        const std::string& name = synced_scene_->bodies[scale->body()].name;
        const size_t index = std::ranges::find(bodies, name, &Body::name) - bodies.begin();
        const bool keeps_place = name.empty() && bodies.size() == synced_scene_->bodies.size();
        if (!keeps_place) scale = !name.empty() && index < bodies.size() ? std::optional(Scale(index)) : std::nullopt;
    }
    synced_scene_ = input_.scene = document_.scene();
    if (notice && notice->is_error) notice.reset();
    if (const std::vector<std::string> warnings = document_.take_warnings(); !warnings.empty()) {
        notify(fmt::format("{}", fmt::join(warnings, "\n")));
    }
    const auto refine = [&] {
        Scene refined = *synced_scene_;
        refined.liquid.spacing *= spacing_factors[detail_];
        input_.scene = std::make_shared<const Scene>(checked_scene(refined).scene);
    };
    if (spacing_factors[detail_] != 1 && !attempt(refine))
        detail_ = std::ranges::find(spacing_factors, 1) - spacing_factors.begin();
    if (liquid_index(*scene(), input_.poured_liquid) < 0) input_.poured_liquid.clear();
    solids_ = SolidSet(scene()->bodies);
    manipulator.clear();
    if (selected >= scene()->bodies.size()) selected.reset();
}

void Sandbox::set_detail(size_t level) {
    detail_ = level;
    sync_with_document();
}

void Sandbox::step() {
    is_paused = true;
    ++input_.single_steps;
}

void Sandbox::reset(bool plays_keyframes) {
    ++input_.resets;
    input_.plays_keyframes = plays_keyframes;
    played_camera_ = plays_keyframes ? std::optional(camera) : std::nullopt;
    input_.tap.reset();
    input_.records = input_.records && !plays_keyframes;
    moves_.clear();
    awaits_recording_ = false;
    is_paused = is_paused && !plays_keyframes;
    manipulator.clear();
}

void Sandbox::toggle_tap() {
    if (!is_synchronised()) return;
    if (scene()->waves && scene()->waves->flow == Flow::none) return notify("A tap needs a flow of shallow or river");
    input_.tap = is_tap_open() ? std::nullopt : std::optional(new_tap(*scene(), poses(), selected));
}

void Sandbox::toggle_scale() {
    const std::vector<Body>& bodies = scene()->bodies;
    const size_t first_container = std::ranges::find_if(bodies, holds_liquid, &Body::shape) - bodies.begin();
    const size_t body = selected.value_or(scale ? scale->body() : first_container);
    if (scale && scale->body() == body) return scale.reset();
    if (body == bodies.size()) return notify("Select a body to weigh");
    scale.emplace(body);
}

void Sandbox::pour(const std::string& liquid) {
    const auto add_preset = [&] {
        Scene edited = *document_.scene();
        edited.liquids.push_back({liquid_preset(liquid, edited.liquid.spacing), liquid});
        document_.edit(edited);
    };
    if (liquid.empty() || liquid_index(*scene(), liquid) >= 0 || change(add_preset)) input_.poured_liquid = liquid;
}

void Sandbox::pour_next_liquid() {
    const int next = (std::max(liquid_index(*scene(), poured_liquid()), 0) + 1) % liquid_count(*scene());
    pour(std::string(liquid_names(*scene())[next]));
    notify(has_several_liquids(*scene()) ? "The tap and a refill now give " + poured_liquid()
                                         : "The scene has one liquid; the panel's list under the tools has more");
}

void Sandbox::toggle_recording() {
    input_.records = !input_.records;
    awaits_recording_ = !input_.records;
    if (!input_.records) return;
    reset(false);
    is_paused = false;
    notify("Recording: move the bodies, then press K");
}

void Sandbox::keep_recording(const Recording& recording) {
    awaits_recording_ = false;
    if (std::ranges::all_of(recording, &std::vector<TimedPose>::empty))
        return notify("No body was moved, so nothing was recorded");
    Scene edited = *document_.scene();
    for (size_t index = 0; index < recording.size(); ++index) {
        Body& body = edited.bodies[index];
        // A recording starts at the body's own pose, which its path had replaced.
        if (body.path)
            std::tie(body.position, body.rotation) = std::tie(body.keyframes[0].position, body.keyframes[0].rotation);
        body.path.reset();
        body.keyframes = keyframes_along(body, recording[index], 0.02F * edited.liquid.spacing);
        if (body.keyframes.empty()) continue;
        body.density = 0;
        body.mass = 0;
        body.velocity = vec3(0);
        body.axle.reset();
        edited.duration = std::ceil(10 * body.keyframes.back().time) / 10;
    }
    if (change([&] { document_.edit(edited); }))
        notify("The motion is now the scene's keyframes. P plays it; save the scene for decant run.");
}

void Sandbox::toggle_video() {
    attempt([&] {
        capture.is_filming() ? notify("Saved " + capture.finish_video().string()) : capture.start_video(window_size);
    });
}

void Sandbox::edit(const Scene& edited) {
    change([&] { document_.edit(edited); });
}

void Sandbox::add_body(const std::function<Body()>& make) {
    if (!is_synchronised()) return;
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

void Sandbox::add_spoon() {
    if (scene()->waves) return;
    add_body([&] { return new_spoon(*scene(), poses(), selected); });
    tool = Tool::hand;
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
    if (!is_synchronised()) return;
    Scene edited = *document_.scene();
    const Pose pose = pose_in_parent(edited.bodies, poses(), body);
    Body& moved = edited.bodies[body];
    if (pose == pose_of(moved.position, moved.rotation)) return;
    moved.position = pose.position;
    moved.rotation = round(degrees_of(pose.rotation, moved.rotation) * 1e3F) / 1e3F;
    edit(edited);
}

void Sandbox::undo() {
    if (!can_undo()) return notify("There is nothing to undo");
    if (!has_move_to_undo()) {
        change([&] { document_.undo(); });
    } else if (rewind(moves_.back().start)) {
        moves_.pop_back();
        notify("Back to before the last move");
    }
}

void Sandbox::redo() {
    change([&] { document_.redo(); });
}

}  // namespace decant
