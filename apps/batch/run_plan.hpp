#pragma once

#include <filesystem>

#include "apps/options.hpp"
#include "sim/state.hpp"

namespace decant {

/// What a checkpoint remembers of the command line.
struct RunSettings {
    double duration = 5;
    double fps = 30;
    std::vector<std::string> exports;
    std::string surface = "marching-cubes";
    std::string renderer = "raster";
    std::string quality = "fine";
    std::string size = "1280x720";
    double checkpoint_every = 0;  ///< 0 for only when interrupted

    [[nodiscard]] bool exports_kind(std::string_view kind) const;
    [[nodiscard]] std::string to_json() const;
};

/// A run with every choice made. Making it changes nothing on the disk.
struct RunPlan {
    RunPlan(const CommonOptions& common, const RunOptions& options);

    /// Makes the folder, and clears it of an earlier run's files if that was asked for.
    void prepare_folder() const;

    [[nodiscard]] std::filesystem::path checkpoint_path() const;
    [[nodiscard]] std::filesystem::path frame_path(std::string_view stem, long frame, std::string_view ending) const;

    LoadedScene loaded;
    RunSettings settings;
    std::filesystem::path folder;
    std::filesystem::path video;
    std::optional<SimulationState> resumed;
    long first_frame = 0;
    long last_frame = 0;

private:
    void resume(const CommonOptions& common, const RunOptions& options);
    void start(const CommonOptions& common, const RunOptions& options);
};

}  // namespace decant
