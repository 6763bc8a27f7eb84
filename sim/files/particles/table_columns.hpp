#pragma once
// Which columns of a table hold the particles' position and velocity.

#include "sim/files/particles/table_formats.hpp"

namespace decant {

/// The header decides. Where it lacks a name for each column, the position comes after the columns of ids, types and
/// names. If that allows two readings, it throws InputError that asks for --columns.
Columns find_columns(const ParticleTable& table, const TableColumns& columns, const ColumnChoice& choice,
                     const TableReport& report);

/// Whether the names only count the columns, as 0,1,2 from pandas or V1,V2,V3 from R do. The first may be empty.
bool are_default_names(const Names& names);

}  // namespace decant
