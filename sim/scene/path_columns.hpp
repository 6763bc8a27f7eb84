#pragma once
// What the columns of a path's table hold, by their names.

#include <array>
#include <optional>

#include "sim/io/table.hpp"

namespace decant {

struct PathColumn {
    size_t index = 0;
    std::optional<double> unit;  ///< in seconds or metres, if its name gives one
};

struct PathColumns {
    PathColumn time;
    std::array<PathColumn, 3> position;
    std::optional<std::array<PathColumn, 4>> quaternion;  ///< x, y, z and w
};

/// Joins a unit in brackets, which a header with spaces has split off, to the name before it.
Cells with_units_joined(const Cells& names);

/// Nothing if the names give no position. Throws InputError, with no place in it, if they are ambiguous or lack
/// something.
std::optional<PathColumns> path_columns_named(const Cells& names);

/// The same columns with the units of a row under the header, or nothing if the row is not one of units.
std::optional<PathColumns> with_units(PathColumns columns, const Cells& row);

/// Of a table with no header, in the order of the TUM format: t, x, y, z and then qx, qy, qz, qw.
PathColumns path_columns_in_order(size_t count);

}  // namespace decant
