#include "apps/window/sandbox.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

#include "apps/window/orbit.hpp"

namespace decant {

Sandbox::Sandbox(const Scene& scene, SurfaceKind first_surface, ivec2 size)
    : window_size(size),
      surface(first_surface),
      second_surface(first_surface == SurfaceKind::screen_space ? SurfaceKind::marching_cubes
                                                                : SurfaceKind::screen_space),
      home_(scene_camera(scene)),
      camera_(home_),
      hand_(scene),
      has_keyframes_(std::ranges::any_of(scene.bodies, [](const Body& body) { return !body.keyframes.empty(); })) {}

View Sandbox::view() const {
    View view(camera_, max(window_size / ivec2(side_by_side ? 2 : 1, 1), 1));
    if (side_by_side) view.focal_pixels *= 0.75F;  // steps back, so that the scene fits the narrower pane
    return view;
}

Wishes Sandbox::wishes() const {
    Wishes wishes = counters_;
    wishes.is_paused = is_paused;
    wishes.grasp = hand_.grasp();
    wishes.surfaces = side_by_side ? std::vector{surface, second_surface} : std::vector{surface};
    wishes.view = view();
    return wishes;
}

void Sandbox::step() {
    is_paused = true;
    ++counters_.single_steps;
}

void Sandbox::reset(bool plays_keyframes) {
    ++counters_.resets;
    counters_.plays_keyframes = plays_keyframes;
    is_paused = is_paused && !plays_keyframes;
    hand_.forget();
    drag_ = Drag::none;
}

void Sandbox::handle(const Event& event, std::span<const Pose> poses) {
    constexpr float degrees_per_notch = 6;
    const vec2 moved = event.pixel - std::exchange(pointer_, event.pixel);
    switch (event.kind) {
        case Event::Kind::press: press(event, poses); break;
        case Event::Kind::move: drag(moved, event.shift); break;
        case Event::Kind::key: press_key(event); break;
        case Event::Kind::release:
            if (event.code != drag_button_) break;
            drag_ = Drag::none;
            hand_.let_go();
            break;
        case Event::Kind::scroll:
            if (drag_ == Drag::move) {
                hand_.tilt(view(), -event.notches * degrees_per_notch);
            } else {
                zoom(camera_, home_, event.notches);
            }
            break;
    }
}

void Sandbox::press(const Event& event, std::span<const Pose> poses) {
    if (drag_ != Drag::none) return;
    drag_button_ = event.code;
    const View pane = view();
    std::optional<size_t> body = hand_.pick(pane, mod(event.pixel, vec2(pane.size)), poses);
    if (event.code == GLFW_MOUSE_BUTTON_LEFT) {
        drag_ = body ? Drag::move : (event.shift ? Drag::pan : Drag::orbit);
    } else if (event.code == GLFW_MOUSE_BUTTON_RIGHT) {
        if (!body) body = hand_.favourite();
        drag_ = body ? Drag::tilt : Drag::none;
    } else {
        drag_ = Drag::pan;
    }
    if (body && drag_ != Drag::pan) hand_.take(*body, poses[*body]);
}

void Sandbox::drag(vec2 pixels, bool shift) {
    constexpr float degrees_per_window_height = 300;
    switch (drag_) {
        case Drag::none: break;
        case Drag::orbit: orbit(camera_, pixels); break;
        case Drag::pan: pan(camera_, view(), pixels); break;
        case Drag::move: hand_.move(view(), pixels, shift); break;
        case Drag::tilt:
            hand_.tilt(view(), pixels.x * degrees_per_window_height / static_cast<float>(window_size.y));
            break;
    }
}

void Sandbox::press_key(const Event& event) {
    switch (event.code) {
        case GLFW_KEY_SPACE: is_paused = !is_paused; break;
        case GLFW_KEY_PERIOD: step(); break;
        case GLFW_KEY_R: reset(false); break;
        case GLFW_KEY_P: reset(true); break;
        case GLFW_KEY_C: camera_ = home_; break;
        case GLFW_KEY_W: wireframe = !wireframe; break;
        case GLFW_KEY_S: side_by_side = !side_by_side; break;
        case GLFW_KEY_Q: wants_to_quit = true; break;
        case GLFW_KEY_1:
        case GLFW_KEY_2:
        case GLFW_KEY_3:
            (event.shift ? second_surface : surface) = static_cast<SurfaceKind>(event.code - GLFW_KEY_1);
            break;
        default: break;
    }
}

}  // namespace decant
