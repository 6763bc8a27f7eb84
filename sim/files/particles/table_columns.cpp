#include "sim/files/particles/table_columns.hpp"

#include <fmt/format.h>

namespace decant {
namespace {

/// What the values of a column have in common.
struct ColumnValues {
    bool is_label = false;  ///< it holds text, or whole numbers that differ in each row
    bool is_whole = true;
    bool lacks_point = true;  ///< 1 and not 1.0
    bool varies = false;
    double first = 0;
};

ColumnValues survey_column(const Table& table, const TableColumns& columns, size_t column) {
    constexpr size_t fewest_to_count = 4;
    ColumnValues values;
    std::vector<double> numbers;
    for (const TextLine& row : table.rows) {
        const Cells cells = columns.split(row);
        const std::optional<double> number = column < cells.size() ? number_in(cells[column]) : std::nullopt;
        if (!number && numbers.empty()) return {.is_label = true};
        if (!number || !std::isfinite(*number)) continue;  // reading the row reports it
        numbers.push_back(*number);
        values.first = numbers[0];
        values.is_whole = values.is_whole && *number == std::floor(*number);
        values.lacks_point = values.lacks_point && cells[column].find_first_of(".,") == std::string_view::npos;
        values.varies = values.varies || *number != numbers[0];
        if (values.varies && !values.is_whole) return values;
    }
    std::ranges::sort(numbers);
    values.is_label = numbers.size() >= fewest_to_count && std::ranges::adjacent_find(numbers) == numbers.end();
    return values;
}

/// How many columns of ids, types or names come before the position, or nothing if the values allow two answers.
std::optional<size_t> count_labels(const ParticleTable& table, const TableColumns& columns) {
    constexpr size_t most_surveyed = 9;
    if (columns.count() <= 3) return 0;
    std::vector<ColumnValues> all(std::min(columns.count(), most_surveyed));
    for (size_t k = 0; k < all.size(); ++k) all[k] = survey_column(table, columns, k);
    const auto skip = [&](size_t from, bool ColumnValues::*property) {
        while (from + 3 < all.size() && all[from].*property) ++from;
        return from;
    };
    const bool has_element = table.is_xyz && all[0].is_whole && all[0].lacks_point;
    const size_t sure = skip(has_element ? 1 : 0, &ColumnValues::is_label);
    const size_t whole = skip(sure, &ColumnValues::is_whole);
    if (whole == sure) return sure;
    const std::span doubtful = std::span(all).subspan(sure, whole - sure);
    const bool lack_points = std::ranges::all_of(doubtful, &ColumnValues::lacks_point);
    const auto is_coordinate = [](const ColumnValues& column) { return column.varies && !column.is_whole; };
    if (!std::ranges::all_of(std::span(all).subspan(whole, 3), is_coordinate)) {
        const bool is_odd_one_out = lack_points && !all[sure + 1].is_whole && !all[sure + 2].is_whole;
        return is_odd_one_out ? std::nullopt : std::optional(sure);
    }
    // Whole numbers before three coordinates are types, unless they may be a sheet's plane or a lattice.
    if (!lack_points) return doubtful[0].varies ? std::nullopt : std::optional(sure);
    const bool may_be_plane = sure == 0 && !doubtful[0].varies && doubtful[0].first == 0;
    return may_be_plane || doubtful.size() >= 3 ? std::nullopt : std::optional(whole);
}

bool names_label(const std::string& name) {
    const std::string lower = lower_case(name);
    return lower.ends_with("id") || is_listed(lower,
                                              "i n no nr idx idp index number type kind name element species "
                                              "atom particle label tag mk phase frame step");
}

/// Lines up a header that has too few or too many names, or gives nothing if that is in doubt. R leaves the first
/// column unnamed. People leave the last ones unnamed, or add words after the names.
std::optional<Names> aligned(Names names, std::optional<size_t> labels, size_t columns) {
    const size_t named_labels = std::ranges::find_if_not(names, names_label) - names.begin();
    if (names.size() < columns) {
        if (!labels && named_labels == 0) return std::nullopt;
        const size_t unnamed_labels = std::max(labels.value_or(0), named_labels) - named_labels;
        names.insert(names.begin(), std::min(unnamed_labels, columns - names.size()), "");
        return names;
    }
    // Extra words do no harm if the columns that are used stand together, at the start or as the whole row.
    std::vector<size_t> used;
    for (const Quantity quantity : {Quantity::position, Quantity::velocity}) {
        if (const auto triple = find_triple(names, quantity)) used.insert(used.end(), triple->begin(), triple->end());
    }
    const auto [first, last] = std::ranges::minmax(used);
    if (last - first + 1 != used.size()) return std::nullopt;
    if (used.size() == columns) return Names(&names[first], &names[last] + 1);
    const bool starts_row = last < columns && first == named_labels && (named_labels == 0 || labels == named_labels);
    return starts_row ? std::optional(names) : std::nullopt;
}

}  // namespace

Columns find_columns(const ParticleTable& table, const TableColumns& columns, const ColumnChoice& choice,
                     const TableReport& report) {
    const auto refuse_unless_chosen = [&](const TextLine& line, const std::string& cause) {
        if (choice.position.empty())
            report.fail(line, cause + "; name the position's columns with --columns, such as --columns 2,3,4");
    };
    const Quantity quantity = table.box ? Quantity::scaled_position : Quantity::position;
    Names names = table.names;
    if (!names.empty()) {
        if (!columns.fit(names))
            report.fail(table.rows[0],
                        fmt::format("this row has {} values, and the header names {}", columns.count(), names.size()));
        if (!find_triple(names, quantity))
            refuse_unless_chosen(table.titles.back(), "no columns called x, y and z are among " + names_text(names));
    } else if (const std::optional<Header> header = columns.header(quantity)) {
        const std::optional<Names> lined_up =
            columns.fit(header->names) ? header->names
                                       : aligned(header->names, count_labels(table, columns), columns.count());
        if (!lined_up)
            refuse_unless_chosen(header->line, fmt::format("the header has {} names for {} columns",
                                                           header->names.size(), columns.count()));
        names = lined_up.value_or(Names());
    } else if (const auto unknown = columns.unknown_header(); unknown && !are_default_names(unknown->names)) {
        // Guessing what its names mean could misread the file. A comment or an XYZ title may just be prose.
        const bool may_be_prose = table.is_xyz || is_comment(content_of(unknown->line));
        if (!may_be_prose || (columns.count() > 3 && named_components(unknown->names, quantity).size() > 1))
            refuse_unless_chosen(unknown->line, "no columns called x, y and z are in " + excerpt(unknown->line.text));
        if (!may_be_prose || !choice.position.empty() || !choice.velocity.empty()) names = unknown->names;
    }
    names.resize(columns.count());

    std::optional<Triple> position = find_triple(names, quantity);
    if (!position && choice.position.empty()) {
        const std::optional<size_t> labels = count_labels(table, columns);
        if (!labels)
            refuse_unless_chosen(table.rows[0],
                                 "with no header, a column of whole numbers may be a type or a coordinate");
        position = {*labels, *labels + 1, *labels + 2};
    }
    Columns found = select_columns(names, position.value_or(Triple()), choice, report.source_name);
    if (!found.velocity && choice.velocity.empty() && named_components(names, Quantity::velocity).size() > 1) {
        report.fail(table.rows[0],
                    "it has columns for only two of the velocity's three components; name three "
                    "with --velocity, or give --velocity none");
    }
    return found;
}

bool are_default_names(const Names& names) {
    const size_t first = !names.empty() && names[0].empty() ? 1 : 0;
    if (names.size() < first + 3 || names[first].empty()) return false;
    const std::string prefix = names[first].substr(0, names[first].size() - 1);
    const size_t first_number = !prefix.empty() && names[first].back() == '1' ? 1 : 0;
    for (size_t k = first; k < names.size(); ++k) {
        if (names[k] != prefix + std::to_string(k - first + first_number)) return false;
    }
    return prefix.empty() || is_listed(lower_case(trimmed(prefix, " _")), "v var c col column field dim");
}

}  // namespace decant
