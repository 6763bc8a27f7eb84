#pragma once
// The velocity among the named arrays of VTK and BGEO files.

#include <functional>

#include "sim/files/io/bytes.hpp"
#include "sim/files/particles/particle_files.hpp"

namespace decant {

/// Numbers for each point. They are read only if they are used.
struct PointArray {
    std::string name;
    size_t components = 1;
    std::function<std::vector<double>()> read;
};

struct FoundVelocity {
    std::vector<dvec3> values;  ///< empty if there is none
    std::string note;           ///< which arrays it is from, or which could be named
};

inline constexpr const char* unread_cells_note = "; the arrays of cells are not read";

/// Takes an array of three components, or three of one.
FoundVelocity find_velocity(const std::vector<PointArray>& arrays, const ColumnChoice& choice, const ByteReader& file);

/// For formats in which the position is no column.
void refuse_position_choice(const ColumnChoice& choice, const ByteReader& file);

}  // namespace decant
