#pragma once

#include <filesystem>
#include <vector>

#include "sim/core/math.hpp"

namespace decant {

/// Particles as any solver may have written them.
struct PointCloud {
    std::vector<dvec3> positions;
    std::vector<dvec3> velocities;  ///< empty, or one for each position
};

/// Reads VTK, VTU, VTP, BGEO, PLY, XYZ or CSV, gzipped or not. Throws InputError with the file's name and the cause.
PointCloud read_particles(const std::filesystem::path& path);

/// The same for the bytes of a file of that name.
PointCloud parse_particles(std::string bytes, const std::filesystem::path& path);

/// Estimates the particle spacing from the number density. Returns 0 if all particles coincide.
double estimate_spacing(const std::vector<dvec3>& positions);

}  // namespace decant
