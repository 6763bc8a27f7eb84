// Particles in rows of text, as spreadsheets, ParaView, other solvers and scripts write them.

#include <fmt/format.h>

#include <span>

#include "sim/files/io/number_format.hpp"
#include "sim/files/io/text_encoding.hpp"
#include "sim/files/particles/readers.hpp"
#include "sim/files/particles/table_columns.hpp"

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

bool has_header(const ParticleTable& table) {
    const auto is_header = [](const TextLine& title) { return names_position(title.text, Quantity::position); };
    return !table.names.empty() || std::ranges::any_of(table.titles, is_header);
}

/// pandas heads a table 0,1,2. Among rows of whole numbers that may as well be a particle, unless an index is there.
void drop_numbered_header(ParticleTable& table, TableReport& report) {
    const char separator = separator_of(table.rows[0].text);
    const Cells cells = cells_of(table.rows[0]);
    if (table.rows.size() < 2 || table.is_xyz || !are_default_names({cells.begin(), cells.end()}) || has_header(table))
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

PointCloud read_frame(ParticleTable& table, const ColumnChoice& choice, TableReport& report) {
    if (table.rows.empty()) {
        if (table.is_xyz || has_header(table)) return {};
        report.fail(table.titles.empty() ? TextLine{{}, 1} : table.titles.back(), "it has no rows of x, y and z");
    }
    drop_numbered_header(table, report);
    const TableColumns cells(table, report);
    const Columns columns = find_columns(table, cells, choice, report);
    if (std::ranges::count(report.notes, columns.note) == 0) report.notes.insert(report.notes.begin(), columns.note);
    if (!choice.position.empty()) table.box.reset();
    if (table.box) report.note("the positions are fractions of the box, and are scaled to it");
    PointCloud cloud;
    cells.for_each_row([&](const TextLine&, const auto& number_at) {
        const auto vector_in = [&](const Triple& at) {
            return dvec3{number_at(at[0]), number_at(at[1]), number_at(at[2])};
        };
        const dvec3 position = vector_in(columns.position);
        cloud.positions.push_back(table.box ? table.box->origin + table.box->edges * position : position);
        if (columns.velocity) cloud.velocities.push_back(vector_in(*columns.velocity));
    });
    if (!table.is_xyz && table.names.empty() && ends_with_totals(cloud.positions)) {
        report.note_skipped(table.rows.back(), "the sum of the others");
        cloud.positions.pop_back();
        if (columns.velocity) cloud.velocities.pop_back();
    }
    return cloud;
}

}  // namespace

ParticleFile read_rows(const ByteReader& file, const ColumnChoice& choice) {
    std::string text = table_text(file);
    mask_raw_bytes(text);
    TableReport report{file.source_name(), {}};
    ParticleFile particles;
    for (ParticleTable& table : split_frames(text, report))
        particles.frames.push_back(read_frame(table, choice, report));
    particles.notes = std::move(report.notes);
    return particles;
}

/// Text, or bare float triples as splashsurf has them.
ParticleFile read_xyz(const ByteReader& file, const ColumnChoice& choice) {
    constexpr size_t point_bytes = 3 * sizeof(float);
    const std::string_view bytes = file.rest();
    if (std::string text(bytes); try_convert_to_utf8(text) && !is_binary(text))
        return read_rows(file.part(text), choice);
    if (bytes.size() % point_bytes != 0)
        file.fail("it is neither text nor a whole number of float triples; is it cut short?");
    ByteReader numbers = file;
    ParticleFile particles{{PointCloud()}, {"position from bare float triples; no velocity"}};
    particles.frames[0].positions =
        NumberFormat(file, "float", std::endian::little).read_vectors(numbers, bytes.size() / point_bytes);
    return particles;
}

}  // namespace decant
