#include "sim/formats/table_layout.hpp"

#include <fmt/format.h>

#include <regex>
#include <span>
#include <utility>

#include "sim/formats/number_format.hpp"
#include "sim/formats/table_header.hpp"
#include "sim/io/table.hpp"

namespace decant {
namespace {

using Lines = std::span<const TextLine>;

std::string_view content_of(const TextLine& line) { return trimmed(line.text, " \t,;"); }

bool is_blank(const TextLine& line) { return content_of(line).empty() || content_of(line).starts_with("sep="); }

Cells cells_of(const TextLine& line) { return split_cells(line.text, separator_of(line.text)); }

size_t numbers_in(const Cells& cells) {
    return std::ranges::count_if(cells, [](std::string_view cell) { return number_in(cell).has_value(); });
}

bool looks_like_row(const TextLine& line) {
    const Cells cells = cells_of(line);
    // Words make a title of a line with two numbers, but a bad cell between separators does not.
    const size_t fewest_numbers = cells.size() == 3 && separator_of(line.text) != ' ' ? 2 : 3;
    return numbers_in(cells) >= fewest_numbers || (!cells.empty() && number_in(cells[0]));
}

bool is_summary(const TextLine& line, const TextLine& first_row) {
    const Cells cells = cells_of(line);
    const Cells usual = cells_of(first_row);
    const auto is_summary_word = [](std::string_view cell) {
        const std::string word = lower_case(trimmed(cell.substr(0, cell.find(' ')), ":="));
        return is_listed(word,
                         "total totals subtotal grand sum sums mean average avg median std stdev min max minimum "
                         "maximum count all summe gesamt somme totaal totale");
    };
    if (std::ranges::any_of(cells, is_summary_word)) return std::ranges::none_of(usual, is_summary_word);
    return numbers_in(cells) == 0 && cells.size() != usual.size() && std::isalpha(content_of(line)[0] & 0xFF) != 0;
}

Table plain_table(Lines lines, TableReport& report) {
    constexpr size_t max_summary_rows = 16;
    Table table;
    std::optional<std::string_view> header;
    for (const TextLine& line : lines) {
        if (is_blank(line)) continue;
        if (is_remark(content_of(line))) {
            if (table.rows.empty()) table.titles.push_back(line);
        } else if (header && line.text == *header) {
            report.note("the header comes again; the rows under each are taken as one cloud");
        } else if (!header && table.rows.size() < max_summary_rows && (table.rows.empty() || !table.titles.empty()) &&
                   names_position(line.text)) {
            // DualSPHysics and others put a small table about the run above that of the particles.
            for (const TextLine& row : std::exchange(table.rows, {})) report.note_skipped(row, "above the header");
            table.titles.push_back(line);
            header = line.text;
        } else if (table.rows.empty() && !header && !looks_like_row(line)) {
            table.titles.push_back(line);
        } else if (table.rows.empty() && numbers_in(cells_of(line)) == 0 && !content_of(line).starts_with('#')) {
            report.note_skipped(line, "with no numbers");
        } else {
            table.rows.push_back(line);
        }
    }
    for (; table.rows.size() > 1 && is_summary(table.rows.back(), table.rows[0]); table.rows.pop_back())
        report.note_skipped(table.rows.back(), "a summary");
    return table;
}

bool is_count(const TextLine& line) {
    return !content_of(line).empty() && content_of(line).find_first_not_of("0123456789") == std::string_view::npos;
}

size_t count_in(const TextLine& line, const TableReport& report) {
    return parse_count({{}, fmt::format("{}:{}", report.source_name, line.number)}, content_of(line));
}

void require_count(const Table& table, const TextLine& count, const TableReport& report) {
    if (count_in(count, report) != table.rows.size())
        report.fail(
            count, fmt::format("this line promises {} particles, but {} follow", content_of(count), table.rows.size()));
}

/// Extended XYZ lists a name, a type and a number of columns for each property, as in species:S:1:pos:R:3.
Names extended_xyz_names(std::string_view title) {
    constexpr std::string_view key = "properties=";
    const size_t at = lower_case(title).find(key);
    if (at == std::string::npos) return {};
    const Cells parts = split_cells(trimmed(ByteReader(title.substr(at + key.size()), "").word(), "\""), ':');
    Names names;
    for (size_t k = 0; k + 2 < parts.size(); k += 3) {
        const double columns = std::min(parse_number(parts[k + 2]).value_or(1), 100.0);
        for (int column = 0; column < columns; ++column)
            names.push_back(columns == 1 ? std::string(parts[k]) : fmt::format("{}:{}", parts[k], column));
    }
    return names;
}

/// Each frame is a count, a title, which some writers leave out, and the rows.
std::vector<Table> xyz_tables(Lines lines, TableReport& report) {
    std::vector<Table> tables;
    while (!lines.empty()) {
        const TextLine title = lines.size() > 1 ? lines[1] : TextLine();
        const auto end = std::find_if(lines.begin() + std::min<long>(2, std::ssize(lines)), lines.end(), is_count);
        Table table = plain_table({std::min(lines.begin() + 2, end), end}, report);
        if (table.rows.size() + 1 == count_in(lines[0], report) && cells_of(title).size() >= 3 &&
            numbers_in(cells_of(title)) + 1 >= cells_of(title).size()) {
            table.rows.insert(table.rows.begin(), title);
        } else {
            table.titles.insert(table.titles.begin(), title);
            table.names = extended_xyz_names(title.text);
        }
        require_count(table, lines[0], report);
        table.is_xyz = true;
        tables.push_back(std::move(table));
        lines = {end, lines.end()};
    }
    return tables;
}

/// A tilted box is given by the bounds around it, and the tilts xy, xz and yz (LAMMPS manual, "Triclinic boxes").
PeriodicBox lammps_box(Lines item, const TableReport& report) {
    glm::dmat3 bounds(0);
    for (int axis = 0; axis < 3; ++axis) {
        const Cells cells = axis + 1 < std::ssize(item) ? split_cells(item[axis + 1].text, ' ') : Cells();
        if (cells.size() < 2 || cells.size() > 3 || numbers_in(cells) < cells.size())
            report.fail(item[0], "the box needs three lines of bounds");
        for (int k = 0; k < std::ssize(cells); ++k) bounds[k][axis] = number_in(cells[k]).value_or(0);
    }
    const auto [xy, xz, yz] = std::tuple(bounds[2].x, bounds[2].y, bounds[2].z);
    const dvec3 low = bounds[0] - dvec3(std::min({0.0, xy, xz, xy + xz}), std::min(0.0, yz), 0);
    const dvec3 size = bounds[1] - dvec3(std::max({0.0, xy, xz, xy + xz}), std::max(0.0, yz), 0) - low;
    return {low, {{size.x, 0, 0}, {xy, size.y, 0}, {xz, yz, size.z}}};
}

std::vector<Table> lammps_tables(Lines lines, const TableReport& report) {
    const auto is_item = [](const TextLine& line) { return line.text.starts_with("ITEM:"); };
    std::vector<Table> tables;
    std::optional<TextLine> count;
    Lines bounds;
    while (!lines.empty()) {
        const Lines item(lines.begin(), std::find_if(lines.begin() + 1, lines.end(), is_item));
        lines = lines.subspan(item.size());
        const Cells words = split_cells(item[0].text, ' ');
        if (item[0].text.starts_with("ITEM: NUMBER OF ATOMS") && item.size() > 1) count = item[1];
        if (item[0].text.starts_with("ITEM: BOX BOUNDS")) bounds = item;
        if (words.size() < 2 || words[1] != "ATOMS") {
            if (lines.empty()) report.fail(item[0], "the file is cut short: no ITEM: ATOMS follows");
            continue;
        }
        Table& table = tables.emplace_back();
        table.titles = {item[0]};
        table.names.assign(words.begin() + 2, words.end());
        std::ranges::remove_copy_if(item.subspan(1), std::back_inserter(table.rows), is_blank);
        if (count) require_count(table, *count, report);
        if (!find_triple(table.names, Quantity::position) && !bounds.empty()) table.box = lammps_box(bounds, report);
    }
    return tables;
}

/// Zones of one time make one frame.
std::vector<Table> tecplot_tables(Lines lines, const TableReport& report) {
    static const std::regex other_layout(R"((\bf|datapacking|zonetype) *= *(block|fe))");
    static const std::regex solution_time(R"(solutiontime *= *([^ ,]+))");
    std::vector<Table> tables(1);
    Names names;
    std::string time;
    bool lists_variables = false;
    for (const TextLine& line : lines) {
        std::string_view content = content_of(line);
        if (content.empty() || is_remark(content)) continue;
        if (std::isalpha(content[0] & 0xFF) == 0 && content[0] != '"') {
            tables.back().rows.push_back(line);
            continue;
        }
        const std::string record = lower_case(content.substr(0, 1000));
        if (record.starts_with("variables")) {
            names.clear();
            content.remove_prefix(content.find('=') + 1);
        }
        lists_variables = record.starts_with("variables") || (lists_variables && content.starts_with('"'));
        if (lists_variables) {
            for (const std::string_view name : split_cells(content, content.find(',') < content.size() ? ',' : ' '))
                names.emplace_back(name);
            tables.back().titles = {line};
        } else if (std::regex_search(record, other_layout)) {
            report.fail(line,
                        "only ordered zones of points are read; export it with DATAPACKING=POINT and no elements");
        } else if (std::smatch found; std::regex_search(record, found, solution_time)) {
            if (std::exchange(time, found[1]) != found[1] && !tables.back().rows.empty())
                tables.push_back({.titles = tables.back().titles, .names = {}, .rows = {}, .box = {}});
        } else if (record.find('=') == std::string::npos && !record.starts_with("zone")) {
            tables.back().rows.push_back(line);  // such as one that starts with nan, which must not pass unseen
        }
    }
    for (Table& table : tables) table.names = names;
    return tables;
}

}  // namespace

void TableReport::note(const std::string& text) {
    constexpr size_t max_notes = 20;
    if (notes.size() < max_notes && std::ranges::count(notes, text) == 0) notes.push_back(text);
}

void TableReport::note_skipped(const TextLine& line, std::string_view as_what) {
    note(fmt::format("line {}, {}, is left out: {}", line.number, as_what, excerpt(line.text)));
}

void TableReport::fail(const TextLine& line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", source_name, line.number, cause));
}

bool is_remark(std::string_view line) { return is_comment(line) || line.starts_with('%') || line.starts_with('!'); }

std::vector<Table> split_tables(std::string_view text, TableReport& report) {
    std::vector<TextLine> lines;
    for (ByteReader rest(text, report.source_name); !rest.rest().empty();)
        lines.push_back({rest.line(), std::ssize(lines) + 1});
    const auto first_row = std::ranges::find_if(
        lines, [](const TextLine& line) { return !is_remark(content_of(line)) && looks_like_row(line); });
    const auto lists_variables = [](const TextLine& line) {
        return lower_case(content_of(line)).starts_with("variables") && line.text.find('=') != std::string_view::npos;
    };
    if (text.starts_with("ITEM:")) return lammps_tables(lines, report);
    if (std::any_of(lines.begin(), first_row, lists_variables)) return tecplot_tables(lines, report);
    if (first_row == lines.end() || !is_count(*first_row)) return {plain_table(lines, report)};
    std::vector<Table> tables = xyz_tables({first_row, lines.end()}, report);
    for (Table& table : tables) table.titles.insert(table.titles.begin(), lines.begin(), first_row);
    return tables;
}

}  // namespace decant
