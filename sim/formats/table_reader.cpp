// Particles in rows of text, as spreadsheets, ParaView, other solvers and scripts write them.

#include <fmt/format.h>

#include <span>

#include "sim/formats/number_format.hpp"
#include "sim/formats/readers.hpp"
#include "sim/formats/table_columns.hpp"
#include "sim/formats/table_header.hpp"
#include "sim/io/table.hpp"

namespace decant {
namespace {

/// ParaView writes each value of an array of chars as that byte, even if it is a comma, a quote or a line feed.
void mask_raw_bytes(std::string& text) {
    const std::string_view header = ByteReader(text, "").line();
    const size_t width = split_cells(header, ',').size();
    if (width < 4 || (header.find("\"Points:0\"") >= header.size() && header.find("\"Points_0\"") >= header.size()))
        return;
    for (size_t at = text.find('\n'), column = 0; at < text.size() - 2; column = (column + 1) % width) {
        const size_t start = at + 1;
        const bool is_last = column + 1 == width;
        const bool is_one_byte =
            is_last ? text[start + 1] == '\n' || text.compare(start + 1, 2, "\r\n") == 0 : text[start + 1] == ',';
        if (is_one_byte && std::isdigit(text[start] & 0xFF) == 0) text[start] = '?';
        at = text.find(is_last ? '\n' : ',', text[start] == '"' ? text.find('"', start + 1) : start);
    }
}

/// pandas heads a table 0,1,2. Among rows of whole numbers that may as well be a particle, unless an index is there.
void drop_numbered_header(Table& table, char separator, TableReport& report) {
    const Cells cells = split_cells(table.rows[0].text, separator);
    if (table.rows.size() < 2 || table.is_xyz || !table.names.empty() ||
        !are_default_names({cells.begin(), cells.end()}) ||
        std::ranges::any_of(table.titles, names_position, &TextLine::text))
        return;
    const auto has_fraction = [&](const TextLine& row) {
        return row.text.find_first_of(separator == ',' ? ".e" : ".,e") != std::string_view::npos;
    };
    if (!cells[0].empty() && std::ranges::none_of(table.rows, has_fraction)) {
        report.note(fmt::format("line {} is taken as a particle; if it numbers the columns, put # before it",
                                table.rows[0].number));
        return;
    }
    report.note_skipped(table.rows[0], "the columns' numbers");
    table.rows.erase(table.rows.begin());
}

PointCloud read_rows(const Table& table, char separator, const Columns& columns, const TableReport& report) {
    const size_t width = split_cells(table.rows[0].text, separator).size();
    PointCloud cloud;
    for (const TextLine& row : table.rows) {
        const Cells cells = split_cells(row.text, separator);
        if (cells.size() != width)
            report.fail(row, fmt::format("this row has {} values, and the first has {}", cells.size(), width));
        const auto value = [&](size_t column) {
            const std::optional<double> number = number_in(cells[column]);
            if (!number || !std::isfinite(*number))
                report.fail(row,
                            fmt::format("{} in column {} is not a finite number", excerpt(cells[column]), column + 1));
            return *number;
        };
        const auto vector_in = [&](const Triple& at) { return dvec3{value(at[0]), value(at[1]), value(at[2])}; };
        const dvec3 position = vector_in(columns.position);
        cloud.positions.push_back(table.box ? table.box->origin + table.box->edges * position : position);
        if (columns.velocity) cloud.velocities.push_back(vector_in(*columns.velocity));
    }
    return cloud;
}

/// Whether the last position is the sum of the others, to the digits that a spreadsheet shows, and lies beyond them.
bool ends_with_totals(const std::vector<dvec3>& positions) {
    constexpr size_t fewest_rows = 8;
    if (positions.size() < fewest_rows) return false;
    dvec3 sum(0);
    double farthest = 0;
    for (const dvec3& position : std::span(positions).first(positions.size() - 1)) {
        sum += position;
        farthest = std::max(farthest, length(position));
    }
    return length(sum) > 2 * farthest && distance(sum, positions.back()) < 1e-3 * length(sum);
}

PointCloud read_frame(Table& table, const ColumnChoice& choice, TableReport& report) {
    if (table.rows.empty()) {
        if (table.is_xyz || !table.names.empty() || std::ranges::any_of(table.titles, names_position, &TextLine::text))
            return {};
        report.fail(table.titles.empty() ? TextLine{{}, 1} : table.titles.back(), "it has no rows of x, y and z");
    }
    const char separator = separator_of(table.rows[0].text);
    drop_numbered_header(table, separator, report);
    const Columns columns = find_columns(table, separator, choice, report);
    if (std::ranges::count(report.notes, columns.note) == 0) report.notes.insert(report.notes.begin(), columns.note);
    if (!choice.position.empty()) table.box.reset();
    if (table.box) report.note("the positions are fractions of the box, and are scaled to it");
    PointCloud cloud = read_rows(table, separator, columns, report);
    if (!table.is_xyz && table.names.empty() && ends_with_totals(cloud.positions)) {
        report.note_skipped(table.rows.back(), "the sum of the others");
        cloud.positions.pop_back();
        if (columns.velocity) cloud.velocities.pop_back();
    }
    return cloud;
}

}  // namespace

ParticleFile read_table(const ByteReader& file, const ColumnChoice& choice) {
    std::string text = table_text(file);
    mask_raw_bytes(text);
    TableReport report{file.source_name(), {}};
    ParticleFile particles;
    for (Table& table : split_tables(text, report)) particles.frames.push_back(read_frame(table, choice, report));
    particles.notes = std::move(report.notes);
    return particles;
}

/// Text, or bare float triples as splashsurf has them.
ParticleFile read_xyz(const ByteReader& file, const ColumnChoice& choice) {
    constexpr size_t point_bytes = 3 * sizeof(float);
    const std::string_view bytes = file.rest();
    const auto is_wide_letter = [](unsigned char byte) {
        return byte == 0 || std::isprint(byte) != 0 || std::isspace(byte) != 0;
    };
    const std::string_view past_mark = bytes.substr(std::min<size_t>(4, bytes.size()), 256);
    const bool is_wide_text =
        std::ranges::all_of(past_mark, is_wide_letter) && bytes.find('\n') != std::string_view::npos;
    if (!is_binary(bytes) || is_wide_text) return read_table(file, choice);
    if (bytes.size() % point_bytes != 0)
        file.fail("it is neither text nor a whole number of float triples; is it cut short?");
    ByteReader numbers = file;
    ParticleFile particles{{PointCloud()}, {"position from bare float triples; no velocity"}};
    particles.frames[0].positions =
        NumberFormat(file, "float", std::endian::little).read_vectors(numbers, bytes.size() / point_bytes);
    return particles;
}

}  // namespace decant
