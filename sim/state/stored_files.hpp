#pragma once
// The meshes, pictures and paths that a scene names, as a checkpoint holds them so that it can be moved.

#include <string>
#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

struct Checkpoint;

struct StoredFile {
    std::string path;    ///< as the scene has it
    std::string digest;  ///< of its bytes
    std::string bytes;   ///< empty if the first state of the run has them instead
};

/// Each file once. One that can no longer be read is left out.
std::vector<StoredFile> stored_files_of(const Scene& scene);

/// For a run's later states, which would otherwise repeat a large file in every frame.
std::vector<StoredFile> without_large_contents(const std::vector<StoredFile>& files);

/// The checkpoint's scene text. For each file that has changed or gone, it names the stored copy, which is put in the
/// cache, or else a file of that name near the checkpoint.
std::string scene_with_files_found(const Checkpoint& checkpoint, const std::string& source_name,
                                   std::vector<std::string>& warnings);

/// Whether two scenes differ at most in where their files lie.
bool is_same_scene(const Scene& one, const Scene& other);

}  // namespace decant
