#pragma once

#include <deque>

#include "apps/window/gizmo.hpp"
#include "apps/window/sandbox.hpp"
#include "apps/window/window.hpp"

namespace decant {

/// Maps mouse and keyboard events to actions on the sandbox.
class Controls {
public:
    explicit Controls(Sandbox& sandbox) : sandbox_(sandbox) {}

    void queue(const Event& event) { events_.push_back(event); }
    /// Events that follow an edit stay queued until the simulation has applied it.
    void handle_events();

    /// The selected body's gizmo. It is empty with any other tool.
    [[nodiscard]] std::vector<Handle> gizmo() const;
    /// The handle that is held, or else the one under the pointer.
    [[nodiscard]] std::optional<HandleHit> highlighted_handle() const;
    [[nodiscard]] vec2 pointer() const { return pointer_; }

private:
    enum class Drag { none, orbit, pan, move, tilt, handle, stir };

    void handle(const Event& event);
    void press(const Event& event);
    void drag(vec2 pixels, bool shift);
    void release();
    [[nodiscard]] std::optional<vec3> water_under_pointer() const;
    void place_stirrer();
    void press_key(const Event& event);
    void press_command_key(const Event& event);
    void nudge(vec2 direction, float degrees, bool over_table);
    /// Grabs this body, or else the selected one, or else the first with a fill.
    bool select_and_grab(std::optional<size_t> body);
    [[nodiscard]] vec2 pane_pixel() const;

    Sandbox& sandbox_;
    std::deque<Event> events_;
    Drag drag_ = Drag::none;
    int drag_button_ = 0;
    std::optional<HandleHit> active_handle_;
    vec2 pointer_{0};
};

}  // namespace decant
