#pragma once
// What the readers of particles and of meshes share about PLY files.

#include "sim/files/io/number_format.hpp"

namespace decant {

struct PlyProperty {
    std::string name;
    NumberFormat format;
    std::optional<NumberFormat> list_length;

    /// How many values the next item has of it.
    size_t read_length(ByteReader& file) const;
};

struct PlyElement {
    std::string name;  ///< in lower case
    size_t count = 0;
    std::vector<PlyProperty> properties;

    /// The properties' names. Those of lists are empty.
    [[nodiscard]] std::vector<std::string> scalar_names() const;

    /// Reads one item into a value for each property, and passes over its lists.
    void read_scalars(ByteReader& file, std::vector<double>& values) const;

    void skip_items(ByteReader& file) const;
};

/// Leaves `file` at the first byte of data, whatever that is.
std::vector<PlyElement> read_ply_header(ByteReader& file);

}  // namespace decant
