#pragma once
// The formats that hold particles in rows of text: plain tables, XYZ frames, LAMMPS dumps and Tecplot zones.

#include "sim/files/tables/table.hpp"

namespace decant {

/// The box of which LAMMPS's scaled coordinates are fractions.
struct PeriodicBox {
    dvec3 origin;
    glm::dmat3 edges;
};

/// The lines of one frame.
struct ParticleTable : Table {
    Names names{};        ///< of the columns, where the format has a place for them
    bool is_xyz = false;  ///< the title is free text, and the first column is usually the element
    std::optional<PeriodicBox> box{};
};

/// One table for each frame. They point into `text`.
std::vector<ParticleTable> split_frames(std::string_view text, TableReport& report);

}  // namespace decant
