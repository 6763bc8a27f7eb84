#include "apps/window/document.hpp"

#include "sim/files/io/files.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/scene/json_comments.hpp"
#include "sim/scene/save.hpp"

namespace decant {

namespace fs = std::filesystem;

Document::Document(const std::string& path_or_name, std::vector<std::string> overrides,
                   const std::vector<std::string>& obstacle_files)
    : source_(fs::is_regular_file(path_or_name) ? fs::canonical(path_or_name).string() : path_or_name),
      overrides_(std::move(overrides)) {
    Version first;
    for (const std::string& path : obstacle_files)
        first.names_by_obstacle_file[fs::weakly_canonical(fs::absolute(path))];
    load_source(first);
}

void Document::load_source(Version version) {
    if (has_file()) stamps_[source_] = file_stamp(source_);
    LoadedScene loaded = load_scene(source_, overrides_);
    for (auto& [path, names] : version.names_by_obstacle_file) {
        names.clear();
        replace_obstacles(loaded, version, path);
    }
    file_text_ = std::move(loaded.file_text);
    push(std::move(loaded), std::move(version));
    saved_text_ = history_[now_].text;
}

/// Each body gets a name, so that a reload can find and replace it.
void Document::replace_obstacles(LoadedScene& loaded, Version& version, const std::string& path) {
    std::vector<std::string>& names = version.names_by_obstacle_file[path];
    std::vector<Body>& bodies = loaded.scene.bodies;
    std::erase_if(bodies, [&](const Body& body) { return std::ranges::count(names, body.name) > 0; });
    names.clear();
    const size_t first = bodies.size();
    add_obstacles(loaded, path);
    for (size_t index = first; index < bodies.size(); ++index) {
        if (bodies[index].name.empty()) bodies[index].name = unused_name(loaded.scene, fs::path(path).stem());
        names.push_back(bodies[index].name);
    }
}

void Document::push(LoadedScene loaded, Version version) {
    constexpr size_t max_versions = 200;
    version.text = scene_text(loaded.scene);
    version.scene = std::make_shared<const Scene>(std::move(loaded.scene));
    new_warnings_ = std::move(loaded.warnings);
    const auto watch = [&](const std::string& path) { stamps_.emplace(path, file_stamp(path)); };
    for (const auto& [path, names] : version.names_by_obstacle_file) watch(path);
    for (const Body& body : version.scene->bodies) {
        if (body.shape.is_from_file()) watch(body.shape.file);
        if (body.label) watch(body.label->file);
        if (body.path) watch(body.path->file);
    }
    if (!history_.empty()) {
        // A model file may have changed even if the scene's text has not.
        if (version.text == history_[now_].text && version.scene->bodies == scene()->bodies) return;
        history_.resize(now_ + 1);
    }
    if (history_.size() == max_versions) history_.erase(history_.begin());
    history_.push_back(std::move(version));
    now_ = history_.size() - 1;
}

void Document::edit(const Scene& edited) { push(checked_scene(edited), history_[now_]); }

void Document::load_obstacles(const std::string& path) {
    const std::string whole =
        path.starts_with(bundled_prefix) ? path : fs::weakly_canonical(fs::absolute(path)).string();
    LoadedScene loaded{*scene(), {}};
    Version version = history_[now_];
    stamps_.erase(whole);
    replace_obstacles(loaded, version, whole);
    push(std::move(loaded), std::move(version));
}

void Document::save_as(const fs::path& path) {
    const fs::path whole = fs::weakly_canonical(fs::absolute(path));
    if (fs::exists(whole) && (whole != source_ || file_stamp(whole) != saved_stamp_)) {
        fs::copy_file(whole, unused_path(whole.string() + ".bak"));
    }
    const std::string text = scene_text(*scene(), whole.parent_path());
    write_file(whole, file_text_.empty() ? text : with_comments_of(file_text_, text), Durability::power_loss);
    stamps_.erase(source_);
    source_ = whole;
    stamps_[source_] = saved_stamp_ = file_stamp(whole);
    saved_text_ = history_[now_].text;
    // The overrides and obstacles are now part of the file.
    overrides_.clear();
    for (Version& version : history_) version.names_by_obstacle_file.clear();
}

std::optional<std::string> Document::reload_changed_file() {
    for (auto& [watched, stamp] : stamps_) {
        const std::string path = watched;
        const std::string now = file_stamp(path);
        // Editors that save by renaming leave no file for a moment.
        if (now.empty() || std::exchange(stamp, now) == now) continue;
        if (path == source_) {
            load_source(history_[now_]);
        } else if (history_[now_].names_by_obstacle_file.contains(path)) {
            const bool was_saved = !has_unsaved_edits();
            load_obstacles(path);
            if (was_saved) saved_text_ = history_[now_].text;
        } else if (std::ranges::any_of(scene()->bodies, [&](const Body& body) {
                       return body.shape.file == path || (body.path && body.path->file == path);
                   })) {
            edit(*scene());
        } else {
            continue;
        }
        return path;
    }
    return std::nullopt;
}

}  // namespace decant
