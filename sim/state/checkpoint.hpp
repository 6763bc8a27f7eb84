#pragma once
// The format is in docs/files.md.

#include <algorithm>
#include <filesystem>

#include "sim/scene/load.hpp"
#include "sim/state/state.hpp"
#include "sim/state/stored_files.hpp"

namespace decant {

/// A new particle attribute raises it.
inline constexpr uint32_t checkpoint_version = [] {
    uint32_t version = 8;
    for_each_attribute([&](const auto& attribute) { version = std::max(version, attribute.first_checkpoint_version); });
    return version;
}();

struct Checkpoint {
    std::string scene_json;
    std::string run_json;  ///< the options of the program that ran the scene
    SimulationState state;
    std::vector<StoredFile> files{};  ///< that the scene names
    Readings readings{};              ///< of the last advance; its lists are empty if there was none
    /// What `scene_json` means if it names no method. It follows from the version, and is not stored.
    SolverMethod default_method = SolverSettings().method;
};

/// The scene that a checkpoint holds, with "PATH=VALUE" overrides. `source_name` is the checkpoint's file, if it has
/// one.
LoadedScene scene_in(const Checkpoint& checkpoint, const std::string& source_name,
                     const std::vector<std::string>& overrides = {});

std::string encode_checkpoint(const Checkpoint& checkpoint);

/// Throws an InputError that begins with `source_name`, unless the bytes are a whole checkpoint.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string& source_name);

/// The file is replaced atomically, after the new one is on the disk.
void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint);
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace decant
