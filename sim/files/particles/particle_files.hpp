#pragma once

#include <filesystem>
#include <vector>

#include "sim/core/math.hpp"
#include "sim/files/tables/column_names.hpp"

namespace decant {

/// Particles as any solver may have written them.
struct PointCloud {
    std::vector<dvec3> positions;
    std::vector<dvec3> velocities;  ///< empty, or one for each position
};

struct ParticleFile {
    std::vector<PointCloud> frames;  ///< at least one
    std::vector<std::string> notes;  ///< for the user: which columns or arrays were used, and what was passed over
};

/// Reads any format in docs/files.md, gzipped or not. Throws InputError with the file's name and the cause.
ParticleFile read_particles(const std::filesystem::path& path, const ColumnChoice& choice = {});

/// The same for the bytes of a file of that name.
ParticleFile parse_particles(std::string bytes, const std::filesystem::path& path, const ColumnChoice& choice = {});

[[nodiscard]] bool is_particle_file(const std::filesystem::path& path);

/// Estimates the particle spacing from the number density. Returns 0 if all particles coincide.
double estimate_spacing(const std::vector<dvec3>& positions);

}  // namespace decant
