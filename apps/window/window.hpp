#pragma once

#include <string>
#include <vector>

#include "sim/core/math.hpp"

struct GLFWwindow;

namespace decant {

/// One input event. Events are queued, so none is lost however long a frame takes.
struct Event {
    enum class Kind { press, release, move, scroll, key, drop, close };

    Kind kind;
    int code = 0;   ///< GLFW's number for the button or key; a letter is the one that the layout gives
    vec2 pixel{0};  ///< of the pointer, from the lower left
    float notches = 0;
    bool shift = false;
    bool control = false;
    bool repeats = false;  ///< of a key that is held down
    std::string path{};    ///< of a file that was dropped
};

/// The window, with its OpenGL context and Dear ImGui.
class Window {
public:
    /// Throws, with the remedy, if there is no display.
    Window(ivec2 size, const char* title);
    ~Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;

    void set_title(const std::string& title);
    /// In pixels; zero while it is minimised.
    [[nodiscard]] ivec2 size() const;

    /// Returns what happened since the last frame. If nothing has, it waits for up to `idle_seconds`.
    std::vector<Event> begin_frame(double idle_seconds);
    void end_frame();

private:
    void listen();
    Event& add(Event::Kind kind, int code);
    void keep_tab_from_panels();
    void replay_keys();
    [[nodiscard]] float content_scale() const;
    void scale_panels();
    [[nodiscard]] vec2 to_pixels(double x, double y) const;

    GLFWwindow* window_ = nullptr;
    std::vector<Event> events_;
    vec2 pointer_{0};
    float font_scale_ = 1;  ///< for which the fonts were drawn
    std::string title_;
    std::vector<int> replayed_keys_;
};

}  // namespace decant
