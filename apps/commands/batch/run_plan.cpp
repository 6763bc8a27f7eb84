#include "apps/commands/batch/run_plan.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "apps/commands/batch/film_parts.hpp"
#include "sim/particles/whitewater_particle.hpp"

namespace decant {

namespace fs = std::filesystem;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(RunSettings, duration, fps, exports, surface, renderer, quality, size,
                                                checkpoint_every, video, animation)

namespace {

constexpr std::string_view checkpoint_name = "checkpoint.decant";
constexpr std::string_view parts_folder_name = "checkpoint.parts";

bool is_run_output(const std::string& name) {
    const auto is_named_like = [&](const FrameFile& file) {
        long frame = 0;
        std::from_chars(&name[std::min(file.stem.size() + 1, name.size())], &name[name.size()], frame);
        return name == file.name(frame) || name == file.series_name();
    };
    return name == "stats.csv" || name == checkpoint_name || name == parts_folder_name ||
           std::ranges::any_of(
               std::array{particles_file, whitewater_file, surface_file, image_file, exr_file, state_file},
               is_named_like);
}

std::vector<fs::path> run_outputs_in(const fs::path& folder) {
    std::vector<fs::path> outputs;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
        if (is_run_output(entry.path().filename())) outputs.push_back(entry.path());
    }
    return outputs;
}

/// A film within the run's folder moves with it.
std::string stored_name_of(const fs::path& film, const fs::path& folder) {
    if (film.empty()) return "";
    const fs::path within =
        fs::weakly_canonical(fs::absolute(film)).lexically_relative(fs::weakly_canonical(fs::absolute(folder)));
    return *within.begin() == ".." ? fs::absolute(film) : within;
}

}  // namespace

std::string FrameFile::name(long frame) const { return fmt::format("{}_{:05}.{}", stem, frame, ending); }

std::string FrameFile::series_name() const { return fmt::format("{}.{}.series", stem, ending); }

bool RunSettings::exports_kind(std::string_view kind) const { return std::ranges::count(exports, kind) > 0; }

std::string RunSettings::to_json() const {
    return nlohmann::json(*this).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

RunPlan::RunPlan(const CommonOptions& common, const RunOptions& options)
    : folder(options.out), video(options.video), animation(options.animation), overwrites_(options.overwrite) {
    if (!options.states.empty()) {
        replay(common, options);
    } else if (options.resume) {
        resume(common, options);
    } else {
        start(common);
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
    if (settings.exports_kind("exr") && settings.renderer != "raytrace")
        throw InputError("--export exr needs --renderer raytrace, since raster pictures have only 8 bits");
    last_frame = static_cast<long>(settings.duration * settings.fps + frame_epsilon);
    if (options.resume) {
        continue_film(video, settings.video);
        continue_film(animation, settings.animation);
    } else if (!overwrites_) {
        refuse_to_replace(video);
        refuse_to_replace(animation);
    }
}

/// A run may replace its own film, if it has that film's frames. Otherwise the rest goes into a new file.
void RunPlan::continue_film(fs::path& film, const std::string& stored_name) const {
    if (film.empty() && !stored_name.empty()) film = folder / stored_name;
    if (!fs::exists(film)) return;
    const bool has_frames = first_frame == 0
                                ? fs::exists(resumed_parts_)
                                : !FilmParts(resumed_parts_ / parts_name(film), first_frame).parts().empty();
    if (has_frames && (overwrites_ || stored_name_of(film, folder) == stored_name)) return;
    film = unused_path(film.replace_filename(
        fmt::format("{}_from_{:05}{}", film.stem().string(), first_frame, film.extension().string())));
}

void RunPlan::start(const CommonOptions& common) {
    starts_afresh_ = true;
    loaded = load_and_warn(common);
    settings.duration = loaded.scene.duration;
    if (!has_film()) settings.exports = {loaded.scene.waves ? "mesh" : "particles"};
    numbers_folder_ = folder.empty();
    if (numbers_folder_) folder = "out" / fs::path(common.scene_or_default()).stem();
    if (!numbers_folder_) refuse_earlier_run();
}

void RunPlan::refuse_earlier_run() const {
    if (overwrites_ || run_outputs_in(folder).empty()) return;
    throw InputError(folder.string() +
                     ": an earlier run's files are here; choose another --out, or add "
                     "--overwrite to replace them or --resume to go on");
}

/// Loads the scene and the settings from a checkpoint.
Checkpoint RunPlan::adopt(const fs::path& path, const std::vector<std::string>& overrides, bool rereads_files) {
    Checkpoint checkpoint = read_checkpoint(path);
    if (rereads_files) std::erase_if(checkpoint.files, [](const StoredFile& file) { return fs::exists(file.path); });
    loaded = scene_in(checkpoint, path, overrides);
    for (const std::string& warning : loaded.warnings) fmt::print(stderr, "{}\n", warning);
    try {
        settings = nlohmann::json::parse(checkpoint.run_json).get<RunSettings>();
    } catch (const nlohmann::json::exception&) {
        settings.fps = 0;
    }
    constexpr double max_frames = 1e12;
    if (!(settings.fps > 0 &&
          settings.fps * (std::abs(settings.duration) + std::abs(checkpoint.state.time)) < max_frames))
        throw InputError(path.string() + ": the checkpoint holds no settings of decant run");
    return checkpoint;
}

void RunPlan::replay(const CommonOptions& common, const RunOptions& options) {
    // The last state has the run's full duration, even if the run was resumed and extended.
    std::vector<fs::path> states = run_outputs_in(options.states);
    std::erase_if(states, [](const fs::path& path) { return !path.filename().string().starts_with(state_file.stem); });
    if (states.empty())
        throw InputError(options.states + ": no stored states are here; make them with decant run --export state");
    adopt(std::ranges::max(states, {}, [](const fs::path& path) { return std::pair(path.native().size(), path); }),
          common.overrides, options.rereads_files);
    simulates = false;
    settings.exports = has_film() ? std::vector<std::string>() : std::vector<std::string>{"image"};
    if (folder.empty()) folder = options.states;
}

void RunPlan::resume(const CommonOptions& common, const RunOptions& options) {
    fs::path path = options.resume->empty() ? folder : fs::path(*options.resume);
    if (path.empty()) throw InputError("--resume needs a checkpoint file, or --out with the folder that holds one");
    if (fs::is_directory(path) || options.resume->empty()) path /= checkpoint_name;
    if (folder.empty()) folder = path.has_parent_path() ? path.parent_path() : ".";
    Checkpoint checkpoint = adopt(path, {}, options.rereads_files);
    const Scene stored = loaded.scene;
    loaded = common.scene.empty() ? scene_in(checkpoint, path, common.overrides) : load_and_warn(common);
    // A run that began when DFSPH was the default goes on with it, though its scene does not say so.
    SolverMethod& method = loaded.scene.solver.method;
    if (stored.solver.method == SolverMethod::dfsph && method == SolverSettings().method) method = SolverMethod::dfsph;
    if (!is_same_scene(loaded.scene, stored) || (common.scene.empty() && !common.obstacles.empty())) {
        throw InputError(path.string() + ": the checkpoint is of another scene; name none to use the one inside it");
    }
    if (options.fps && *options.fps != settings.fps) {
        throw InputError(
            fmt::format("{}: the run was made at --fps {:g}, which cannot change", path.string(), settings.fps));
    }
    if (!run_outputs_in(folder).empty() && !fs::equivalent(folder, fs::absolute(path).parent_path())) {
        throw InputError(folder.string() + ": another run's files are here; choose another --out");
    }
    first_frame = checkpoint.state.time > 0 ? std::lround(checkpoint.state.time * settings.fps) + 1 : 0;
    resumed = std::move(checkpoint.state);
    resumed_readings = checkpoint.readings;
    resumed_parts_ = path.parent_path() / parts_folder_name;
}

void RunPlan::prepare_folder() {
    const fs::path pattern = folder;
    // Runs that start together may choose the same name, but only one of them makes the folder.
    for (bool is_ready = false; !is_ready;) {
        if (numbers_folder_) folder = unused_path(pattern);
        std::error_code error;
        if (folder.has_parent_path()) fs::create_directories(folder.parent_path(), error);
        is_ready = fs::create_directory(folder, error) || !numbers_folder_;
        if (error)
            throw std::runtime_error(fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
    }
    if (!simulates) return;  // jobs that render share a folder
    if (!lock_.emplace(folder).is_held())
        throw InputError(folder.string() + ": another run is writing here; choose another --out");
    if (starts_afresh_) {
        refuse_earlier_run();
        for (const fs::path& output : run_outputs_in(folder))
            output == parts_folder() ? fs::remove_all(output) : fs::remove(output);
    }
    remove_partial_files(folder);
    if (fs::exists(resumed_parts_) && !fs::exists(parts_folder()))
        fs::copy(resumed_parts_, parts_folder(), fs::copy_options::recursive);
    if (has_film()) fs::create_directory(parts_folder());
    settings.video = stored_name_of(video, folder);
    settings.animation = stored_name_of(animation, folder);
}

void RunPlan::remove_checkpoint() const {
    fs::remove(checkpoint_path());
    fs::remove_all(parts_folder());
}

fs::path RunPlan::parts_folder() const { return folder / parts_folder_name; }

std::string RunPlan::parts_name(const fs::path& film) const {
    const ivec2 size = parse_size(settings.size);
    return (film == video ? fmt::format("video_{}x{}", size.x, size.y) : "animation") + file_ending(film);
}

fs::path RunPlan::checkpoint_path() const { return folder / checkpoint_name; }

std::vector<FrameFile> RunPlan::frame_files() const {
    std::vector<FrameFile> files;
    if (settings.exports_kind("particles") && !loaded.scene.waves) files.push_back(particles_file);
    if (settings.exports_kind("particles") && has_whitewater(loaded.scene)) files.push_back(whitewater_file);
    if (settings.exports_kind("mesh")) files.push_back(surface_file);
    if (settings.exports_kind("image")) files.push_back(image_file);
    if (settings.exports_kind("exr")) files.push_back(exr_file);
    return files;
}

}  // namespace decant
