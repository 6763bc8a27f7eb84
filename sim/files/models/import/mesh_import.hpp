#pragma once

#include <string>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// Three corners for each triangle of a mesh file, read in this process. Throws InputError, but a damaged file may also
/// crash or hang a library.
std::vector<vec3> import_triangles(const std::string& path);

/// The same for the bytes of a file of that name.
std::vector<vec3> parse_triangles(std::string bytes, const std::string& path);

/// What decant-mesh-reader prints first. The corners or the error's message follow.
struct MeshReaderHeader {
    uint64_t is_error = 0;
    uint64_t bytes = 0;
};

}  // namespace decant
