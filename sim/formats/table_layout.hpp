#pragma once
// Where the rows of particles are in a text file: plain tables, XYZ frames, LAMMPS dumps and Tecplot zones.

#include "sim/core/math.hpp"
#include "sim/formats/column_names.hpp"

namespace decant {

struct TextLine {
    std::string_view text;
    long number = 0;
};

/// The box of which LAMMPS's scaled coordinates are fractions.
struct PeriodicBox {
    dvec3 origin;
    glm::dmat3 edges;
};

/// The lines of one frame.
struct Table {
    std::vector<TextLine> titles;  ///< text and comments above the rows, any of which may name the columns
    Names names;                   ///< of the columns, where the format has a place for them
    std::vector<TextLine> rows;
    bool is_xyz = false;  ///< the title is free text, and the first column is usually the element
    std::optional<PeriodicBox> box;
};

/// Collects what the user should know about a text file, and throws its errors.
struct TableReport {
    std::string source_name;
    std::vector<std::string> notes;

    /// Adds a note unless it is there.
    void note(const std::string& text);
    void note_skipped(const TextLine& line, std::string_view as_what);
    [[noreturn]] void fail(const TextLine& line, const std::string& cause) const;
};

/// Whether a line, with no blanks before it, is a comment of any program that writes particles.
bool is_remark(std::string_view line);

/// One table for each frame. They point into `text`.
std::vector<Table> split_tables(std::string_view text, TableReport& report);

}  // namespace decant
