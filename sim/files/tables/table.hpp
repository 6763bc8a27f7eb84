#pragma once
// The one reader of tables, for particles and for paths. The header is the last line above the rows that names a
// position, whether it is a comment or not.

#include <span>

#include "sim/core/math.hpp"
#include "sim/files/tables/cells.hpp"
#include "sim/files/tables/column_names.hpp"

namespace decant {

struct TextLine {
    std::string_view text;
    long number = 0;
};

using Lines = std::span<const TextLine>;

/// They point into `text`.
std::vector<TextLine> lines_of(std::string_view text);

/// Without the blanks and separators around it.
std::string_view content_of(const TextLine& line);

bool is_blank(const TextLine& line);
bool looks_like_row(const TextLine& line);

/// Split at the line's own separator.
Cells cells_of(const TextLine& line);
size_t count_numbers(const Cells& cells);

/// Collects what the user should know about a text file, and throws its errors.
struct TableReport {
    std::string source_name;
    std::vector<std::string> notes;

    /// Adds a note unless it is there.
    void note(const std::string& text);
    void note_skipped(const TextLine& line, std::string_view as_what);
    [[noreturn]] void fail(const TextLine& line, const std::string& cause) const;
};

struct Header {
    TextLine line;
    Names names;
};

struct Table {
    std::vector<TextLine> titles;   ///< text and comments above the rows
    std::optional<TextLine> units;  ///< a line with no numbers between the header and the rows
    std::vector<TextLine> rows;
};

/// Sorts lines into titles and rows. It leaves out a small table above the header, and summaries below the rows.
Table read_table(Lines lines, Quantity position, TableReport& report);

/// The columns of a table that has rows, as its first row sets them.
class TableColumns {
public:
    /// The table and the report must outlive it.
    TableColumns(const Table& table, const TableReport& report);

    /// Without empty cells at the end.
    [[nodiscard]] size_t count() const { return filled_count_; }
    [[nodiscard]] bool fit(const Names& names) const { return names.size() >= filled_count_ && names.size() <= count_; }

    /// The last title that names the position, preferring one that has a name for each column.
    [[nodiscard]] std::optional<Header> header(Quantity position) const;
    /// The last title, if it has a name for each column, whatever they mean.
    [[nodiscard]] std::optional<Header> unknown_header() const;

    [[nodiscard]] Cells split(const TextLine& line) const { return split_cells(line.text, separator_); }
    /// Calls `visit(row, number_at)` for each row. `number_at(column)` gives a finite number, or throws InputError.
    template <class Visit>
    void for_each_row(const Visit& visit) const {
        for (const TextLine& row : table_.rows) {
            const Cells cells = checked_cells(row);
            visit(row, [&](size_t column) { return checked_number(row, cells, column); });
        }
    }

private:
    [[nodiscard]] Cells checked_cells(const TextLine& row) const;
    [[nodiscard]] double checked_number(const TextLine& row, const Cells& cells, size_t column) const;

    const Table& table_;
    const TableReport& report_;
    char separator_;
    size_t count_;
    size_t filled_count_;
};

/// Whether the line, read as a header, has an x, a y and a z of that quantity.
bool names_position(std::string_view line, Quantity position);

}  // namespace decant
