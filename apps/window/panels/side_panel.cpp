#include "apps/window/panels/side_panel.hpp"

#include <fmt/format.h>

#include "sim/scene/liquids.hpp"

namespace decant {
namespace {

/// The buttons of a row share its width.
class Row {
public:
    explicit Row(int count)
        : width_((ImGui::GetContentRegionAvail().x + ImGui::GetStyle().ItemSpacing.x) / static_cast<float>(count) -
                 ImGui::GetStyle().ItemSpacing.x) {}

    bool button(const char* label, std::string_view help, bool is_highlighted = false, bool is_enabled = true) {
        if (!std::exchange(is_empty_, false)) ImGui::SameLine();
        ImGui::BeginDisabled(!is_enabled);
        ImGui::PushStyleColor(ImGuiCol_Button,
                              ImGui::GetStyleColorVec4(is_highlighted ? ImGuiCol_ButtonActive : ImGuiCol_Button));
        const bool is_pressed = ImGui::Button(label, {width_, 0});
        ImGui::PopStyleColor();
        ImGui::EndDisabled();
        tooltip(help);
        return is_pressed;
    }

private:
    float width_;
    bool is_empty_ = true;
};

std::string title_of(const Body& body) {
    return body.name.empty() ? fmt::format("({})", names_of(ShapeType{})[static_cast<size_t>(body.shape.type)])
                             : body.name;
}

}  // namespace

Form SidePanel::form() const {
    const std::vector<std::string_view> names = liquid_names(draft_);
    return Form({names.begin(), names.end()}, volume_unit_of(draft_));
}

void SidePanel::draw() {
    if (draft_source_ != sandbox_.document().scene()) draft_ = *(draft_source_ = sandbox_.document().scene());
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    const float em = ImGui::GetFontSize();
    ImGui::SetNextWindowPos({display.x - 0.7F * em, 0.7F * em}, ImGuiCond_Always, {1, 0});
    ImGui::SetNextWindowSizeConstraints({20 * em, 0}, {20 * em, std::max(display.y - 1.4F * em, 4 * em)});
    if (ImGui::Begin("Decant", nullptr, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove)) {
        ImGui::PushItemWidth(-7.4F * em);
        draw_files();
        draw_clock();
        draw_tools();
        if (sandbox_.selected && sandbox_.selected != shown_body_ && sandbox_.tool == Tool::gizmo)
            ImGui::SetNextItemOpen(true);
        shown_body_ = sandbox_.selected;
        using Section = std::pair<const char*, void (SidePanel::*)()>;
        for (const auto& [title, section] :
             {Section("Bodies", &SidePanel::draw_bodies), Section("Liquid", &SidePanel::draw_liquid),
              draft_.waves ? Section("Waves", &SidePanel::draw_waves) : Section("Surface", &SidePanel::draw_builders),
              Section("World", &SidePanel::draw_world)}) {
            if (!ImGui::CollapsingHeader(title)) continue;
            ImGui::PushID(title);
            (this->*section)();
            ImGui::PopID();
        }
        ImGui::PopItemWidth();
        fits_ = ImGui::GetScrollMaxY() == 0;
    }
    ImGui::End();
    if (is_draft_changed_ && !ImGui::IsAnyItemActive()) {
        is_draft_changed_ = false;
        if (draft_source_ == sandbox_.document().scene()) sandbox_.edit(draft_);
    }
}

void SidePanel::draw_files() {
    const Document& document = sandbox_.document();
    const std::string name = std::filesystem::path(document.source()).filename();
    ImGui::SetNextItemWidth(-1);
    if (ImGui::BeginCombo("##scene", (name + (document.has_unsaved_edits() ? " *" : "")).c_str(),
                          ImGuiComboFlags_HeightLarge)) {
        for (const std::string& bundled : bundled_scene_names()) {
            if (ImGui::Selectable(bundled.c_str(), bundled == document.source())) sandbox_.open(bundled);
        }
        ImGui::Separator();
        if (ImGui::Selectable("Open a file...")) sandbox_.file_dialog = FilePurpose::open;
        if (ImGui::Selectable("Save as...")) sandbox_.file_dialog = FilePurpose::save;
        ImGui::EndCombo();
    } else {
        tooltip("Choose a scene");
    }
    Row row(4);
    if (row.button("Import", "Add obstacles or a model from a file, or drop one on the window (Ctrl+L)"))
        sandbox_.file_dialog = FilePurpose::add;
    if (row.button("Save", "Save the scene (Ctrl+S)")) sandbox_.save();
    if (row.button("Undo", "Ctrl+Z", false, sandbox_.can_undo())) sandbox_.undo();
    if (row.button("Redo", "Ctrl+Y", false, document.can_redo())) sandbox_.redo();
}

void SidePanel::draw_clock() {
    const Snapshot& snapshot = *sandbox_.snapshot;
    const bool has_keyframes =
        std::ranges::any_of(draft_.bodies, [](const Body& body) { return !body.keyframes.empty(); }) ||
        draft_.camera_moves();
    ImGui::Separator();
    Row row(4);
    if (row.button("Pause", "Space", sandbox_.is_paused)) sandbox_.is_paused = !sandbox_.is_paused;
    if (row.button("Step", "One tick on (.)")) sandbox_.step();
    if (row.button("Reset", "Start again (R)")) sandbox_.reset(false);
    if (row.button("Play", "Start again, and play the scene's keyframes (P)", false, has_keyframes))
        sandbox_.reset(true);
    ImGui::SetNextItemWidth(-1);
    double time = snapshot.time;
    if (ImGui::SliderScalar("##time", ImGuiDataType_Double, &time, &snapshot.earliest_time, &snapshot.latest_time,
                            "%.2f s", ImGuiSliderFlags_AlwaysClamp | ImGuiSliderFlags_NoRoundToFormat))
        sandbox_.scrub(time);
    tooltip("Go back in time (,). Space goes on from there.");
    ImGui::SetNextItemWidth(-1);
    ImGui::SliderFloat("##speed", &sandbox_.speed, 0.02F, 1, "Speed %.2f×",
                       ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    tooltip("Slow motion (M)");
    constexpr double min_realtime_rate = 0.93;
    const char* remark = sandbox_.is_paused
                             ? ", paused"
                             : (snapshot.realtime_rate < min_realtime_rate * sandbox_.speed ? ", slow motion" : "");
    ImGui::TextDisabled("%.0f frames/s, %.2f× real time%s", ImGui::GetIO().Framerate, snapshot.realtime_rate, remark);
    const std::string liquid = snapshot.scene->waves ? fmt::format("{} columns", columns_of(*snapshot.scene).count())
                                                     : fmt::format("{} particles", snapshot.particles);
    ImGui::TextDisabled("%s", fmt::format("{}, {}", liquid, name_of(snapshot.backend)).c_str());
    if (!snapshot.error.empty()) ImGui::TextWrapped("Stopped: %s. Reset starts again.", snapshot.error.c_str());
}

void SidePanel::draw_tools() {
    Sandbox& box = sandbox_;
    ImGui::Separator();
    Row tools(4);
    if (tools.button("Hand", "Drag a body to move it, and right-drag to tilt it", box.tool == Tool::hand))
        box.tool = Tool::hand;
    if (tools.button("Gizmo", "Move and turn the selected body along the axes (G)", box.tool == Tool::gizmo))
        box.tool = Tool::gizmo;
    if (tools.button("Stir", "Drag through the liquid to push it. Ctrl does so with any tool.", box.tool == Tool::stir))
        box.tool = Tool::stir;
    if (tools.button("Scale", "Put a scale under the selected body (B)", box.scale.has_value())) box.toggle_scale();
    if (!draft_.waves) draw_poured_liquid();
    Row liquid(4);
    if (liquid.button("Refill", "Fill the containers again where they stand (F)")) box.refill();
    if (liquid.button("Tap", "Run a tap over the selected container (T)", box.is_tap_open())) box.toggle_tap();
    if (liquid.button("Spoon", "Stand a spoon in the selected container, and drag it to stir (O)", false,
                      !draft_.waves))
        box.add_spoon();
    if (liquid.button("Record", "Start again, and keep the hand's motion as keyframes (K)", box.is_recording()))
        box.toggle_recording();
    Row output(4);
    if (output.button("Photo", "Save a screenshot (I)")) box.capture.request_screenshot();
    const std::string video =
        box.capture.is_filming() ? fmt::format("{:.1f} s###video", box.capture.video_seconds()) : "Video###video";
    if (output.button(video.c_str(), "Start or stop a video (V)", box.capture.is_filming())) box.toggle_video();
    if (output.button("Plots", "Volume, energy, forces and times (L)", box.shows_plots))
        box.shows_plots = !box.shows_plots;
    if (output.button("Help", "All the controls (H)", box.shows_help)) box.shows_help = !box.shows_help;
}

void SidePanel::draw_poured_liquid() {
    const std::string& poured = sandbox_.poured_liquid();
    const auto offer = [&](std::string_view name, const char* label) {
        if (ImGui::Selectable(label, name == poured)) sandbox_.pour(std::string(name));
    };
    constexpr const char* as_in_scene = "as in the scene";
    if (!ImGui::BeginCombo("pour", poured.empty() ? as_in_scene : poured.c_str(), ImGuiComboFlags_HeightLarge))
        return tooltip("The liquid for the tap and for a refill (N)");
    offer("", as_in_scene);
    for (const std::string_view name : liquid_names(draft_)) offer(name, std::string(name).c_str());
    ImGui::Separator();
    for (const std::string_view preset : preset_names()) {
        if (liquid_index(draft_, preset) < 0) offer(preset, std::string(preset).c_str());
    }
    ImGui::EndCombo();
}

void SidePanel::draw_liquid() {
    auto detail = static_cast<int>(sandbox_.detail());
    if (ImGui::Combo("detail", &detail, "coarse\0as in the scene\0fine\0finest\0")) sandbox_.set_detail(detail);
    tooltip("Scales the spacing in this window only. Finer is slower.");
    is_draft_changed_ |= form().edit(draft_.liquid);
    for (size_t index = 0; index < draft_.liquids.size(); ++index) {
        if (!ImGui::TreeNode(draft_.liquids[index].name.c_str())) continue;
        is_draft_changed_ |= form().edit(draft_.liquids[index]);
        if (ImGui::SmallButton("Remove")) {
            draft_.liquids.erase(draft_.liquids.begin() + static_cast<ptrdiff_t>(index));
            is_draft_changed_ = true;
        }
        ImGui::TreePop();
    }
    if (!draft_.waves) is_draft_changed_ |= form().edit(draft_.solver);
}

void SidePanel::draw_waves() {
    is_draft_changed_ |= form().edit(*draft_.waves);
    ImGui::Checkbox("Wireframe", &sandbox_.wireframe);
}

void SidePanel::draw_bodies() {
    std::optional<size_t>& selected = sandbox_.selected;
    if (selected >= draft_.bodies.size()) selected.reset();
    ImGui::SetNextItemWidth(-1);
    if (ImGui::BeginCombo("##body", selected ? title_of(draft_.bodies[*selected]).c_str() : "Select a body",
                          ImGuiComboFlags_HeightLarge)) {
        for (size_t index = 0; index < draft_.bodies.size(); ++index) {
            if (!ImGui::Selectable(fmt::format("{}###{}", title_of(draft_.bodies[index]), index).c_str(),
                                   selected == index))
                continue;
            selected = index;
            sandbox_.tool = Tool::gizmo;
        }
        ImGui::EndCombo();
    }
    const std::optional<size_t> body = selected;
    Row row(4);
    if (row.button("Add", "A new body")) ImGui::OpenPopup("shapes");
    if (row.button("Copy", "Duplicate it (Ctrl+D)", false, body.has_value())) sandbox_.duplicate_selected();
    if (row.button("Delete", "Delete", false, body.has_value())) sandbox_.delete_selected();
    if (row.button("Keep", "Make its present pose the one that it starts in", false, body.has_value()))
        sandbox_.keep_pose(*body);
    if (ImGui::BeginPopup("shapes")) {
        for (size_t type = 0; type <= static_cast<size_t>(ShapeType::plane); ++type) {
            if (ImGui::Selectable(std::string(names_of(ShapeType{})[type]).c_str()))
                sandbox_.add(static_cast<ShapeType>(type));
        }
        if (ImGui::Selectable("mesh or terrain...")) sandbox_.file_dialog = FilePurpose::add;
        ImGui::EndPopup();
    }
    if (body) is_draft_changed_ |= form().edit(draft_.bodies[*body]);
}

void SidePanel::draw_builders() {
    constexpr std::array<const char*, 3> labels = {"Height field", "Marching cubes", "Screen space"};
    Sandbox& box = sandbox_;
    for (const BuiltSurface& built : box.snapshot->surfaces) {
        BuilderStatistics& statistics = statistics_[static_cast<size_t>(built.kind)];
        statistics = {glm::mix(statistics.seconds, built.seconds, statistics.seconds > 0 ? 0.2 : 1),
                      built.surface.arrays().triangles.size};
    }
    for (size_t index = 0; index < labels.size(); ++index) {
        const auto kind = static_cast<SurfaceKind>(index);
        ImGui::PushID(static_cast<int>(index));
        if (ImGui::RadioButton(box.side_by_side ? "##left" : labels[index], box.surface == kind)) box.surface = kind;
        if (box.side_by_side) {
            ImGui::SameLine();
            if (ImGui::RadioButton(labels[index], box.second_surface == kind)) box.second_surface = kind;
        }
        if (statistics_[index].seconds > 0) {
            ImGui::SameLine();
            ImGui::TextDisabled("%.1f ms, %zu tris", 1e3 * statistics_[index].seconds, statistics_[index].triangles);
        }
        ImGui::PopID();
    }
    ImGui::Checkbox("Wireframe", &box.wireframe);
    ImGui::SameLine();
    ImGui::Checkbox("Side by side", &box.side_by_side);
    auto display_mode = static_cast<int>(box.display_mode);
    ImGui::Combo("show", &display_mode,
                 "the surface\0particles by speed\0particles by pressure\0particles by density\0");
    box.display_mode = static_cast<DisplayMode>(display_mode);
}

void SidePanel::draw_world() {
    ImGui::Checkbox("Sharp picture", &sandbox_.prefers_sharpness);
    tooltip("Even if that lowers the frame rate");
    ImGui::SameLine();
    if (ImGui::Button("Keep this view")) {
        static_cast<Camera&>(draft_.camera ? *draft_.camera : draft_.camera.emplace()) = sandbox_.camera;
        is_draft_changed_ = true;
    }
    tooltip("Make it the scene's camera");
    is_draft_changed_ |= form().edit(draft_, {"bodies", "liquid", "solver", "waves", "camera"});
}

}  // namespace decant
