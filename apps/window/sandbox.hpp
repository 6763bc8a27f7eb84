#pragma once

#include "apps/window/hand.hpp"
#include "apps/window/window.hpp"

namespace decant {

/// All that the user has set in the window, and what the mouse and keys do to it.
class Sandbox {
public:
    Sandbox(const Scene& scene, SurfaceKind first_surface, ivec2 size);

    void handle(const Event& event, std::span<const Pose> poses);

    void step();
    void reset(bool plays_keyframes);

    /// Of one pane. Two builders side by side have half of the window each.
    [[nodiscard]] View view() const;
    [[nodiscard]] Wishes wishes() const;
    [[nodiscard]] bool has_keyframes() const { return has_keyframes_; }

    ivec2 window_size;
    bool is_paused = false;
    bool wireframe = false;
    bool side_by_side = false;
    bool wants_to_quit = false;
    SurfaceKind surface;
    SurfaceKind second_surface;

private:
    enum class Drag { none, orbit, pan, move, tilt };

    void press(const Event& event, std::span<const Pose> poses);
    void drag(vec2 pixels, bool shift);
    void press_key(const Event& event);

    Camera home_;
    Camera camera_;
    Hand hand_;
    bool has_keyframes_;
    Wishes counters_;
    Drag drag_ = Drag::none;
    int drag_button_ = 0;
    vec2 pointer_{0};
};

}  // namespace decant
