#include "apps/batch/run_plan.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "sim/io/bytes.hpp"
#include "sim/io/checkpoint.hpp"
#include "sim/io/files.hpp"
#include "sim/scene/save.hpp"

namespace decant {

namespace fs = std::filesystem;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunSettings, duration, fps, exports, surface, renderer, quality, size,
                                                checkpoint_every)

namespace {

constexpr std::string_view checkpoint_name = "checkpoint.decant";

bool is_run_output(const std::string& name) {
    const auto is_frame = [&](std::string_view stem, std::string_view ending) {
        return name.starts_with(stem) && name.ends_with(ending) && name.size() >= stem.size() + 5 + ending.size() &&
               name.find_first_not_of("0123456789", stem.size()) == name.size() - ending.size();
    };
    return name == "stats.csv" || name == checkpoint_name || is_frame("particles_", ".vtk") ||
           is_frame("whitewater_", ".vtk") || is_frame("surface_", ".ply") || is_frame("image_", ".png");
}

std::vector<fs::path> run_outputs_in(const fs::path& folder) {
    std::vector<fs::path> outputs;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
        if (is_run_output(entry.path().filename())) outputs.push_back(entry.path());
    }
    return outputs;
}

}  // namespace

bool RunSettings::exports_kind(std::string_view kind) const { return std::ranges::count(exports, kind) > 0; }

std::string RunSettings::to_json() const { return nlohmann::json(*this).dump(); }

RunPlan::RunPlan(const CommonOptions& common, const RunOptions& options) : folder(options.out), video(options.video) {
    if (options.resume) {
        resume(common, options);
    } else {
        start(common, options);
    }
    settings.duration = options.duration.value_or(settings.duration);
    settings.fps = options.fps.value_or(settings.fps);
    settings.exports = options.exports.value_or(settings.exports);
    settings.surface = options.surface.value_or(settings.surface);
    settings.renderer = options.renderer.value_or(settings.renderer);
    settings.quality = options.quality.value_or(settings.quality);
    settings.size = options.size.value_or(settings.size);
    settings.checkpoint_every = options.checkpoint_every.value_or(settings.checkpoint_every);
    parse_size(settings.size);
    last_frame = static_cast<long>(settings.duration * settings.fps + 1e-6);
}

void RunPlan::start(const CommonOptions& common, const RunOptions& options) {
    loaded = load_and_warn(common);
    settings.duration = loaded.scene.duration;
    if (video.empty()) settings.exports = {loaded.scene.waves ? "mesh" : "particles"};
    if (folder.empty()) folder = unused_path("out" / fs::path(common.scene_or_default()).stem());
    if (options.overwrite) return;
    if (!run_outputs_in(folder).empty()) {
        throw InputError(folder.string() +
                         ": an earlier run's files are here; choose another --out, or add "
                         "--overwrite to replace them or --resume to go on");
    }
    if (fs::exists(video)) throw InputError(video.string() + ": the file exists; add --overwrite to replace it");
}

void RunPlan::resume(const CommonOptions& common, const RunOptions& options) {
    fs::path path = options.resume->empty() ? folder : fs::path(*options.resume);
    if (path.empty()) throw InputError("--resume needs a checkpoint file, or --out with the folder that holds one");
    if (fs::is_directory(path) || options.resume->empty()) path /= checkpoint_name;
    if (folder.empty()) folder = path.has_parent_path() ? path.parent_path() : ".";
    Checkpoint checkpoint = read_checkpoint(path);
    const LoadedScene stored = parse_scene(checkpoint.scene_json, path);
    loaded = common.scene.empty() ? parse_scene(checkpoint.scene_json, path, common.overrides) : load_and_warn(common);
    if (scene_text(loaded.scene) != scene_text(stored.scene) || (common.scene.empty() && !common.obstacles.empty())) {
        throw InputError(path.string() + ": the checkpoint is of another scene; name none to use the one inside it");
    }
    try {
        settings = nlohmann::json::parse(checkpoint.run_json).get<RunSettings>();
    } catch (const nlohmann::json::exception&) {
        throw InputError(path.string() + ": the checkpoint holds no settings of decant run");
    }
    if (options.fps && *options.fps != settings.fps) {
        throw InputError(
            fmt::format("{}: the run was made at --fps {:g}, which cannot change", path.string(), settings.fps));
    }
    if (!run_outputs_in(folder).empty() && !fs::equivalent(folder, fs::absolute(path).parent_path())) {
        throw InputError(folder.string() + ": another run's files are here; choose another --out");
    }
    first_frame = std::lround(checkpoint.state.time * settings.fps) + 1;
    resumed = std::move(checkpoint.state);
    // A video cannot be appended to, so the rest of it goes beside the first part.
    if (fs::exists(video)) {
        video.replace_filename(
            fmt::format("{}_from_{:05}{}", video.stem().string(), first_frame, video.extension().string()));
    }
}

void RunPlan::prepare_folder() const {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error)
        throw std::runtime_error(fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
    if (resumed) return;
    for (const fs::path& output : run_outputs_in(folder)) fs::remove(output);
}

fs::path RunPlan::checkpoint_path() const { return folder / checkpoint_name; }

fs::path RunPlan::frame_path(std::string_view stem, long frame, std::string_view ending) const {
    return folder / fmt::format("{}_{:05}.{}", stem, frame, ending);
}

}  // namespace decant
