#include "apps/window/controls.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "apps/window/orbit.hpp"
#include "sim/waves/ground.hpp"

namespace decant {

void Controls::handle_events() {
    // The simulation samples the stirrer once a frame, so its press and release must fall in different frames.
    for (bool is_first = true; !events_.empty() && sandbox_.is_synchronised(); is_first = false) {
        const bool was_stirring = drag_ == Drag::stir;
        if (was_stirring && !is_first && events_.front().kind == Event::Kind::release) return;
        handle(events_.front());
        events_.pop_front();
        if (drag_ == Drag::stir && !was_stirring) return;
    }
}

vec2 Controls::pane_pixel() const { return mod(pointer_, vec2(sandbox_.view().size)); }

std::vector<Handle> Controls::gizmo() const {
    const std::optional<size_t> body = sandbox_.selected;
    if (sandbox_.tool != Tool::gizmo || !body || !sandbox_.is_synchronised()) return {};
    const Shape& shape = sandbox_.scene()->bodies[*body].shape;
    if (shape.type == ShapeType::plane) return {};
    return gizmo_at(sandbox_.view(), sandbox_.poses()[*body].to_world(local_box(shape).centre()));
}

std::optional<HandleHit> Controls::highlighted_handle() const {
    return drag_ == Drag::handle ? active_handle_ : pick_handle(sandbox_.view(), gizmo(), pane_pixel());
}

void Controls::handle(const Event& event) {
    constexpr float degrees_per_notch = 6;
    const vec2 moved = event.pixel - std::exchange(pointer_, event.pixel);
    switch (event.kind) {
        case Event::Kind::press: press(event); break;
        case Event::Kind::move: drag(moved, event.shift); break;
        case Event::Kind::key: event.control ? press_command_key(event) : press_key(event); break;
        case Event::Kind::drop: sandbox_.take_file(event.path); break;
        case Event::Kind::close: sandbox_.quit(); break;
        case Event::Kind::release:
            if (event.code == drag_button_) release();
            break;
        case Event::Kind::scroll:
            if (drag_ == Drag::move) {
                sandbox_.manipulator.tilt(sandbox_.view(), -event.notches * degrees_per_notch);
            } else {
                zoom(sandbox_.camera, scene_camera(*sandbox_.scene()), event.notches);
            }
            break;
    }
}

bool Controls::select_and_grab(std::optional<size_t> body) {
    const std::vector<Body>& bodies = sandbox_.scene()->bodies;
    if (!body) body = sandbox_.selected;
    if (!body) body = std::ranges::find_if(bodies, [](const Body& each) { return each.fill > 0; }) - bodies.begin();
    if (*body == bodies.size() || bodies[*body].shape.type == ShapeType::plane) return false;
    sandbox_.manipulator.grab_body(*body, sandbox_.poses()[*body], bodies[*body].shape);
    sandbox_.selected = body;
    sandbox_.has_touched_a_body = true;
    return true;
}

void Controls::press(const Event& event) {
    if (drag_ != Drag::none) return;
    drag_button_ = event.code;
    const Scene& scene = *sandbox_.scene();
    std::optional<size_t> body = pick_body(sandbox_.solids(), sandbox_.poses(), sandbox_.view(), pane_pixel());
    // Terrain fills the view of open water, so only the gizmo can grab it.
    if (body && scene.waves && is_land(scene.bodies[*body]) && sandbox_.tool != Tool::gizmo) body.reset();
    const bool touches_water = !body && !event.shift && sandbox_.tool == Tool::hand && water_under_pointer();
    active_handle_ = highlighted_handle();
    if (event.code == GLFW_MOUSE_BUTTON_RIGHT) {
        drag_ = scene.waves && !body ? Drag::orbit : (select_and_grab(body) ? Drag::tilt : Drag::none);
    } else if (event.code != GLFW_MOUSE_BUTTON_LEFT) {
        drag_ = Drag::pan;
    } else if (event.control || sandbox_.tool == Tool::stir || touches_water) {
        drag_ = Drag::stir;
        drag(vec2(0), false);
    } else if (active_handle_ && select_and_grab(std::nullopt)) {
        drag_ = Drag::handle;
    } else {
        drag_ = body && select_and_grab(body) ? Drag::move : (event.shift ? Drag::pan : Drag::orbit);
    }
}

void Controls::drag(vec2 pixels, bool shift) {
    constexpr float degrees_per_window_height = 300;
    const View view = sandbox_.view();
    const auto height = static_cast<float>(view.size.y);
    Manipulator& manipulator = sandbox_.manipulator;
    switch (drag_) {
        case Drag::none: break;
        case Drag::orbit: orbit(sandbox_.camera, pixels); break;
        case Drag::pan: pan(sandbox_.camera, view, pixels); break;
        case Drag::move: manipulator.move(view, pixels, shift); break;
        case Drag::tilt: manipulator.tilt(view, pixels.x * degrees_per_window_height / height); break;
        case Drag::handle: {
            const vec3 axis = mat3(1)[active_handle_->axis];
            active_handle_->turns ? manipulator.turn(axis, dot(pixels, active_handle_->rate))
                                  : manipulator.shift(axis * dot(pixels, active_handle_->rate));
            break;
        }
        case Drag::stir: place_stirrer(); break;
    }
}

std::optional<vec3> Controls::water_under_pointer() const {
    const std::vector<BuiltSurface>& built = sandbox_.snapshot->surfaces;
    if (built.empty() || !built[0].surface.water) return std::nullopt;
    const WaterField& water = *built[0].surface.water;
    const View view = sandbox_.view();
    const vec3 eye = view.eye.origin;
    const float reach = distance(eye, at_height(water.grid.corner, water.level)) + 2 * length(water.grid.span());
    const std::optional<vec3> point = water.intersect(eye, normalize(view.unproject(pane_pixel(), 1) - eye), reach);
    return point && water.grid.has(water.grid.node_near(xz_of(*point))) ? point : std::nullopt;
}

void Controls::place_stirrer() {
    const View view = sandbox_.view();
    const std::optional<vec3> point =
        sandbox_.scene()->waves
            ? water_under_pointer()
            : view.unproject(pane_pixel(), distance(sandbox_.camera.position, sandbox_.camera.target));
    sandbox_.stirrer.reset();
    if (!point) return;
    const float radius = 0.045F * static_cast<float>(view.size.y) * view.project(*point).z / view.focal_pixels;
    sandbox_.stirrer = {*point, normalize(*point - view.eye.origin),
                        std::max(radius, 2 * sandbox_.scene()->liquid.spacing)};
    sandbox_.has_touched_a_body = sandbox_.has_touched_a_body || sandbox_.scene()->waves;
}

void Controls::release() {
    drag_ = Drag::none;
    sandbox_.manipulator.release();
    sandbox_.stirrer.reset();
}

void Controls::nudge(vec2 direction, float degrees, bool over_table) {
    if (!select_and_grab(std::nullopt)) return;
    const View view = sandbox_.view();
    sandbox_.manipulator.move(view, direction * (static_cast<float>(view.size.y) / 50), over_table);
    sandbox_.manipulator.tilt(view, degrees);
    if (drag_ == Drag::none) sandbox_.manipulator.release();
}

void Controls::press_command_key(const Event& event) {
    switch (event.code) {
        case GLFW_KEY_Z: event.shift ? sandbox_.redo() : sandbox_.undo(); break;
        case GLFW_KEY_Y: sandbox_.redo(); break;
        case GLFW_KEY_D: sandbox_.duplicate_selected(); break;
        case GLFW_KEY_O: sandbox_.file_dialog = FilePurpose::open; break;
        case GLFW_KEY_L: sandbox_.file_dialog = FilePurpose::add; break;
        case GLFW_KEY_S:
            if (!event.shift) return sandbox_.save();
            sandbox_.file_dialog = FilePurpose::save;
            break;
        case GLFW_KEY_Q: sandbox_.quit(); break;
        default: break;
    }
}

void Controls::press_key(const Event& event) {
    constexpr float degrees_per_key = 4;
    constexpr double seconds_per_key = 0.25;
    Sandbox& box = sandbox_;
    const auto toggle = [](bool& flag) { flag = !flag; };
    const size_t bodies = box.scene()->bodies.size();
    switch (event.code) {
        case GLFW_KEY_LEFT: return nudge({-1, 0}, 0, event.shift);
        case GLFW_KEY_RIGHT: return nudge({1, 0}, 0, event.shift);
        case GLFW_KEY_UP: return nudge({0, 1}, 0, event.shift);
        case GLFW_KEY_DOWN: return nudge({0, -1}, 0, event.shift);
        case GLFW_KEY_A: return nudge(vec2(0), -degrees_per_key, false);
        case GLFW_KEY_D: return nudge(vec2(0), degrees_per_key, false);
        case GLFW_KEY_COMMA: return box.scrub(box.snapshot->time - seconds_per_key);
        case GLFW_KEY_PERIOD: return box.step();
        default: break;
    }
    if (event.repeats) return;
    switch (event.code) {
        case GLFW_KEY_SPACE: return toggle(box.is_paused);
        case GLFW_KEY_R: return box.reset(false);
        case GLFW_KEY_P: return box.reset(true);
        case GLFW_KEY_F: return box.refill();
        case GLFW_KEY_T: return box.toggle_tap();
        case GLFW_KEY_B: return box.toggle_scale();
        case GLFW_KEY_N: return box.pour_next_liquid();
        case GLFW_KEY_O: return box.add_spoon();
        case GLFW_KEY_K: return box.toggle_recording();
        case GLFW_KEY_V: return box.toggle_video();
        case GLFW_KEY_I: return box.capture.request_screenshot();
        case GLFW_KEY_W: return toggle(box.wireframe);
        case GLFW_KEY_S: return toggle(box.side_by_side);
        case GLFW_KEY_L: return toggle(box.shows_plots);
        case GLFW_KEY_F1:
        case GLFW_KEY_H: return toggle(box.shows_help);
        case GLFW_KEY_DELETE: return box.delete_selected();
        case GLFW_KEY_Q: return box.quit();
        case GLFW_KEY_C: box.camera = scene_camera(*box.scene()); break;
        case GLFW_KEY_G: box.tool = box.tool == Tool::gizmo ? Tool::hand : Tool::gizmo; break;
        case GLFW_KEY_M: box.speed = box.speed == 1 ? 0.25F : 1; break;
        case GLFW_KEY_4: box.display_mode = static_cast<DisplayMode>(static_cast<int>(box.display_mode) % 3 + 1); break;
        case GLFW_KEY_TAB:
            if (bodies > 0) box.selected = box.selected ? (*box.selected + 1) % bodies : 0;
            break;
        case GLFW_KEY_ESCAPE:
            box.shows_help = false;
            box.notice.reset();
            box.selected.reset();
            break;
        case GLFW_KEY_1:
        case GLFW_KEY_2:
        case GLFW_KEY_3:
            (event.shift ? box.second_surface : box.surface) = static_cast<SurfaceKind>(event.code - GLFW_KEY_1);
            box.display_mode = DisplayMode::surface;
            break;
        default: break;
    }
}

}  // namespace decant
