#pragma once

#include <algorithm>
#include <filesystem>

#include "apps/commands/options.hpp"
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

/// Throws InputError if the file is there.
void refuse_to_replace(const std::filesystem::path& file);

/// A run with all options resolved. Constructing it does not write to the disk.
struct RunPlan {
    RunPlan(const CommonOptions& common, const RunOptions& options);

    /// Makes the folder, and clears it of an earlier run's files if that was asked for.
    void prepare_folder() const;

    [[nodiscard]] std::filesystem::path checkpoint_path() const;
    /// The per-frame files that the run exports.
    [[nodiscard]] std::vector<FrameFile> frame_files() const;
    [[nodiscard]] bool writes(const FrameFile& file) const { return std::ranges::count(frame_files(), file) > 0; }

    LoadedScene loaded;
    RunSettings settings;
    std::filesystem::path folder;
    std::filesystem::path video;
    std::filesystem::path animation;
    std::optional<SimulationState> resumed;
    long first_frame = 0;
    long last_frame = 0;

private:
    Checkpoint adopt(const std::filesystem::path& path, const std::vector<std::string>& overrides);
    void replay(const CommonOptions& common, const RunOptions& options);
    void resume(const CommonOptions& common, const RunOptions& options);
    void start(const CommonOptions& common, const RunOptions& options);

    bool starts_afresh_ = false;
};

}  // namespace decant
