#pragma once

#include <algorithm>
#include <filesystem>

#include "apps/commands/options.hpp"
#include "sim/files/io/files.hpp"
#include "sim/state/checkpoint.hpp"

namespace decant {

/// The command-line options that a checkpoint stores.
struct RunSettings {
    double duration = 5;
    double fps = 30;
    std::vector<std::string> exports;
    std::string surface = "marching-cubes";
    std::string renderer = "raster";
    std::string quality = "fine";
    std::string size = "1280x720";
    double checkpoint_every = 0;  ///< simulated seconds; 0 writes only the periodic crash checkpoint
    std::string video;            ///< relative to the run's folder if it lies within that
    std::string animation;

    [[nodiscard]] bool exports_kind(std::string_view kind) const;
    [[nodiscard]] std::string to_json() const;
};

/// A kind of file that is written once per frame.
struct FrameFile {
    std::string_view stem;
    std::string_view ending;

    bool operator==(const FrameFile&) const = default;
    [[nodiscard]] std::string name(long frame) const;
    /// The name of ParaView's index of these files.
    [[nodiscard]] std::string series_name() const;
};

inline constexpr FrameFile particles_file{"particles", "vtk"}, whitewater_file{"whitewater", "vtk"},
    surface_file{"surface", "ply"}, image_file{"image", "png"}, exr_file{"image", "exr"}, state_file{"state", "decant"};

/// A run with all options resolved. Constructing it does not write to the disk.
struct RunPlan {
    RunPlan(const CommonOptions& common, const RunOptions& options);

    /// Makes the folder, and clears it of an earlier run's files if that was asked for. A run then has it to itself.
    void prepare_folder();
    void remove_checkpoint() const;

    [[nodiscard]] std::filesystem::path checkpoint_path() const;
    /// It has a folder for each film's parts, and lasts as long as the checkpoint.
    [[nodiscard]] std::filesystem::path parts_folder() const;
    /// Of that folder, for the video or the animation. Parts of another size or format have another.
    [[nodiscard]] std::string parts_name(const std::filesystem::path& film) const;
    /// The per-frame files that the run exports.
    [[nodiscard]] std::vector<FrameFile> frame_files() const;
    [[nodiscard]] bool has_film() const { return !video.empty() || !animation.empty(); }
    [[nodiscard]] bool writes(const FrameFile& file) const { return std::ranges::count(frame_files(), file) > 0; }

    LoadedScene loaded;
    RunSettings settings;
    std::filesystem::path folder;
    std::filesystem::path video;
    std::filesystem::path animation;
    std::optional<SimulationState> resumed;
    Readings resumed_readings;
    long first_frame = 0;
    long last_frame = 0;
    bool simulates = true;  ///< or else it renders stored states

private:
    Checkpoint adopt(const std::filesystem::path& path, const std::vector<std::string>& overrides, bool rereads_files);
    void replay(const CommonOptions& common, const RunOptions& options);
    void resume(const CommonOptions& common, const RunOptions& options);
    void start(const CommonOptions& common);
    void continue_film(std::filesystem::path& film, const std::string& stored_name) const;
    void refuse_earlier_run() const;

    bool starts_afresh_ = false;
    bool overwrites_;
    bool numbers_folder_ = false;          ///< whether `folder` is only the pattern for a new one
    std::filesystem::path resumed_parts_;  ///< beside the checkpoint that was resumed
    std::optional<FolderLock> lock_;
};

}  // namespace decant
