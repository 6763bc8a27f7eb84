#pragma once
// Which columns of a table hold the position and the velocity, from its header or else from its values.

#include "sim/formats/table_layout.hpp"

namespace decant {

/// The table must have rows. Where the evidence allows two readings, it throws InputError that asks for --columns.
Columns find_columns(const Table& table, char separator, const ColumnChoice& choice, const TableReport& report);

}  // namespace decant
