#include "sim/formats/table_columns.hpp"

#include <fmt/format.h>

#include <ranges>
#include <span>

#include "sim/formats/table_header.hpp"
#include "sim/io/table.hpp"

namespace decant {
namespace {

constexpr const char* remedy = "; name the position's columns with --columns, such as --columns 2,3,4";

/// What the values of a column have in common.
struct ColumnValues {
    bool is_text = false;
    bool is_whole = true;
    bool lacks_point = true;  ///< 1 and not 1.0
    bool varies = false;
    bool is_counter = false;  ///< whole, and different in each row
    double first = 0;
};

ColumnValues survey_column(const Table& table, char separator, size_t column) {
    constexpr size_t fewest_to_count = 4;
    ColumnValues values;
    std::vector<double> numbers;
    for (const TextLine& row : table.rows) {
        const Cells cells = split_cells(row.text, separator);
        const std::optional<double> number = column < cells.size() ? number_in(cells[column]) : std::nullopt;
        if (!number && numbers.empty()) return {.is_text = true};
        if (!number || !std::isfinite(*number)) continue;  // reading the row reports it
        numbers.push_back(*number);
        values.first = numbers[0];
        values.is_whole = values.is_whole && *number == std::floor(*number);
        values.lacks_point = values.lacks_point && cells[column].find_first_of(".,") == std::string_view::npos;
        values.varies = values.varies || *number != numbers[0];
        if (values.varies && !values.is_whole) return values;
    }
    std::ranges::sort(numbers);
    values.is_counter = numbers.size() >= fewest_to_count && std::ranges::adjacent_find(numbers) == numbers.end();
    return values;
}

/// How many columns of ids, types or names come before the position, or nothing if the values allow two answers.
std::optional<size_t> count_label_columns(const Table& table, char separator, size_t width) {
    constexpr size_t most_surveyed = 9;
    if (width <= 3) return 0;
    std::vector<ColumnValues> columns(std::min(width, most_surveyed));
    for (size_t k = 0; k < columns.size(); ++k) columns[k] = survey_column(table, separator, k);
    const auto first_that_is_not = [&](size_t from, const auto& is_label) {
        while (from + 3 < columns.size() && is_label(columns[from])) ++from;
        return from;
    };
    const bool has_element = table.is_xyz && columns[0].is_whole && columns[0].lacks_point;
    const size_t sure =
        first_that_is_not(has_element ? 1 : 0, [](const ColumnValues& c) { return c.is_text || c.is_counter; });
    const size_t whole = first_that_is_not(sure, [](const ColumnValues& c) { return c.is_whole; });
    if (whole == sure) return sure;
    const std::span doubtful = std::span(columns).subspan(sure, whole - sure);
    const bool lack_points = std::ranges::all_of(doubtful, &ColumnValues::lacks_point);
    const auto is_coordinate = [](const ColumnValues& column) { return column.varies && !column.is_whole; };
    if (!std::ranges::all_of(std::span(columns).subspan(whole, 3), is_coordinate)) {
        const bool is_odd_one_out = lack_points && !columns[sure + 1].is_whole && !columns[sure + 2].is_whole;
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

class ColumnFinder {
public:
    ColumnFinder(const Table& table, char separator, const ColumnChoice& choice, const TableReport& report)
        : table_(table), separator_(separator), choice_(choice), report_(report) {
        Cells cells = split_cells(table.rows[0].text, separator);
        width_ = cells.size();
        while (!cells.empty() && cells.back().empty()) cells.pop_back();
        filled_width_ = cells.size();
        if (filled_width_ < 3)
            report.fail(table.rows[0], fmt::format("this row has {} values, and needs 3", filled_width_));
    }

    [[nodiscard]] Columns find() const {
        Names names = table_.names.empty() ? names_from_titles() : declared_names();
        names.resize(width_);
        Columns columns = select_columns(names, usual_position(names), choice_, report_.source_name);
        if (!columns.velocity && choice_.velocity.empty() && has_two_components(names, Quantity::velocity)) {
            report_.fail(table_.rows[0],
                         "it has columns for only two of the velocity's three components; name three "
                         "with --velocity, or give --velocity none");
        }
        return columns;
    }

private:
    [[nodiscard]] bool fits(const Names& names) const {
        return names.size() >= filled_width_ && names.size() <= width_;
    }

    /// The user's choice settles any doubt.
    void doubt(const TextLine& line, const std::string& cause) const {
        if (choice_.position.empty()) report_.fail(line, cause + remedy);
    }

    [[nodiscard]] Names declared_names() const {
        if (!fits(table_.names)) {
            report_.fail(table_.rows[0], fmt::format("this row has {} values, and the header names {}", filled_width_,
                                                     table_.names.size()));
        }
        if (!find_triple(table_.names, Quantity::position) && !scaled_position(table_.names))
            doubt(table_.titles.back(), "no columns called x, y and z are among " + names_text(table_.names));
        return table_.names;
    }

    [[nodiscard]] std::optional<Triple> scaled_position(Names names) const {
        if (!table_.box) return std::nullopt;
        for (std::string& name : names) name.resize(is_listed(name, "xs ys zs xsu ysu zsu") ? 1 : 0);
        return find_triple(names, Quantity::position);
    }

    [[nodiscard]] Names names_from_titles() const {
        constexpr size_t most_titles = 200;
        std::optional<std::pair<TextLine, Names>> misfit;
        for (const TextLine& title : table_.titles | std::views::reverse | std::views::take(most_titles)) {
            for (const Names& names : header_readings(title.text)) {
                if (!find_triple(names, Quantity::position)) continue;
                if (fits(names)) return names;
                if (!misfit || (misfit->first.number == title.number && misfit->second.size() > width_ &&
                                names.size() < misfit->second.size()))
                    misfit = {title, names};
            }
        }
        if (!misfit) return table_.titles.empty() ? Names() : names_without_position(table_.titles.back());
        return misfit->second.size() < width_ ? with_unnamed_columns(misfit->first, misfit->second)
                                              : without_extra_words(misfit->first, misfit->second);
    }

    /// Text with a name for every column is a header, and guessing what it means could misread the file.
    [[nodiscard]] Names names_without_position(const TextLine& title) const {
        const std::vector<Names> readings = header_readings(title.text);
        const auto names = std::ranges::find_if(readings, [&](const Names& reading) { return fits(reading); });
        if (names == readings.end() || are_default_names(*names)) return {};
        const bool may_be_prose = table_.is_xyz || is_remark(trimmed(title.text, " \t")) || names != readings.begin();
        if (!may_be_prose || (width_ > 3 && has_two_components(*names, Quantity::position)))
            doubt(title, "no columns called x, y and z are in " + excerpt(title.text));
        return may_be_prose && choice_.position.empty() && choice_.velocity.empty() ? Names() : *names;
    }

    /// R leaves the first column unnamed, and people leave the last ones.
    [[nodiscard]] Names with_unnamed_columns(const TextLine& title, Names names) const {
        const size_t named_labels = std::ranges::find_if_not(names, names_label) - names.begin();
        const std::optional<size_t> labels = count_label_columns(table_, separator_, filled_width_);
        if (!labels && named_labels == 0) doubt(title, mismatch_text(names) + ", and the first may be a type");
        const size_t unnamed_labels = std::max(labels.value_or(0), named_labels) - named_labels;
        names.insert(names.begin(), std::min(unnamed_labels, filled_width_ - names.size()), "");
        return names;
    }

    /// Extra words do no harm if they come after all the names that are used.
    [[nodiscard]] Names without_extra_words(const TextLine& title, const Names& names) const {
        std::vector<size_t> used;
        for (const Quantity quantity : {Quantity::position, Quantity::velocity}) {
            if (const auto triple = find_triple(names, quantity))
                used.insert(used.end(), triple->begin(), triple->end());
        }
        std::ranges::sort(used);
        const size_t named_labels = std::ranges::find_if_not(names, names_label) - names.begin();
        const bool is_run = used.back() - used[0] + 1 == used.size();
        if (is_run && used.size() == filled_width_)
            return {names.begin() + static_cast<long>(used[0]), names.begin() + static_cast<long>(used.back() + 1)};
        if (is_run && used.back() < width_ && used[0] == named_labels &&
            (named_labels == 0 || count_label_columns(table_, separator_, filled_width_) == named_labels))
            return names;
        doubt(title, mismatch_text(names));
        return {};
    }

    [[nodiscard]] std::string mismatch_text(const Names& names) const {
        return fmt::format("the header has {} names for {} columns", names.size(), filled_width_);
    }

    [[nodiscard]] Triple usual_position(const Names& names) const {
        if (const auto named = find_triple(names, Quantity::position)) return *named;
        if (const auto scaled = scaled_position(names)) return *scaled;
        if (!choice_.position.empty()) return {};
        const std::optional<size_t> first = count_label_columns(table_, separator_, filled_width_);
        if (!first) doubt(table_.rows[0], "with no header, a column of whole numbers may be a type or a coordinate");
        return {first.value_or(0), first.value_or(0) + 1, first.value_or(0) + 2};
    }

    const Table& table_;
    char separator_;
    const ColumnChoice& choice_;
    const TableReport& report_;
    size_t width_ = 0;
    size_t filled_width_ = 0;  ///< without empty cells at the end
};

}  // namespace

Columns find_columns(const Table& table, char separator, const ColumnChoice& choice, const TableReport& report) {
    return ColumnFinder(table, separator, choice, report).find();
}

}  // namespace decant
