#pragma once

#include <optional>
#include <vector>

#include "sim/core/math.hpp"
#include "sim/files/io/bytes.hpp"

namespace decant {

/// Numbers of one type, as text or as bytes.
struct NumberFormat {
    /// Knows the type names of legacy VTK, VTK XML and PLY. With no byte order, the numbers are text.
    NumberFormat(const ByteReader& file, std::string_view type_name, std::optional<std::endian> byte_order);

    double read(ByteReader& file) const;
    std::vector<double> read(ByteReader& file, size_t count) const;
    std::vector<dvec3> read_vectors(ByteReader& file, size_t count) const;
    void skip(ByteReader& file, size_t count) const;

    char kind = 'f';  ///< f for floating point, i for signed and u for unsigned
    size_t bytes = 4;
    std::optional<std::endian> order;
};

/// Throws unless `text` is a plausible count of items in a file.
size_t parse_count(const ByteReader& file, std::string_view text);

}  // namespace decant
