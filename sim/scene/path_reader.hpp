#pragma once
// A body's path, from a table that a robot or a tracker has logged. docs/scenes.md says what is read.

#include "sim/scene/scene.hpp"

namespace decant {

/// A keyframe for each row, the first at time 0. With no quaternion, the body keeps `rotation_degrees`.
/// Throws InputError with the file's name and line.
std::vector<Keyframe> read_path(const BodyPath& path, vec3 rotation_degrees);

/// The same for the bytes of that file.
std::vector<Keyframe> parse_path(std::string_view bytes, const BodyPath& path, vec3 rotation_degrees);

}  // namespace decant
