#include "sim/formats/table_header.hpp"

#include <regex>

#include "sim/io/table.hpp"

namespace decant {
namespace {

constexpr std::string_view headings = "column columns cols field fields variables vars format header";

bool is_filler(const std::string& word) {
    const std::string lower = lower_case(trimmed(word, ".:"));
    return is_listed(lower, headings) || vector_rank(word, Quantity::position).value_or(3) < 3 || parse_number(lower) ||
           is_listed(lower,
                     "particle particles fluid data output all and are in is of the with unit units si m mm cm "
                     "s m/s kg kg/m3 kg/m^3 pa metre metres meter meters - =");
}

bool is_axis(const std::string& word) { return is_listed(lower_case(word), "x y z"); }

bool is_vector(const std::string& word) {
    return word.size() > 1 && (vector_rank(word, Quantity::position) || vector_rank(word, Quantity::velocity));
}

Names names_in(std::string_view text, char separator) {
    const Cells cells = split_cells(text, separator);
    Names names(cells.begin(), cells.end());
    while (!names.empty() && names.back().empty()) names.pop_back();
    return names;
}

/// Without a heading, and without the columns' numbers.
Names words_in(std::string text) {
    std::ranges::replace(text, ',', ' ');
    Names words = names_in(text, ' ');
    std::erase_if(words, [](const std::string& word) {
        return !word.empty() && word.find_first_not_of("0123456789.:)#|") == std::string::npos;
    });
    if (!words.empty() && is_listed(lower_case(words[0]), headings)) words.erase(words.begin());
    return words;
}

/// "Velocity X Velocity Y" or "velocity x y z" as names of one word each. So too "X Velocity", if `axis_leads`.
Names with_axes_joined(const Names& words, bool axis_leads) {
    Names names;
    std::string vector;
    for (size_t k = 0; k < words.size(); ++k) {
        const std::string next = k + 1 < words.size() ? words[k + 1] : "";
        if (axis_leads && is_axis(words[k]) && is_vector(next)) {
            names.push_back(words[k++] + " " + next);
        } else if (!axis_leads && is_vector(words[k]) && is_axis(next)) {
            vector = words[k] + " ";
        } else {
            if (!is_axis(words[k])) vector.clear();
            names.push_back(vector + words[k]);
        }
    }
    return names;
}

/// One word, such as "position", stands for three columns.
Names with_vectors_expanded(const Names& words) {
    Names names;
    for (const std::string& word : words) {
        if (!is_vector(word)) names.push_back(word);
        for (const char* axis : {" x", " y", " z"}) {
            if (is_vector(word)) names.push_back(word + axis);
        }
    }
    return names;
}

void add_readings_of_words(const Names& words, std::vector<Names>& readings) {
    // No column is called "position" beside an x, a y and a z.
    const bool starts_with_title = !words.empty() && vector_rank(words[0], Quantity::position) == 1;
    if (!starts_with_title) readings.push_back(words);
    readings.push_back(with_axes_joined(words, false));
    readings.push_back(with_axes_joined(words, true));
    Names shorter = words;
    while (!shorter.empty() && is_filler(shorter.back())) {
        shorter.pop_back();
        readings.push_back(shorter);
    }
    for (auto filler = shorter.begin(); (filler = std::find_if(filler, shorter.end(), is_filler)) != shorter.end();) {
        filler = shorter.erase(filler);
        readings.push_back(shorter);
    }
}

void add_readings(const std::string& text, std::vector<Names>& readings) {
    static const std::regex lone_brackets(R"((^|\s)(\([^)]*\)|\[[^\]]*\]))");
    static const std::regex any_bracket(R"([()\[\]])");
    static const std::regex wide_gap(R"(\s\s+|\t)");
    if (const char separator = separator_of(text); separator != ' ') readings.push_back(names_in(text, separator));
    const Names words = words_in(std::regex_replace(text, lone_brackets, " "));
    add_readings_of_words(words, readings);
    readings.push_back(names_in(std::regex_replace(text, wide_gap, "\t"), '\t'));
    if (find_triple(words, Quantity::position)) return;
    add_readings_of_words(words_in(std::regex_replace(text, any_bracket, " ")), readings);
    readings.push_back(with_vectors_expanded(words));
}

/// The line after its last label, such as "columns:", that the position's names still follow.
std::string without_label(const std::string& line) {
    for (size_t at = line.find_last_of(":="); at != std::string::npos && at > 0; at = line.find_last_of(":=", at - 1)) {
        const std::string before = lower_case(trimmed(std::string_view(line).substr(0, at), " "));
        const bool is_label = std::isdigit(line[at - 1] & 0xFF) == 0 &&
                              (line[at] == '=' || line[at + 1] == ' ' || is_listed(before, headings));
        std::string rest(trimmed(std::string_view(line).substr(at + 1), " \t"));
        if (is_label && find_triple(words_in(rest), Quantity::position)) return rest;
    }
    return line;
}

}  // namespace

std::vector<Names> header_readings(std::string_view line) {
    constexpr size_t longest_prose = 1000;  // beyond it, a line can only be a plain list
    line.remove_prefix(std::min(line.find_first_not_of("#/%! "), line.size()));
    if (line.size() > longest_prose) return {names_in(line, separator_of(line))};
    std::vector<Names> readings;
    const std::string whole(line);
    const std::string labelled = without_label(whole);
    add_readings(labelled, readings);
    // What looks like a label may be part of a name, if separators bound the names.
    if (labelled != whole && separator_of(whole) != ' ') readings.push_back(names_in(whole, separator_of(whole)));
    return readings;
}

bool names_position(std::string_view line) {
    return std::ranges::any_of(header_readings(line),
                               [](const Names& names) { return find_triple(names, Quantity::position).has_value(); });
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
