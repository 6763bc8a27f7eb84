#pragma once
// Rows of cells, as spreadsheets, loggers and scripts write them.

#include <vector>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/text.hpp"

namespace decant {

using Cells = std::vector<std::string_view>;

bool is_binary(std::string_view bytes);

/// The rest of the file as UTF-8, with a line feed after each row. Throws InputError if it is not text.
std::string table_text(const ByteReader& file);

/// Whether a line, with no blanks before it, is a comment. One may hold the names of the columns.
bool is_comment(std::string_view line);

/// The separator of a row with three cells or more. A space stands for any run of blanks.
char separator_of(std::string_view line);

Cells split_cells(std::string_view line, char separator);

/// It may have a decimal comma, a typographic minus or Fortran's exponent.
std::optional<double> number_in(std::string_view cell);

}  // namespace decant
