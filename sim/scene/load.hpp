#pragma once

#include <string>
#include <vector>

#include "sim/scene/scene.hpp"

namespace decant {

struct LoadedScene {
    Scene scene;
    std::string json;  ///< what was written, overrides included, in a form that ignores layout
    std::vector<std::string> warnings;
};

/// Loads a file or a bundled scene, with "PATH=VALUE" overrides. Throws InputError with file, line and column.
LoadedScene load_scene(const std::string& path_or_name, const std::vector<std::string>& overrides = {});

/// The same for text in memory, which messages call `source_name`.
LoadedScene parse_scene(std::string text, const std::string& source_name = "scene",
                        const std::vector<std::string>& overrides = {});

std::vector<std::string> bundled_scene_names();

}  // namespace decant
