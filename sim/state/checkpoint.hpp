#pragma once
// The format is in docs/files.md.

#include <filesystem>

#include "sim/state/state.hpp"

namespace decant {

inline constexpr uint32_t checkpoint_version = 2;

struct Checkpoint {
    std::string scene_json;
    std::string run_json;  ///< whatever the program that ran the scene needs to go on
    SimulationState state;
};

std::string encode_checkpoint(const Checkpoint& checkpoint);

/// Throws InputError, which opens with `source_name`, unless the bytes are a whole checkpoint.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string& source_name);

/// The file is replaced in one step, and only once the new one is on the disk.
void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint);
Checkpoint read_checkpoint(const std::filesystem::path& path);

}  // namespace decant
