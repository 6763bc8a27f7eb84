#include "apps/window/panels/dialogs.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include "sim/files/io/files.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/scene/placement.hpp"

namespace decant {

namespace fs = std::filesystem;

namespace {

// Dear ImGui has had key codes of its own since 1.87.
#if IMGUI_VERSION_NUM >= 18700
bool is_escape_pressed() { return ImGui::IsKeyPressed(ImGuiKey_Escape); }
bool is_letter_pressed(char capital) {
    return ImGui::IsKeyPressed(static_cast<ImGuiKey>(ImGuiKey_A + capital - 'A'), false);
}
#else
bool is_escape_pressed() { return ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape)); }
bool is_letter_pressed(char capital) { return ImGui::IsKeyPressed(capital, false); }
#endif

/// Most JSON is some other program's. A scene that has a fault is still offered, since its error helps to mend it.
bool is_offered(const fs::path& path, FilePurpose purpose) {
    std::error_code ignored;
    if (!fs::is_regular_file(path, ignored)) return false;
    if (!file_ending(path).starts_with(".json")) return is_asset_file(path) && purpose != FilePurpose::save;
    if (purpose == FilePurpose::save) return true;
    constexpr uintmax_t max_examined_bytes = 1 << 20;  // the window waits meanwhile
    if (fs::file_size(path, ignored) > max_examined_bytes) return true;
    try {
        if (purpose == FilePurpose::add) return is_obstacle_file(path);
        const std::string text = to_utf8(read_file(path, max_examined_bytes), path);
        return std::ranges::any_of(std::array{"\"bodies\"", "\"blocks\"", "\"emitters\"", "\"waves\""},
                                   [&](const char* key) { return text.find(key) != std::string::npos; });
    } catch (const std::exception&) {
        return false;
    }
}

}  // namespace

void Dialogs::draw() {
    takes_text_ = false;
    const char* title = sandbox_.question ? "question" : "file";
    if (!sandbox_.question && !sandbox_.file_dialog) return;
    const bool is_new = !ImGui::IsPopupOpen(title);
    if (is_new) ImGui::OpenPopup(title);
    const ImVec2 display = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos({display.x / 2, display.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({std::min(32 * ImGui::GetFontSize(), display.x), 0});
    if (!ImGui::BeginPopupModal(title, nullptr, ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove)) return;
    const bool was_question = sandbox_.question.has_value();
    was_question ? draw_question(!is_new) : draw_browser(is_new);
    ImGui::SameLine();
    if (ImGui::Button("Cancel") || is_escape_pressed()) sandbox_.cancel();
    if (was_question ? !sandbox_.question : !sandbox_.file_dialog) ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
}

void Dialogs::draw_question(bool takes_keys) {
    const Question question = *sandbox_.question;
    ImGui::TextWrapped("%s", question.text.c_str());
    for (size_t index = 0; index < question.answers.size(); ++index) {
        const std::string& label = question.answers[index].first;
        if (index > 0) ImGui::SameLine();
        const bool is_chosen = ImGui::Button(label.c_str()) || (takes_keys && is_letter_pressed(label[0]));
        if (is_chosen && sandbox_.question) sandbox_.answer(index);
    }
}

void Dialogs::enter(const fs::path& folder) {
    std::error_code ignored;
    folder_ = fs::weakly_canonical(folder, ignored);
    typed_.clear();
    entries_ = {"../"};
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
        const std::string name = entry.path().filename();
        if (name.starts_with('.')) continue;
        if (entry.is_directory(ignored)) {
            entries_.push_back(name + "/");
        } else if (is_offered(entry.path(), *sandbox_.file_dialog)) {
            entries_.push_back(name);
        }
    }
    std::ranges::sort(entries_, {}, [](const std::string& name) { return std::pair(!name.ends_with('/'), name); });
    if (sandbox_.file_dialog != FilePurpose::add) return;
    const std::vector<std::string> bundled = bundled_obstacle_paths();
    entries_.insert(entries_.begin(), bundled.begin(), bundled.end());
}

void Dialogs::choose(const std::string& name) {
    if (name.starts_with(bundled_prefix) && sandbox_.file_dialog == FilePurpose::add)
        return sandbox_.choose_file(*std::exchange(sandbox_.file_dialog, {}), name);
    const char* home = std::getenv("HOME");
    const fs::path path = folder_ / (name.starts_with("~/") && home != nullptr ? home + name.substr(1) : name);
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) return enter(path);
    sandbox_.choose_file(*std::exchange(sandbox_.file_dialog, {}), path);
}

void Dialogs::draw_browser(bool is_new) {
    constexpr std::array<const char*, 3> titles = {
        "Open a scene", "Import obstacles, a mesh, terrain or an environment", "Save the scene"};
    const FilePurpose purpose = *sandbox_.file_dialog;
    if (is_new) enter(folder_.empty() ? "." : folder_);
    ImGui::TextUnformatted(titles[static_cast<size_t>(purpose)]);
    ImGui::TextDisabled("%s", folder_.c_str());
    std::optional<std::string> chosen;
    if (ImGui::BeginListBox("##entries", {-1, std::min(14 * ImGui::GetFontSize(), ImGui::GetIO().DisplaySize.y / 2)})) {
        for (const std::string& entry : entries_) {
            if (!ImGui::Selectable(entry.c_str(), entry == typed_)) continue;
            // A second click opens the entry, with no time limit.
            if (entry == typed_ || entry.ends_with('/')) chosen = entry;
            typed_ = entry;
        }
        ImGui::EndListBox();
    }
    if (!ImGui::IsAnyItemActive() && !ImGui::IsAnyMouseDown()) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(-1);
    const bool is_entered =
        ImGui::InputTextWithHint("##name", "A name or a path", &typed_, ImGuiInputTextFlags_EnterReturnsTrue);
    takes_text_ = ImGui::IsItemActive();
    if (ImGui::Button(purpose == FilePurpose::save ? "Save" : "Open") || is_entered) chosen = typed_;
    if (chosen) choose(*chosen);
}

}  // namespace decant
