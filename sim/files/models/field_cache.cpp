#include <fmt/format.h>

#include <map>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/distance_field.hpp"

namespace decant {
namespace {

namespace fs = std::filesystem;

/// Increase it whenever the results of make_distance_field() change.
constexpr int field_version = 2;
constexpr size_t max_cache_bytes = size_t{1} << 30U;

template <class T>
std::string_view bytes_of(const std::vector<T>& items) {
    return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

size_t digest(std::string_view bytes) { return std::hash<std::string_view>()(bytes); }

/// The file holds the distances and their digest.
DistanceField read_field(const fs::path& path, const Lattice& lattice) {
    const std::string bytes = read_file(path, max_cache_bytes);
    ByteReader reader(bytes, path);
    DistanceField field{lattice, std::vector<float>(lattice.count())};
    for (float& distance : field.distances) distance = reader.read<float>();
    const size_t expected = digest(std::string_view(bytes).substr(0, bytes.size() - reader.rest().size()));
    if (reader.read<size_t>() != expected) reader.fail("it is damaged");
    return field;
}

void write_field(const fs::path& path, const DistanceField& field) {
    std::string bytes(bytes_of(field.distances));
    append_bytes(bytes, digest(bytes));
    fs::create_directories(path.parent_path());
    write_file(path, bytes);

    std::multimap<fs::file_time_type, fs::path, std::greater<>> newest_first;
    for (const fs::directory_entry& entry : fs::directory_iterator(path.parent_path())) {
        if (entry.path().extension() == ".field") newest_first.emplace(entry.last_write_time(), entry.path());
    }
    size_t total = 0;
    for (const auto& [time, file] : newest_first) {
        total += fs::file_size(file);
        if (total > max_cache_bytes) fs::remove(file);
    }
}

}  // namespace

DistanceField cached_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness,
                                    const FieldProgress& progress) {
    const std::string cache_key = fmt::format("{} {} {} {} {}", field_version, digest(bytes_of(mesh.positions)),
                                              digest(bytes_of(mesh.triangles)), lattice.cell, shell_thickness);
    const std::string name = fmt::format("{:016x}.field", digest(cache_key));
    try {
        return read_field(cache_folder() / name, lattice);
    } catch (const std::runtime_error&) {
        DistanceField field = make_distance_field(mesh, lattice, shell_thickness, progress);
        try {
            write_field(cache_folder() / name, field);
        } catch (const std::runtime_error&) {
            return field;
        }
        return field;
    }
}

}  // namespace decant
