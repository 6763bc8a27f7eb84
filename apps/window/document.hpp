#pragma once

#include <filesystem>
#include <map>
#include <utility>

#include "sim/scene/load.hpp"

namespace decant {

/// The scene that is being edited, its undo history, and its source files. A method that throws changes nothing.
class Document {
public:
    Document(const std::string& path_or_name, std::vector<std::string> overrides,
             const std::vector<std::string>& obstacle_files);

    [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return history_[now_].scene; }
    /// A bundled scene's name, or a file.
    [[nodiscard]] const std::string& source() const { return source_; }
    [[nodiscard]] bool has_file() const { return std::filesystem::path(source_).is_absolute(); }
    [[nodiscard]] bool has_unsaved_edits() const { return history_[now_].text != saved_text_; }

    /// The warnings of the last change.
    std::vector<std::string> take_warnings() { return std::exchange(new_warnings_, {}); }

    void edit(const Scene& edited);
    /// A file that was loaded before has its bodies replaced.
    void load_obstacles(const std::string& path);

    [[nodiscard]] bool can_undo() const { return now_ > 0; }
    [[nodiscard]] bool can_redo() const { return now_ + 1 < history_.size(); }
    void undo() { now_ -= can_undo() ? 1 : 0; }
    void redo() { now_ += can_redo() ? 1 : 0; }

    /// It keeps the comments of the scene's file, but not its layout. So a file that was not saved from here is first
    /// copied to a `.bak` file beside it.
    void save_as(const std::filesystem::path& path);

    /// Loads the scene's file, an obstacle file or a model again if it has changed, as a step that can be undone.
    /// Returns that file. A broken one throws once.
    std::optional<std::string> reload_changed_file();

private:
    struct Version {
        std::shared_ptr<const Scene> scene;
        std::string text;
        std::map<std::string, std::vector<std::string>> names_by_obstacle_file;
    };

    static void replace_obstacles(LoadedScene& loaded, Version& version, const std::string& path);
    void load_source(Version version);
    void push(LoadedScene loaded, Version version);

    std::string source_;
    std::vector<std::string> overrides_;
    std::vector<Version> history_;
    size_t now_ = 0;
    std::string file_text_;  ///< as it was last loaded, for its comments
    std::string saved_text_;
    std::string saved_stamp_;
    std::map<std::string, std::string> stamps_;
    std::vector<std::string> new_warnings_;
};

}  // namespace decant
