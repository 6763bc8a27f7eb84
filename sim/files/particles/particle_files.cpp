#include "sim/files/particles/particle_files.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/files/io/compression.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/particles/readers.hpp"

namespace decant {
namespace {

double quantile(std::vector<double> values, double fraction) {
    std::ranges::sort(values);
    return values[static_cast<size_t>(fraction * static_cast<double>(values.size() - 1))];
}

/// The squared distances to the nearest `count` other points, in order.
std::vector<double> nearest_to(dvec3 centre, const std::vector<dvec3>& positions, size_t count) {
    std::vector<double> nearest;
    for (const dvec3& other : positions) {
        const double squared_distance = dot(other - centre, other - centre);
        if (squared_distance == 0 || (nearest.size() == count && squared_distance >= nearest.back())) continue;
        nearest.insert(std::ranges::upper_bound(nearest, squared_distance), squared_distance);
        nearest.resize(std::min(nearest.size(), count));
    }
    return nearest;
}

using Reader = ParticleFile (*)(const ByteReader&, const ColumnChoice&);

Reader reader_for(const std::filesystem::path& path) {
    static const std::map<std::string, Reader> readers = {
        {".vtk", read_vtk},  {".vtu", read_vtu},    {".vtp", read_vtu},       {".bgeo", read_bgeo}, {".ply", read_ply},
        {".xyz", read_xyz},  {".extxyz", read_xyz}, {".csv", read_rows},      {".tsv", read_rows},  {".txt", read_rows},
        {".dat", read_rows}, {".dump", read_rows},  {".lammpstrj", read_rows}};
    const auto reader = readers.find(file_ending(file_ending(path) == ".gz" ? path.stem() : path));
    return reader == readers.end() ? nullptr : reader->second;
}

void check_values(const PointCloud& cloud, const ByteReader& file) {
    if (!cloud.velocities.empty() && cloud.velocities.size() != cloud.positions.size()) {
        file.fail(
            fmt::format("it has {} positions but {} velocities", cloud.positions.size(), cloud.velocities.size()));
    }
    for (const auto& [values, what] :
         {std::pair(&cloud.positions, "position"), std::pair(&cloud.velocities, "velocity")}) {
        const auto bad = std::ranges::find_if(*values, [](dvec3 v) { return !(dot(v, v) < 1e36); });
        if (bad != values->end())
            file.fail(fmt::format("the {} of particle {} is not finite", what, bad - values->begin() + 1));
    }
}

}  // namespace

bool is_particle_file(const std::filesystem::path& path) { return reader_for(path) != nullptr; }

ParticleFile read_particles(const std::filesystem::path& path, const ColumnChoice& choice) {
    return parse_particles(read_file(path, max_unpacked_bytes), path, choice);
}

ParticleFile parse_particles(std::string bytes, const std::filesystem::path& path, const ColumnChoice& choice) {
    if (bytes.starts_with(gzip_mark)) bytes = inflate_bytes(ByteReader(bytes, path));
    const ByteReader file(bytes, path);
    // LAMMPS's users call their dumps anything, such as dump.100.
    const Reader reader = bytes.starts_with("ITEM:") ? read_rows : reader_for(path);
    if (reader == nullptr)
        file.fail("a particle file's name must end in .vtk, .vtu, .vtp, .bgeo, .ply, .xyz, .csv, .txt, .dat or .dump");
    if (bytes.empty()) file.fail("the file is empty");
    ParticleFile particles = reader(file, choice);
    for (const PointCloud& cloud : particles.frames) check_values(cloud, file);
    return particles;
}

double estimate_spacing(const std::vector<dvec3>& positions) {
    constexpr size_t samples = 128;
    constexpr size_t neighbours = 32;
    std::vector<double> gaps;
    std::vector<double> spacings;
    for (size_t sample = 0; sample < std::min(samples, positions.size()); ++sample) {
        constexpr size_t large_prime = 2654435761;  // spreads the samples over any lattice
        const std::vector<double> nearest =
            nearest_to(positions[sample * large_prime % positions.size()], positions, neighbours);
        if (nearest.empty()) return 0;
        gaps.push_back(std::sqrt(nearest.front()));
        spacings.push_back(std::sqrt(nearest.back()) * std::cbrt(4 * pi / 3 / static_cast<double>(nearest.size() + 1)));
    }
    if (gaps.empty()) return 0;
    // The densest samples are those inside the liquid. A sheet or spray has none, so the nearest-neighbour gaps bound
    // the estimate.
    return std::min(quantile(spacings, 0.1), 1.3 * quantile(gaps, 0.5));
}

}  // namespace decant
