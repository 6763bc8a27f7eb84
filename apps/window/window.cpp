#include "apps/window/window.hpp"

#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include <filesystem>

#include "render/raster/gl/debug_output.hpp"
#include "render/raster/gl/objects.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace decant {
namespace {

[[noreturn]] void fail_to_open() {
    const char* reported = nullptr;
    glfwGetError(&reported);
    const std::string cause = reported != nullptr ? reported : "no reason given";
    glfwTerminate();
    throw std::runtime_error("cannot open a window (" + cause +
                             "); with no display, try: decant run pour --video pour.mp4");
}

/// A small window has smaller panels, by this factor.
constexpr float compact_scale = 0.75F;

void add_font(float scale) {
    ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
    ImFontConfig built_in;
    built_in.SizePixels = 13 * scale;
    std::filesystem::exists(DECANT_FONT) ? fonts.AddFontFromFileTTF(DECANT_FONT, std::round(15 * scale))
                                         : fonts.AddFontDefault(&built_in);
}

void apply_theme(float scale) {
    ImGuiStyle& style = ImGui::GetStyle() = ImGuiStyle();
    style.WindowRounding = 8;
    style.FrameRounding = 4;
    style.WindowBorderSize = 0;
    style.WindowPadding = {12, 10};
    style.FramePadding = {8, 3};
    style.Colors[ImGuiCol_WindowBg] = {0.07F, 0.08F, 0.1F, 0.85F};
    for (const int title : {ImGuiCol_TitleBg, ImGuiCol_TitleBgActive})
        style.Colors[title] = {0.07F, 0.08F, 0.1F, 0.95F};
    style.Colors[ImGuiCol_TextDisabled] = {0.62F, 0.66F, 0.72F, 1};
    style.PopupRounding = style.GrabRounding = 4;
    style.ItemSpacing = {6, 5};
    style.ScrollbarSize = 10;
    style.IndentSpacing = 12;
    style.Colors[ImGuiCol_PopupBg] = {0.07F, 0.08F, 0.1F, 0.97F};
    style.Colors[ImGuiCol_ModalWindowDimBg] = {0, 0, 0, 0.4F};
    for (const int idle : {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Header})
        style.Colors[idle] = {0.2F, 0.23F, 0.28F, 0.9F};
    style.ScaleAllSizes(scale);
}

}  // namespace

Window::Window(ivec2 size, const char* title) {
    if (glfwInit() == GLFW_FALSE) fail_to_open();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_OPENGL_DEBUG_CONTEXT, gl::wants_debug_output() ? GLFW_TRUE : GLFW_FALSE);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);  // see BlitPass
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);  // as the panel does, which would otherwise hide the scene
    window_ = glfwCreateWindow(size.x, size.y, title, nullptr, nullptr);
    if (window_ == nullptr) fail_to_open();
    glfwMakeContextCurrent(window_);
    gl::load_functions(glfwGetProcAddress);
    glfwSwapInterval(1);
    listen();  // first, since Dear ImGui passes events on to the callbacks that it finds

    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    font_scale_ = content_scale();
    add_font(font_scale_);
    add_font(font_scale_ * compact_scale);
    ImGui_ImplGlfw_InitForOpenGL(window_, true);
    keep_tab_from_panels();
    ImGui_ImplOpenGL3_Init("#version 330 core");
}

Window::~Window() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

float Window::content_scale() const {
    float scale = 1;
    glfwGetWindowContentScale(window_, &scale, nullptr);
    return std::max(scale, 1.0F);
}

/// Dear ImGui measures in the window's points. Under X11 those are pixels. Under Wayland they are scaled already.
void Window::scale_panels() {
    constexpr vec2 min_roomy_size(800, 480);
    const ImGuiIO& io = ImGui::GetIO();
    const float scale = content_scale() / io.DisplayFramebufferScale.x;
    const bool is_compact = any(lessThan(vec2(io.DisplaySize.x, io.DisplaySize.y), min_roomy_size * scale));
    ImGui::GetIO().FontDefault = io.Fonts->Fonts[is_compact ? 1 : 0];
    ImGui::GetIO().FontGlobalScale = scale / font_scale_;
    apply_theme(is_compact ? scale * compact_scale : scale);
}

Event& Window::add(Event::Kind kind, int code) {
    const auto is_down = [this](int left, int right) {
        return glfwGetKey(window_, left) == GLFW_PRESS || glfwGetKey(window_, right) == GLFW_PRESS;
    };
    return events_.emplace_back(Event{kind, code, pointer_, 0, is_down(GLFW_KEY_LEFT_SHIFT, GLFW_KEY_RIGHT_SHIFT),
                                      is_down(GLFW_KEY_LEFT_CONTROL, GLFW_KEY_RIGHT_CONTROL)});
}

void Window::listen() {
    using enum Event::Kind;
    static constexpr auto self = [](GLFWwindow* window) {
        return static_cast<Window*>(glfwGetWindowUserPointer(window));
    };
    glfwSetWindowUserPointer(window_, this);
    glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
        self(window)->pointer_ = self(window)->to_pixels(x, y);
        self(window)->add(move, 0);
    });
    glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int) {
        self(window)->add(action == GLFW_PRESS ? press : release, button);
    });
    glfwSetScrollCallback(window_, [](GLFWwindow* window, double, double notches) {
        self(window)->add(scroll, 0).notches = static_cast<float>(notches);
    });
    glfwSetKeyCallback(window_, [](GLFWwindow* window, int code, int scancode, int action, int) {
        if (action == GLFW_RELEASE || code == GLFW_KEY_UNKNOWN) return;
        const char* name = glfwGetKeyName(code, scancode);
        if (name != nullptr && *name >= 'a' && *name <= 'z') code = GLFW_KEY_A + (*name - 'a');
        self(window)->add(key, code).repeats = action == GLFW_REPEAT;
    });
    glfwSetDropCallback(window_, [](GLFWwindow* window, int count, const char** paths) {
        for (int k = 0; k < count; ++k) self(window)->add(drop, 0).path = paths[k];
    });
    glfwSetWindowCloseCallback(window_, [](GLFWwindow* window) {
        // There may be unsaved edits to ask about. To restore a maximised window would shrink it.
        if (glfwGetWindowAttrib(window, GLFW_ICONIFIED) == GLFW_TRUE) glfwRestoreWindow(window);
        self(window)->add(close, 0);
    });
    glm::dvec2 start(0);
    glfwGetCursorPos(window_, &start.x, &start.y);
    pointer_ = to_pixels(start.x, start.y);
}

vec2 Window::to_pixels(double x, double y) const {
    ivec2 points(1);
    glfwGetWindowSize(window_, &points.x, &points.y);
    return vec2(x, points.y - y) * vec2(size()) / vec2(max(points, 1));
}

void Window::set_title(const std::string& title) {
    if (std::exchange(title_, title) != title) glfwSetWindowTitle(window_, title.c_str());
}

/// Outside a text field, Tab selects a body. Dear ImGui would open a field, which then takes every key.
void Window::keep_tab_from_panels() {
    glfwSetKeyCallback(window_, [](GLFWwindow* window, int code, int scancode, int action, int modifiers) {
        if (code != GLFW_KEY_TAB || action == GLFW_RELEASE || ImGui::GetIO().WantTextInput)
            return ImGui_ImplGlfw_KeyCallback(window, code, scancode, action, modifiers);
        static_cast<Window*>(glfwGetWindowUserPointer(window))->add(Event::Kind::key, code).repeats =
            action == GLFW_REPEAT;
    });
}

/// Before 1.87, Dear ImGui sees only what is down as a frame begins, and would miss a key that came and went during a
/// slow one.
void Window::replay_keys() {
#if IMGUI_VERSION_NUM < 18700
    ImGuiIO& io = ImGui::GetIO();
    io.KeyCtrl = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
    for (const int code : std::exchange(replayed_keys_, {}))
        io.KeysDown[code] = glfwGetKey(window_, code) == GLFW_PRESS;
    for (const Event& event : events_) {
        if (event.kind != Event::Kind::key || event.code >= GLFW_KEY_LEFT_SHIFT) continue;
        io.KeysDown[replayed_keys_.emplace_back(event.code)] = true;
        io.KeyCtrl = io.KeyCtrl || event.control;
    }
    if (!io.WantTextInput) io.KeysDown[GLFW_KEY_TAB] = false;
#endif
}

ivec2 Window::size() const {
    ivec2 pixels(0);
    if (glfwGetWindowAttrib(window_, GLFW_ICONIFIED) == GLFW_FALSE)
        glfwGetFramebufferSize(window_, &pixels.x, &pixels.y);
    return pixels;
}

std::vector<Event> Window::begin_frame(double idle_seconds) {
    idle_seconds > 0 ? glfwWaitEventsTimeout(idle_seconds) : glfwPollEvents();
    while (size().x * size().y == 0) glfwWaitEvents();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
    replay_keys();
    scale_panels();
    ImGui::NewFrame();
    return std::exchange(events_, {});
}

void Window::end_frame() {
    ImGui::Render();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(window_);
}

}  // namespace decant
