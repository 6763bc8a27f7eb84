#pragma once

#include <filesystem>

#include "sim/scene/scene.hpp"

namespace decant {

/// A scene file that loads as `scene`, with only the keys that differ from their defaults. The files that it names
/// are relative to `folder`, or absolute if there is none.
std::string scene_text(const Scene& scene, const std::filesystem::path& folder = {});

}  // namespace decant
