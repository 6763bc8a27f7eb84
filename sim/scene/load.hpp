#pragma once

#include <string>
#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

struct LoadedScene {
    Scene scene;
    std::vector<std::string> warnings;
    std::string file_text{};  ///< as UTF-8, if it came from a file
};

/// Loads a file or a bundled scene, with "PATH=VALUE" overrides. Throws InputError with file, line and column.
LoadedScene load_scene(const std::string& path_or_name, const std::vector<std::string>& overrides = {});

/// The same for text in memory, which messages call `source_name`.
LoadedScene parse_scene(std::string text, const std::string& source_name = "scene",
                        const std::vector<std::string>& overrides = {});

/// The same for text that a program has made and its user never sees, so messages name keys and not lines.
LoadedScene parse_generated_scene(std::string text, const std::vector<std::string>& overrides = {});

/// Whether a file holds nothing but `bodies`.
bool is_obstacle_file(const std::string& path);

/// Adds the bodies of such a file to the end of the scene's, numbering any name that is taken. A mesh, terrain or
/// environment is added too, at a size that suits the scene. If it throws, the scene is as it was.
void add_obstacles(LoadedScene& loaded, const std::string& path);

/// Validates a scene that a program has built or edited, as the loader would, and loads its models.
LoadedScene checked_scene(const Scene& scene);

/// `wanted`, numbered if one of the scene's bodies has that name.
std::string unused_name(const Scene& scene, const std::string& wanted);

std::vector<std::string> bundled_scene_names();

/// What add_obstacles() takes for each obstacle file that is built in.
std::vector<std::string> bundled_obstacle_paths();

}  // namespace decant
