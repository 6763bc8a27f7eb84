#include "sim/files/particles/table_formats.hpp"

#include <fmt/format.h>

#include <regex>
#include <utility>

#include "sim/files/io/number_format.hpp"

namespace decant {
namespace {

bool is_count(const TextLine& line) {
    return !content_of(line).empty() && content_of(line).find_first_not_of("0123456789") == std::string_view::npos;
}

size_t count_in(const TextLine& line, const TableReport& report) {
    return parse_count({{}, fmt::format("{}:{}", report.source_name, line.number)}, content_of(line));
}

void require_count(const ParticleTable& table, const TextLine& count, const TableReport& report) {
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
std::vector<ParticleTable> xyz_tables(Lines lines, TableReport& report) {
    std::vector<ParticleTable> tables;
    while (!lines.empty()) {
        const TextLine title = lines.size() > 1 ? lines[1] : TextLine();
        const auto end = std::find_if(lines.begin() + std::min<long>(2, std::ssize(lines)), lines.end(), is_count);
        ParticleTable table{read_table({std::min(lines.begin() + 2, end), end}, Quantity::position, report)};
        if (table.rows.size() + 1 == count_in(lines[0], report) && cells_of(title).size() >= 3 &&
            count_numbers(cells_of(title)) + 1 >= cells_of(title).size()) {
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
        if (cells.size() < 2 || cells.size() > 3 || count_numbers(cells) < cells.size())
            report.fail(item[0], "the box needs three lines of bounds");
        for (int k = 0; k < std::ssize(cells); ++k) bounds[k][axis] = number_in(cells[k]).value_or(0);
    }
    const auto [xy, xz, yz] = std::tuple(bounds[2].x, bounds[2].y, bounds[2].z);
    const dvec3 low = bounds[0] - dvec3(std::min({0.0, xy, xz, xy + xz}), std::min(0.0, yz), 0);
    const dvec3 size = bounds[1] - dvec3(std::max({0.0, xy, xz, xy + xz}), std::max(0.0, yz), 0) - low;
    return {low, {{size.x, 0, 0}, {xy, size.y, 0}, {xz, yz, size.z}}};
}

std::vector<ParticleTable> lammps_tables(Lines lines, const TableReport& report) {
    const auto is_item = [](const TextLine& line) { return line.text.starts_with("ITEM:"); };
    std::vector<ParticleTable> tables;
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
        ParticleTable& table = tables.emplace_back();
        table.titles = {item[0]};
        table.names.assign(words.begin() + 2, words.end());
        std::ranges::remove_copy_if(item.subspan(1), std::back_inserter(table.rows), is_blank);
        if (count) require_count(table, *count, report);
        if (!find_triple(table.names, Quantity::position) && !bounds.empty()) table.box = lammps_box(bounds, report);
    }
    return tables;
}

/// Zones of one time make one frame.
std::vector<ParticleTable> tecplot_tables(Lines lines, const TableReport& report) {
    static const std::regex other_layout(R"((\bf|datapacking|zonetype) *= *(block|fe))");
    static const std::regex solution_time(R"(solutiontime *= *([^ ,]+))");
    std::vector<ParticleTable> tables(1);
    Names names;
    std::string time;
    bool lists_variables = false;
    for (const TextLine& line : lines) {
        std::string_view content = content_of(line);
        if (content.empty() || is_comment(content)) continue;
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
                tables.push_back({{.titles = tables.back().titles, .units = {}, .rows = {}}});
        } else if (record.find('=') == std::string::npos && !record.starts_with("zone")) {
            tables.back().rows.push_back(line);  // such as one that starts with nan, which must not pass unseen
        }
    }
    for (ParticleTable& table : tables) table.names = names;
    return tables;
}

}  // namespace

std::vector<ParticleTable> split_frames(std::string_view text, TableReport& report) {
    const std::vector<TextLine> lines = lines_of(text);
    const auto first_row = std::ranges::find_if(
        lines, [](const TextLine& line) { return !is_comment(content_of(line)) && looks_like_row(line); });
    const auto lists_variables = [](const TextLine& line) {
        return lower_case(content_of(line)).starts_with("variables") && line.text.find('=') != std::string_view::npos;
    };
    if (text.starts_with("ITEM:")) return lammps_tables(lines, report);
    if (std::any_of(lines.begin(), first_row, lists_variables)) return tecplot_tables(lines, report);
    if (first_row == lines.end() || !is_count(*first_row))
        return {ParticleTable{read_table(lines, Quantity::position, report)}};
    std::vector<ParticleTable> tables = xyz_tables({first_row, lines.end()}, report);
    for (ParticleTable& table : tables) table.titles.insert(table.titles.begin(), lines.begin(), first_row);
    return tables;
}

}  // namespace decant
