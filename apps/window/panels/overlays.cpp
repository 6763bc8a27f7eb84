#include "apps/window/panels/overlays.hpp"

#include <fmt/format.h>
#include <imgui.h>
#include <imgui_internal.h>

#include "apps/window/panels/volume_unit.hpp"

namespace decant {
namespace {

constexpr ImGuiWindowFlags bare = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                                  ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoFocusOnAppearing;

ImVec2 point_of(vec2 pixel) {
    const ImGuiIO& io = ImGui::GetIO();
    return {pixel.x / io.DisplayFramebufferScale.x, io.DisplaySize.y - pixel.y / io.DisplayFramebufferScale.y};
}

ImU32 packed_colour(vec3 colour) { return ImGui::ColorConvertFloat4ToU32({colour.r, colour.g, colour.b, 1}); }

void draw_gizmo(const Controls& controls) {
    const std::array<vec3, 3> colours = {{{0.95F, 0.3F, 0.3F}, {0.45F, 0.85F, 0.3F}, {0.3F, 0.55F, 1}}};
    const std::optional<HandleHit> highlighted = controls.highlighted_handle();
    const float width = ImGui::GetFontSize() / 7;
    ImDrawList& canvas = *ImGui::GetBackgroundDrawList();
    for (const Handle& handle : controls.gizmo()) {
        const bool is_highlighted =
            highlighted && highlighted->axis == handle.axis && highlighted->turns == handle.turns;
        const ImU32 colour = packed_colour(is_highlighted ? vec3(1, 0.95F, 0.5F) : colours[handle.axis]);
        for (const vec2 pixel : handle.pixels) canvas.PathLineTo(point_of(pixel));
        canvas.PathStroke(colour, 0, handle.turns ? width : 1.5F * width);
        if (!handle.turns) canvas.AddCircleFilled(point_of(handle.pixels.back()), 3 * width, colour);
    }
}

void draw_stirrer(const Sandbox& sandbox, const Controls& controls) {
    if (!sandbox.stirrer) return;
    const View view = sandbox.view();
    const float pixels = sandbox.stirrer->radius * view.focal_pixels / view.project(sandbox.stirrer->point).z;
    ImGui::GetBackgroundDrawList()->AddCircle(point_of(controls.pointer()),
                                              pixels / ImGui::GetIO().DisplayFramebufferScale.y,
                                              IM_COL32(255, 255, 255, 170), 0, 2);
}

/// Adds a level circle to the canvas's path, unless part of it is behind the eye.
bool trace_ring(const View& view, vec3 centre, float radius_m) {
    constexpr int points = 48;
    if (view.project(centre).z <= radius_m) return false;
    for (int k = 0; k < points; ++k) {
        const float angle = 2 * pi * static_cast<float>(k) / points;
        const vec3 point = centre + radius_m * vec3(std::cos(angle), 0, std::sin(angle));
        ImGui::GetBackgroundDrawList()->PathLineTo(point_of(view.project(point)));
    }
    return true;
}

/// Its middle is at `pixel`, unless it would then leave the window.
void draw_tag(vec2 pixel, const std::string& text) {
    const ImVec2 size = ImGui::CalcTextSize(text.c_str());
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float margin = 0.3F * ImGui::GetFontSize();
    const ImVec2 middle = point_of(pixel);
    const ImVec2 corner(std::max(std::min(middle.x - size.x / 2, display.x - size.x - margin), margin),
                        std::max(std::min(middle.y - size.y / 2, display.y - size.y - margin), margin));
    ImDrawList& canvas = *ImGui::GetBackgroundDrawList();
    canvas.AddRectFilled({corner.x - margin, corner.y - margin},
                         {corner.x + size.x + margin, corner.y + size.y + margin},
                         ImGui::GetColorU32(ImGuiCol_WindowBg), margin);
    canvas.AddText(corner, ImGui::GetColorU32(ImGuiCol_Text), text.c_str());
}

std::string volume_text(const Sandbox& sandbox, size_t body) {
    const VolumeUnit unit = volume_unit_of(*sandbox.scene());
    const double volume = sandbox.snapshot->measured.volumes[body] * unit.per_m3;
    return fmt::format("{:.{}f} {}", volume, volume < 10 && volume > 0 ? 2 : 0, unit.symbol);
}

void draw_plumb(const Sandbox& sandbox) {
    const std::optional<Plumb> plumb = sandbox.plumb();
    const View view = sandbox.view();
    if (!plumb || view.project(plumb->top).z <= 0 || !trace_ring(view, plumb->foot, plumb->radius_m)) return;
    constexpr ImU32 colour = IM_COL32(255, 235, 140, 200);
    const float width = ImGui::GetFontSize() / 9;
    ImDrawList& canvas = *ImGui::GetBackgroundDrawList();
    canvas.PathStroke(colour, ImDrawFlags_Closed, width);
    canvas.AddLine(point_of(view.project(plumb->top)), point_of(view.project(plumb->foot)), colour, width);
    const size_t body = sandbox.manipulator.grab()->body;
    if (holds_liquid(sandbox.scene()->bodies[body].shape) && !sandbox.scene()->waves)
        draw_tag(view.project(plumb->top), volume_text(sandbox, body));
}

void draw_scale(const Sandbox& sandbox) {
    if (!sandbox.scale || !sandbox.is_synchronised()) return;
    const size_t body = sandbox.scale->body();
    const Shape& shape = sandbox.scene()->bodies[body].shape;
    const Box box = sandbox.poses()[body].to_world(local_box(shape));
    const vec3 foot(box.centre().x, box.min.y, box.centre().z);
    const float radius_m = 0.6F * std::max(box.size().x, box.size().z);
    const View view = sandbox.view();
    if (!trace_ring(view, foot, radius_m)) return;
    ImGui::GetBackgroundDrawList()->PathStroke(IM_COL32(140, 210, 255, 200), ImDrawFlags_Closed,
                                               ImGui::GetFontSize() / 6);
    const double kg = sandbox.scale->reading_kg();
    std::string text = std::abs(kg) < 10 ? fmt::format("{:.1f} g", 1e3 * kg) : fmt::format("{:.1f} kg", kg);
    if (holds_liquid(shape) && !sandbox.scene()->waves) text += ", " + volume_text(sandbox, body);
    draw_tag(view.project(foot + cross(view.eye.axes[0], vec3(0, radius_m, 0))), text);
}

void draw_legend(const Sandbox& sandbox) {
    constexpr std::array<const char*, 4> titles = {"", "Speed, m/s", "Pressure, Pa", "Density, kg/m³"};
    constexpr int bands = 12;
    if (sandbox.display_mode == DisplayMode::surface) return;
    const float em = ImGui::GetFontSize();
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({display.x / 2 - 3 * em, 0.7F * em}, ImGuiCond_Always, {0.5F, 0});
    ImGui::Begin("legend", nullptr, bare | ImGuiWindowFlags_NoInputs);
    ImGui::Text("%s:  %.4g", titles[static_cast<size_t>(sandbox.display_mode)], sandbox.snapshot->colour_range.x);
    ImGui::SameLine();
    ImVec2 corner = ImGui::GetCursorScreenPos();
    for (int band = 0; band < bands; ++band, corner.x += em * 0.75F) {
        const ImU32 left = packed_colour(colour_map(static_cast<float>(band) / bands));
        const ImU32 right = packed_colour(colour_map(static_cast<float>(band + 1) / bands));
        ImGui::GetWindowDrawList()->AddRectFilledMultiColor(corner, {corner.x + em * 0.75F, corner.y + em}, left, right,
                                                            right, left);
    }
    ImGui::Dummy({bands * em * 0.75F, em});
    ImGui::SameLine();
    ImGui::Text("%.4g", sandbox.snapshot->colour_range.y);
    ImGui::End();
}

/// An error stays until it is fixed or dismissed.
void draw_notice(Sandbox& sandbox) {
    constexpr double shown_seconds = 12;
    if (sandbox.notice && !sandbox.notice->is_error && sandbox.notice->age.seconds() > shown_seconds)
        sandbox.notice.reset();
    if (!sandbox.notice && sandbox.has_touched_a_body && !sandbox.picture_is_behind) return;
    const float em = ImGui::GetFontSize();
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const bool is_error = sandbox.notice && sandbox.notice->is_error;
    ImGui::SetNextWindowPos({0.7F * em, display.y - 0.7F * em}, ImGuiCond_Always, {0, 1});
    ImGui::PushStyleColor(ImGuiCol_WindowBg,
                          is_error ? ImVec4(0.45F, 0.09F, 0.08F, 0.95F) : ImGui::GetStyleColorVec4(ImGuiCol_WindowBg));
    ImGui::Begin("notice", nullptr, bare | (is_error ? 0 : ImGuiWindowFlags_NoInputs));
    ImGui::PushTextWrapPos(std::max(display.x - 24 * em, 16 * em));
    const char* hint =
        sandbox.scene()->waves
            ? "Drag through the water, or pick up what floats. Right-drag looks around. H shows more."
            : "Drag the glass to lift it, and right-drag to pour. Drop a model on the window to add it. H shows more.";
    ImGui::TextUnformatted(sandbox.notice ? sandbox.notice->text.c_str() : hint);
    if (sandbox.picture_is_behind) ImGui::TextDisabled("Preparing the picture of the new scene");
    ImGui::PopTextWrapPos();
    if (is_error && ImGui::SmallButton("Dismiss")) sandbox.notice.reset();
    ImGui::End();
    ImGui::PopStyleColor();
}

void draw_help(Sandbox& sandbox) {
    constexpr auto rows =
        std::to_array<std::array<const char*, 2>>({{"Drag a body", "Move it; with Shift, near and far"},
                                                   {"Right-drag", "Tilt it"},
                                                   {"Arrows, A, D", "Move and tilt the selected body"},
                                                   {"Tab, G", "Select the next body; gizmo"},
                                                   {"Ctrl-drag", "Stir the liquid; open water needs no Ctrl"},
                                                   {"F, T, N", "Refill; tap; the next liquid for them"},
                                                   {"O, B", "A spoon to stir with; a scale"},
                                                   {"Drag elsewhere", "Orbit; with Shift, pan"},
                                                   {"Wheel, C", "Zoom, or tilt what is held; camera home"},
                                                   {"Space, ., M", "Pause; step; slow motion"},
                                                   {"Comma", "Go back in time"},
                                                   {"R, P, K", "Reset; play keyframes; record them"},
                                                   {"1, 2, 3", "Height field; marching cubes; screen space"},
                                                   {"4, W, S, L", "Particles; wireframe; side by side; plots"},
                                                   {"I, V", "Screenshot; video"},
                                                   {"Ctrl+O, L, S", "Open; import; save"},
                                                   {"Ctrl+Z, Y, D, Delete", "Undo; redo; duplicate; delete"},
                                                   {"Ctrl-click a number", "Type its value"},
                                                   {"H, Q", "This help; quit"}});
    if (!sandbox.shows_help) return;
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({display.x / 2, display.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::Begin("Controls", &sandbox.shows_help, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse);
    for (const auto& [input, effect] : rows) {
        ImGui::TextUnformatted(input);
        ImGui::SameLine(10 * ImGui::GetFontSize());
        ImGui::TextDisabled("%s", effect);
    }
    ImGui::End();
}

}  // namespace

void draw_overlays(Sandbox& sandbox, const Controls& controls) {
    draw_scale(sandbox);
    draw_plumb(sandbox);
    draw_gizmo(controls);
    draw_stirrer(sandbox, controls);
    draw_legend(sandbox);
    draw_notice(sandbox);
    draw_help(sandbox);
}

// Dear ImGui knows only where the pointer is now, and after a slow frame that is not where it was pressed.
bool is_for_panels(const Sandbox& sandbox, const Event& event) {
    using enum Event::Kind;
    const bool is_modal = sandbox.question || sandbox.file_dialog;
    if (event.kind == key) return is_modal || ImGui::GetIO().WantTextInput;
    if (event.kind != press && event.kind != scroll) return false;
    return is_modal || !GImGui->OpenPopupStack.empty() ||
           std::ranges::any_of(GImGui->Windows, [&](const ImGuiWindow* window) {
               return window->WasActive && !window->Hidden && (window->Flags & ImGuiWindowFlags_NoMouseInputs) == 0 &&
                      window->OuterRectClipped.Contains(point_of(event.pixel));
           });
}

}  // namespace decant
