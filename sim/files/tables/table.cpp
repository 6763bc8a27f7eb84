#include "sim/files/tables/table.hpp"

#include <fmt/format.h>

#include <ranges>
#include <regex>
#include <utility>

namespace decant {
namespace {

Names names_in(std::string_view text, char separator) {
    const Cells cells = split_cells(text, separator);
    Names names(cells.begin(), cells.end());
    while (!names.empty() && names.back().empty()) names.pop_back();
    return names;
}

std::regex pattern(const std::string& text) { return std::regex(text, std::regex::icase); }

const std::string vector_word = R"(\b(positions?|pos|coordinates|coords|points|velocity|velocities|vel))";

/// Rewrites a header in prose so that each name is one word, and no other word is left.
std::string as_words(std::string text) {
    static const auto rules = std::to_array<std::pair<std::regex, const char*>>(
        {// Settings, as in "t = 0.5", and labels, as in "fields: x y z".
         {pattern(R"(\w+ *= *[-+.\d][^\s,)]*)"), ""},
         {pattern(R"(^.*(=|[a-z]: |\b(columns?|cols|fields?|variables|vars|format|header)\b:?)(?=.*[x0].*[y1].*[z2]))"),
          ""},
         // Brackets around a vector, as in "(x, y, z)".
         {pattern(R"([(\[]([^()\[\]]*x\W[^()\[\]]*y\W[^()\[\]]*z)[)\]])"), " $1 "},
         // The numbers of columns, as in "1: x", "(1) x" and "x(1) y(2)".
         {pattern(R"((^|[\s,])\(?\d+[.:)]*(?=[\s,]|$))"), " "},
         {pattern(R"(\b([yz]|x(?=.\d+.[\s,]+y))[(\[]\d+[)\]])"), "$1"},
         // Units, as in "rho [kg m^-3]" and "x in mm".
         {pattern(R"(\s+(?=[(\[]))"), ""},
         {pattern(R"([\s,]+(?=[^()\[\]]*[)\]]))"), "_"},
         {pattern(R"( in ([^\s,]+))"), "[$1]"},
         // Words that name nothing.
         {pattern(R"([,|]|(^| )(and|are)(?= |$))"), " "},
         {pattern(R"(^\s*((particles?|fluid|data|output|all|the) +)((particle|fluid|data) +|(?=pos|coord|point))+)"),
          ""},
         // The name of a vector beside its axes.
         {pattern(R"(\bx )" + vector_word + R"( +y \1 +z \1\b)"), "x_$1 y_$1 z_$1"},
         {pattern(vector_word + R"(:? +x(\S*) +(?:\1 +)?y(\S*) +(?:\1 +)?z\b)"), "$1_x$2 $1_y$3 $1_z"},
         {pattern(R"(\bz +(coordinates|positions)\b( of( the)? \w+)?)"), "z"}});
    for (const auto& [from, to] : rules) text = std::regex_replace(text, from, to);
    return text;
}

/// The names may stand between separators or wide gaps, or in prose, where one word may stand for three columns.
std::vector<Names> header_readings(std::string_view line) {
    constexpr size_t longest_prose = 1000;  // std::regex recurses for each letter
    line.remove_prefix(std::min(line.find_first_not_of("#/%! "), line.size()));
    const char separator = separator_of(line);
    if (line.size() > longest_prose) return {names_in(line, separator)};
    static const std::regex whole_vector = pattern(vector_word + R"((?=[\s(\[]|$)\S*)");
    static const std::regex wide_gap(R"(\s\s+)");
    const std::string words = as_words(std::string(line));
    std::vector<Names> readings = {names_in(words, ' '),
                                   names_in(std::regex_replace(words, whole_vector, "$1_x $1_y $1_z"), ' '),
                                   names_in(std::regex_replace(std::string(line), wide_gap, "\t"), '\t')};
    if (separator != ' ' || line.starts_with('"')) readings.insert(readings.begin(), names_in(line, separator));
    return readings;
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
    return count_numbers(cells) == 0 && cells.size() != usual.size() && std::isalpha(content_of(line)[0] & 0xFF) != 0;
}

}  // namespace

std::vector<TextLine> lines_of(std::string_view text) {
    std::vector<TextLine> lines;
    for (ByteReader rest(text, ""); !rest.rest().empty();) lines.push_back({rest.line(), std::ssize(lines) + 1});
    return lines;
}

std::string_view content_of(const TextLine& line) { return trimmed(line.text, " \t,;"); }

bool is_blank(const TextLine& line) { return content_of(line).empty() || content_of(line).starts_with("sep="); }

Cells cells_of(const TextLine& line) { return split_cells(line.text, separator_of(line.text)); }

size_t count_numbers(const Cells& cells) {
    return std::ranges::count_if(cells, [](std::string_view cell) { return number_in(cell).has_value(); });
}

bool looks_like_row(const TextLine& line) {
    const Cells cells = cells_of(line);
    // Words make a title of a line with two numbers, but a bad cell between separators does not.
    const size_t fewest_numbers = cells.size() == 3 && separator_of(line.text) != ' ' ? 2 : 3;
    return count_numbers(cells) >= fewest_numbers || (!cells.empty() && number_in(cells[0]));
}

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

bool names_position(std::string_view line, Quantity position) {
    return std::ranges::any_of(header_readings(line),
                               [&](const Names& names) { return find_triple(names, position).has_value(); });
}

Table read_table(Lines lines, Quantity position, TableReport& report) {
    constexpr size_t max_summary_rows = 16;
    Table table;
    std::optional<std::string_view> header;
    for (const TextLine& line : lines) {
        if (is_blank(line)) continue;
        if (is_comment(content_of(line))) {
            if (table.rows.empty()) table.titles.push_back(line);
        } else if (header && line.text == *header) {
            report.note("the header comes again; the rows under each are taken as one cloud");
        } else if (!header && table.rows.size() < max_summary_rows && (table.rows.empty() || !table.titles.empty()) &&
                   names_position(line.text, position)) {
            // DualSPHysics and others put a small table about the run above that of the particles.
            for (const TextLine& row : std::exchange(table.rows, {})) report.note_skipped(row, "above the header");
            table.titles.push_back(line);
            header = line.text;
        } else if (table.rows.empty() && !header && !looks_like_row(line)) {
            table.titles.push_back(line);
        } else if (table.rows.empty() && count_numbers(cells_of(line)) == 0 && !content_of(line).starts_with('#')) {
            report.note_skipped(line, "with no numbers");
            table.units = table.units.value_or(line);
        } else {
            table.rows.push_back(line);
        }
    }
    for (; table.rows.size() > 1 && is_summary(table.rows.back(), table.rows[0]); table.rows.pop_back())
        report.note_skipped(table.rows.back(), "a summary");
    return table;
}

TableColumns::TableColumns(const Table& table, const TableReport& report)
    : table_(table),
      report_(report),
      separator_(separator_of(table.rows[0].text)),
      count_(split(table.rows[0]).size()),
      filled_count_(names_in(table.rows[0].text, separator_).size()) {
    if (filled_count_ < 3)
        report.fail(table.rows[0], fmt::format("this row has {} values, and needs 3", filled_count_));
}

std::optional<Header> TableColumns::header(Quantity position) const {
    constexpr size_t max_titles = 200;
    std::optional<Header> misfit;
    for (const TextLine& title : table_.titles | std::views::reverse | std::views::take(max_titles)) {
        for (const Names& names : header_readings(title.text)) {
            if (!find_triple(names, position)) continue;
            if (fit(names)) return Header{title, names};
            if (!misfit) misfit = {title, names};
        }
    }
    return misfit;
}

std::optional<Header> TableColumns::unknown_header() const {
    if (table_.titles.empty()) return std::nullopt;
    const Names names = header_readings(table_.titles.back().text)[0];
    return fit(names) ? std::optional(Header{table_.titles.back(), names}) : std::nullopt;
}

Cells TableColumns::checked_cells(const TextLine& row) const {
    Cells cells = split(row);
    while (cells.size() > count_ && cells.back().empty()) cells.pop_back();
    if (cells.size() < filled_count_ || cells.size() > count_)
        report_.fail(row, fmt::format("this row has {} values, and the first has {}", cells.size(), count_));
    cells.resize(count_);
    return cells;
}

double TableColumns::checked_number(const TextLine& row, const Cells& cells, size_t column) const {
    const std::string_view cell = column < cells.size() ? cells[column] : "";
    const std::optional<double> number = number_in(cell);
    if (!number || !std::isfinite(*number))
        report_.fail(row, fmt::format("{} in column {} is not a finite number", excerpt(cell), column + 1));
    return *number;
}

}  // namespace decant
