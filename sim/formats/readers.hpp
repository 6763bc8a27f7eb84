#pragma once
// One reader for each particle format, and what they share.

#include <optional>

#include "sim/formats/particle_files.hpp"
#include "sim/io/bytes.hpp"
#include "sim/io/text.hpp"

namespace decant {

inline constexpr size_t max_particle_file_bytes = size_t{16} << 30U;

PointCloud read_bgeo(ByteReader file);
PointCloud read_ply(ByteReader file);
PointCloud read_table(ByteReader file);
PointCloud read_vtk(ByteReader file);
PointCloud read_vtu(ByteReader file);
PointCloud read_xyz(ByteReader file);

/// Numbers of one type, as text or as bytes.
struct NumberFormat {
    /// Knows the type names of legacy VTK, VTK XML and PLY. With no byte order, the numbers are text.
    NumberFormat(const ByteReader& file, std::string_view type_name, std::optional<std::endian> byte_order);

    double read(ByteReader& file) const;
    std::vector<dvec3> read_vectors(ByteReader& file, size_t count) const;
    void skip(ByteReader& file, size_t count) const;

    char kind = 'f';  ///< f for floating point, i for signed and u for unsigned
    size_t bytes = 4;
    std::optional<std::endian> order;
};

/// Throws unless `text` is a plausible count of items in a file.
size_t parse_count(const ByteReader& file, std::string_view text);

/// The rest of `file`, which is a zlib or gzip stream, unpacked.
std::string inflate_bytes(const ByteReader& file);

bool names_velocity(std::string_view name);

/// The component that a column of this name holds: 0 to 2 for position, 3 to 5 for velocity, or -1.
int column_role(std::string_view name);

}  // namespace decant
