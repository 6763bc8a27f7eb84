#pragma once

#include <string>

namespace decant {

/// The scene file's JSON Schema, from which editors offer completion.
std::string scene_schema();

/// The same keys as the Markdown of docs/scene-keys.md.
std::string scene_reference();

}  // namespace decant
