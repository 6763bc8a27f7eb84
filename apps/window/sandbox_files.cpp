// The sandbox's actions that open and save files.

#include <fmt/format.h>

#include "apps/window/sandbox.hpp"
#include "sim/compute/thread_pool.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/scene/placement.hpp"

namespace decant {
namespace {

/// The slow part of adding a model, which runs beside the window.
Body load_model(const std::string& path, const std::shared_ptr<const Scene>& scene, const std::vector<Pose>& poses) {
    // The thread pool takes one job at a time, and the simulation must not wait for this one.
    runs_single_threaded = true;
    Scene edited = *scene;
    edited.bodies.push_back(new_model(*scene, poses, path));
    edited = checked_scene(edited).scene;
    // The body keeps its model alive, so the edit that adds it finds that loaded.
    return edited.bodies.back();
}

}  // namespace

void Sandbox::ask_before_losing_edits(std::function<void()> then) {
    if (!document_.has_unsaved_edits()) return then();
    const auto save_first = [this, then] {
        after_saving_ = then;
        save();
    };
    question = {"The scene has edits that are not saved.", {{"Save", save_first}, {"Discard", std::move(then)}}};
}

void Sandbox::open(const std::string& path_or_name) {
    // A broken file is refused before anything is asked.
    attempt([&] {
        ask_before_losing_edits([this, opened = Document(path_or_name, {}, {})] {
            selected.reset();
            scale.reset();
            input_.records = false;
            change([&] { document_ = opened; });
            camera = scene_camera(*scene());
            reset(false);
        });
    });
}

void Sandbox::add_file(const std::string& path) {
    if (is_mesh_file(path) || is_terrain_file(path)) {
        models_to_load_.push_back(path);
        load_models();
    } else if (file_ending(path) == ".hdr") {
        Scene edited = *document_.scene();
        edited.render.environment_file = std::filesystem::absolute(path);
        edit(edited);
    } else {
        change([&] {
            document_.load_obstacles(path);
            notify("Loaded " + path);
        });
    }
}

void Sandbox::load_models() {
    if (!is_synchronised()) return;
    if (loading_model_.valid()) {
        if (loading_model_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
        add_body([&] {
            Body body = loading_model_.get();
            body.name = unused_name(*scene(), body.name);
            notify(body.shape.scale == 1
                       ? "Added " + body.name
                       : fmt::format("Added {} at a scale of {:g}, which fits the scene", body.name, body.shape.scale));
            return body;
        });
    } else if (!models_to_load_.empty()) {
        notify("Loading " + models_to_load_.front());
        loading_model_ = std::async(std::launch::async, load_model, models_to_load_.front(), scene(), poses());
        models_to_load_.pop_front();
    }
}

void Sandbox::take_file(const std::string& path) {
    attempt([&] {
        const bool is_asset = is_asset_file(path);
        if (!is_asset && !file_ending(path).starts_with(".json")) {
            throw std::runtime_error(path +
                                     ": Decant takes .json scenes and obstacles; .obj, .stl, .ply, .gltf, .glb and "
                                     ".fbx meshes; pictures of terrain; and .hdr environments");
        }
        is_asset || is_obstacle_file(path) ? add_file(path) : open(path);
    });
}

void Sandbox::choose_file(FilePurpose purpose, const std::string& path) {
    if (purpose == FilePurpose::open) return take_file(path);
    if (purpose == FilePurpose::add) return add_file(path);
    const std::string named = file_ending(path).starts_with(".json") ? path : path + ".json";
    if (file_stamp(named).empty() || named == document_.source()) return save_as(named);
    question = {named + " exists. A copy of it will be kept beside it.",
                {{"Replace", [this, named] { save_as(named); }}}};
}

void Sandbox::save() {
    if (document_.has_file()) return save_as(document_.source());
    file_dialog = FilePurpose::save;
}

void Sandbox::save_as(const std::string& path) {
    const std::function<void()> then = std::exchange(after_saving_, {});
    if (!attempt([&] { document_.save_as(path); })) return;
    notify("Saved " + document_.source());
    if (then) then();
}

void Sandbox::cancel() {
    question.reset();
    file_dialog.reset();
    after_saving_ = {};
}

void Sandbox::answer(size_t index) { std::exchange(question, {})->answers[index].second(); }

void Sandbox::quit() {
    if (capture.is_filming()) toggle_video();
    ask_before_losing_edits([this] { wants_to_quit = true; });
}

}  // namespace decant
