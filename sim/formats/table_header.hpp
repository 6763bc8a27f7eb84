#pragma once
// The names of the columns in a line of text, which may also hold units, numbers and other words.

#include "sim/formats/column_names.hpp"

namespace decant {

/// The ways to read a line as names, the most literal first. The width of the rows decides between them.
std::vector<Names> header_readings(std::string_view line);

/// Whether any reading has an x, a y and a z.
bool names_position(std::string_view line);

/// Whether the names only count the columns, as 0,1,2 from pandas or V1,V2,V3 from R do. The first may be empty.
bool are_default_names(const Names& names);

}  // namespace decant
