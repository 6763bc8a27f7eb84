#pragma once

#include <string>
#include <vector>

#include "sim/files/io/files.hpp"
#include "sim/files/models/distance_field.hpp"
#include "sim/files/models/look.hpp"

namespace decant {

[[nodiscard]] bool is_mesh_file(const std::string& path);
[[nodiscard]] bool is_terrain_file(const std::string& path);

/// Three corners for each triangle of an OBJ, STL, PLY, glTF, GLB or FBX file. Throws InputError, which names it.
std::vector<vec3> read_triangles(const std::string& path);

/// Of the triangles that read_triangles() has just given. Only glTF has one.
ModelLook read_look(const std::string& path);

/// Triangles for the land that a grey-scale picture gives: white is `size.y` high, and its top row is at -z.
std::vector<vec3> read_terrain(const std::string& path, vec3 size);

/// The distance to the tangent plane of the land straight above or below, within `box`.
DistanceField rough_terrain_field(const std::string& path, vec3 size, const Box& box, const Lattice& lattice);

/// The height, from 0 to 1, of a terrain that is built in. Throws InputError if there is none of that name.
float bundled_terrain_at(std::string_view name, vec2 uv);

}  // namespace decant
