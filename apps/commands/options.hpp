#pragma once
// The parsed command line, and the commands. Each returns the exit status.

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sim/files/particles/particle_files.hpp"
#include "sim/scene/load.hpp"

namespace decant {

inline constexpr int bad_input_status = 2;

struct CommonOptions {
    std::string scene;
    std::vector<std::string> overrides;
    std::vector<std::string> obstacles;
    std::string backend = "auto";
    int threads = 0;

    [[nodiscard]] std::string scene_or_default() const { return scene.empty() ? "pour" : scene; }
};

inline constexpr std::array<const char*, 4> detail_names = {"coarse", "scene", "fine", "finest"};

struct ViewOptions {
    std::string detail;  ///< empty for the back end's default
    std::string surface = "marching-cubes";
    std::string renderer = "raster";
    std::string size = "1280x720";
    bool sharp = false;
    bool report = false;
};

/// An absent option comes from the checkpoint when resuming, and otherwise has its default.
struct RunOptions {
    std::optional<double> duration;
    std::optional<double> fps;
    std::optional<std::vector<std::string>> exports;
    std::optional<std::string> surface;
    std::optional<std::string> renderer;
    std::optional<std::string> quality;
    std::optional<std::string> size;
    std::optional<double> checkpoint_every;
    std::optional<std::string> resume;  ///< empty for the checkpoint in `out`
    std::string states;                 ///< the folder that decant render reads
    std::optional<long> start;
    std::optional<long> end;
    std::string video;
    std::string animation;
    std::string out;
    bool overwrite = false;
    bool rereads_files = false;  ///< in place of the copies that a checkpoint holds
};

struct MeshOptions {
    std::vector<std::string> files;
    std::string out;
    std::optional<std::string> format;
    ColumnChoice columns;
    std::optional<float> radius;
    std::optional<long> start;
    std::optional<long> end;
    float cell_size = 0.5F;
    int smoothing = 12;
    bool overwrite = false;
};

int view_command(const CommonOptions& common, const ViewOptions& options);
int run_command(const CommonOptions& common, const RunOptions& options);
int render_command(const CommonOptions& common, const RunOptions& options);
int mesh_command(const CommonOptions& common, const MeshOptions& options);
int check_command(const CommonOptions& common);
int info_command();
/// The version, the back ends and the graphics driver, a line each.
std::string describe_machine();
int self_test_command(const CommonOptions& common, const std::string& report_path);
int bench_command(const CommonOptions& common, const std::vector<std::string>& cases, const std::string& scene,
                  const std::string& json_path);

/// Loads the scene and its obstacles, and prints its warnings.
LoadedScene load_and_warn(const CommonOptions& common);

/// Throws InputError if the file is there.
void refuse_to_replace(const std::filesystem::path& file);

/// "1280x720" in pixels.
ivec2 parse_size(const std::string& text);

}  // namespace decant
