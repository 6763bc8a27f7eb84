#pragma once
// Files that are given as scenes and are something else. Each function throws InputError that says what to do.

#include <string>

#include "sim/scene/json_document.hpp"

namespace decant {

/// Particles, checkpoints, and whatever else is plainly not JSON.
void refuse_other_format(const std::string& path);

/// The JSON of other programs.
void refuse_foreign_scene(const JsonDocument& document);

}  // namespace decant
