#include "apps/window/panel.hpp"

#include <imgui.h>

namespace decant {
namespace {

constexpr std::array<const char*, 3> builder_labels = {"Height field", "Marching cubes", "Screen space"};

void draw_clock(Sandbox& sandbox, const Snapshot& snapshot) {
    if (ImGui::Button(sandbox.is_paused ? "Resume" : "Pause")) sandbox.is_paused = !sandbox.is_paused;
    ImGui::SameLine();
    if (ImGui::Button("Step")) sandbox.step();
    ImGui::SameLine();
    if (ImGui::Button("Reset")) sandbox.reset(false);
    if (sandbox.has_keyframes()) {
        ImGui::SameLine();
        if (ImGui::Button("Play keyframes")) sandbox.reset(true);
    }
    constexpr double real_time = 0.93;
    const char* remark = sandbox.is_paused ? ", paused" : (snapshot.pace < real_time ? ", slow motion" : "");
    ImGui::Text("%.0f frames/s, %.2f\xc3\x97 real time%s", ImGui::GetIO().Framerate, snapshot.pace, remark);
}

void draw_help() {
    constexpr auto rows = std::to_array<std::array<const char*, 2>>({{"Drag the glass", "move (Shift: near, far)"},
                                                                     {"Right-drag", "tilt"},
                                                                     {"Wheel", "zoom; tilt while holding"},
                                                                     {"Drag elsewhere", "orbit (Shift: pan)"},
                                                                     {"Space  .  R  P", "pause, step, reset, play"},
                                                                     {"1  2  3  W  S", "surface, wires, split"},
                                                                     {"C  Q", "camera home, quit"}});
    if (!ImGui::CollapsingHeader("Controls", ImGuiTreeNodeFlags_DefaultOpen)) return;
    for (const auto& [input, effect] : rows) {
        ImGui::TextUnformatted(input);
        ImGui::SameLine(8 * ImGui::GetFontSize());
        ImGui::TextDisabled("%s", effect);
    }
}

}  // namespace

void Panel::draw(Sandbox& sandbox, const Snapshot& snapshot) {
    const ImGuiIO& io = ImGui::GetIO();
    ImGui::SetNextWindowPos({io.DisplaySize.x - 12, 12}, ImGuiCond_Always, {1, 0});
    if (ImGui::Begin("Decant", nullptr, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove)) {
        draw_clock(sandbox, snapshot);
        ImGui::TextDisabled("%.2f s, %d particles, %s", snapshot.time, snapshot.particles, backend_name_.c_str());
        if (!snapshot.error.empty()) ImGui::TextWrapped("Stopped: %s. Reset starts again.", snapshot.error.c_str());
        ImGui::Separator();
        draw_builders(sandbox, snapshot);
        draw_help();
    }
    const vec3 corner(ImGui::GetWindowPos().x, io.DisplaySize.y - ImGui::GetWindowPos().y - ImGui::GetWindowHeight(),
                      0);
    const vec3 scale(io.DisplayFramebufferScale.x, io.DisplayFramebufferScale.y, 0);
    pixels_ = {corner * scale, (corner + vec3(ImGui::GetWindowWidth(), ImGui::GetWindowHeight(), 0)) * scale};
    ImGui::End();
}

void Panel::draw_builders(Sandbox& sandbox, const Snapshot& snapshot) {
    for (const BuiltSurface& built : snapshot.surfaces) {
        BuilderFigures& figures = figures_[static_cast<size_t>(built.kind)];
        figures = {glm::mix(figures.seconds, built.seconds, figures.seconds > 0 ? 0.2 : 1),
                   built.surface.mesh.triangles.size()};
    }
    for (size_t index = 0; index < builder_labels.size(); ++index) {
        const auto kind = static_cast<SurfaceKind>(index);
        ImGui::PushID(static_cast<int>(index));
        if (ImGui::RadioButton(sandbox.side_by_side ? "##left" : builder_labels[index], sandbox.surface == kind))
            sandbox.surface = kind;
        if (sandbox.side_by_side) {
            ImGui::SameLine();
            if (ImGui::RadioButton(builder_labels[index], sandbox.second_surface == kind))
                sandbox.second_surface = kind;
        }
        if (figures_[index].seconds > 0) {
            ImGui::SameLine();
            ImGui::TextDisabled("%.1f ms, %zu triangles", 1e3 * figures_[index].seconds, figures_[index].triangles);
        }
        ImGui::PopID();
    }
    ImGui::Checkbox("Wireframe", &sandbox.wireframe);
    ImGui::SameLine();
    ImGui::Checkbox("Side by side", &sandbox.side_by_side);
}

bool Panel::takes(const Event& event) const {
    return (event.kind == Event::Kind::press || event.kind == Event::Kind::scroll) &&
           pixels_.contains({event.pixel, 0});
}

}  // namespace decant
