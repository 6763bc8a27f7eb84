#include "sim/files/tables/column_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "sim/core/error.hpp"
#include "sim/files/io/text.hpp"

namespace decant {
namespace {

constexpr std::string_view any_axes = "xyzw 012 123 uvw ijk";

/// In a stem, # stands for the axis. A stem with no # may have it anywhere.
struct Naming {
    Quantity quantity;
    std::string_view stems;
    std::string_view axes;
};

/// The best come first. One letter says little: LAMMPS's xu is a position, and R calls any columns V1, V2 and V3.
constexpr auto namings = std::to_array<Naming>(
    {{Quantity::position, "#", "xyzw"},
     {Quantity::position, "pos position positions point points coord coords coordinate coordinates", any_axes},
     {Quantity::position, "particleposition location centre center centroid", any_axes},
     {Quantity::position, "p# r#", "xyzw"},
     {Quantity::position, "#u", "xyzw"},
     {Quantity::position, "p# x#", "012 123"},
     {Quantity::scaled_position, "#s #su", "xyzw"},
     {Quantity::velocity, "velocity velocities", any_axes},
     {Quantity::velocity, "vel velo", any_axes},
     {Quantity::velocity, "v#", "xyzw"},
     {Quantity::velocity, "u#", "xyzw"},
     {Quantity::velocity, "#", "uvw"},
     {Quantity::velocity, "#v", "xyzw"},
     {Quantity::velocity, "u# v#", "012 123"}});

/// `words` are those of a name, with # for its axis.
std::optional<int> particle_rank(Names words, std::string_view axes, Quantity quantity) {
    std::string stem = fmt::format("{}", fmt::join(words, ""));
    // A velocity may also say whose it is, and then ranks below the short names.
    int rank = 0;
    for (const std::string_view owner : {"particle", "point", "nodal", "fluid", "liquid", "linear"}) {
        const size_t at = stem.find(std::string(owner) + "vel");
        if (at == std::string::npos) continue;
        stem.erase(at, owner.size());
        rank = 4;
    }
    std::string bare = stem;
    std::erase(bare, '#');
    for (const Naming& naming : namings) {
        const bool has_stem = is_listed(stem, naming.stems) || (!bare.empty() && is_listed(bare, naming.stems));
        if (naming.quantity == quantity && has_stem && is_listed(axes, naming.axes)) return rank;
        ++rank;
    }
    return std::nullopt;
}

/// Any vector that is no rate and no load may be a body's position, but one that says so ranks first.
std::optional<int> body_rank(ColumnName name, std::string_view axes, Quantity quantity) {
    for (std::string& word : name.words) std::erase(word, '#');
    std::erase(name.words, "");
    if (axes != "xyzw" || name.unit.ends_with(" s") ||
        name.has_any("v a vel velocity acc accel acceleration twist angular force torque error covariance"))
        return std::nullopt;
    const bool is_rotation =
        name.has_any("q quat quaternion orientation ori r rot rotation") && !name.has_any("p pos position b");
    if (is_rotation != (quantity == Quantity::body_rotation)) return std::nullopt;
    const bool says_so =
        name.words.empty() ||
        name.has_any(is_rotation ? "q quat quaternion" : "p t pos position translation trans location");
    return !says_so ? 2 : name.words.size() > 1 ? 1 : 0;
}

/// The columns whose names differ only in their axis. A name may occur more than once.
struct Components {
    int rank = 0;
    std::array<std::vector<size_t>, 4> by_axis;
};

/// By their axes' symbols and the rest of their names. The symbol is a word, or the name's first or last letter.
std::map<std::pair<std::string_view, Names>, Components> components_in(const Names& names, Quantity quantity) {
    constexpr size_t max_columns = 1000;
    const bool is_of_body = quantity == Quantity::body_position || quantity == Quantity::body_rotation;
    std::map<std::pair<std::string_view, Names>, Components> vectors;
    for (size_t column = 0; column < std::min(names.size(), max_columns); ++column) {
        ColumnName name(names[column]);
        const auto try_as_axis = [&](char& letter) {
            const char symbol = std::exchange(letter, '#');
            for (const std::string_view axes : {"xyzw", "012", "123", "uvw", "ijk"}) {
                if (axes.find(symbol) == std::string_view::npos) continue;
                const auto rank =
                    is_of_body ? body_rank(name, axes, quantity) : particle_rank(name.words, axes, quantity);
                if (!rank) continue;
                Components& components = vectors[{axes, name.words}];
                components.rank = *rank;
                components.by_axis[axes.find(symbol)].push_back(column);
            }
            letter = symbol;
        };
        for (std::string& word : name.words) {
            if (word.size() == 1 || &word == &name.words.back()) try_as_axis(word.back());
            if (word.size() > 1 && &word == name.words.data()) try_as_axis(word[0]);
        }
    }
    return vectors;
}

size_t columns_apart(size_t a, size_t b) { return a > b ? a - b : b - a; }

size_t disorder(const Triple& at) { return columns_apart(at[1], at[0] + 1) + columns_apart(at[2], at[0] + 2); }

std::string joined_words(const std::string& name) { return fmt::format("{}", fmt::join(ColumnName(name).words, "")); }

/// In lower case. A word ends at punctuation, and before a capital that follows a small letter.
Names words_of(std::string_view text) {
    Names words;
    unsigned char last = ' ';
    for (const unsigned char byte : text) {
        // Both ways to write micro end in these bytes.
        const bool is_micro = (last == 0xC2 && byte == 0xB5) || (last == 0xCE && byte == 0xBC);
        const unsigned char letter = is_micro ? 'u' : byte;
        if (std::isalnum(letter) != 0) {
            if (std::isalnum(last) == 0 || (std::islower(last) != 0 && std::isupper(letter) != 0)) words.emplace_back();
            words.back() += static_cast<char>(std::tolower(letter));
        }
        last = letter;
    }
    return words;
}

using Units = std::initializer_list<std::pair<std::string_view, double>>;

std::optional<double> size_of_unit(std::string_view unit, Units units) {
    const auto* found = std::ranges::find_if(units, [&](const auto& each) { return is_listed(unit, each.first); });
    return found == units.end() || unit.find(' ') != std::string_view::npos ? std::nullopt
                                                                            : std::optional(found->second);
}

}  // namespace

std::optional<double> length_unit_m(std::string_view unit) {
    return size_of_unit(unit, {{"m metres meters", 1},
                               {"cm", 1e-2},
                               {"mm millimetres millimeters", 1e-3},
                               {"um", 1e-6},
                               {"in inch inches", 0.0254},
                               {"ft", 0.3048}});
}

std::optional<double> time_unit_s(std::string_view unit) {
    return size_of_unit(unit, {{"s sec secs seconds", 1},
                               {"ms msec milliseconds", 1e-3},
                               {"us usec microseconds", 1e-6},
                               {"ns nsec nanoseconds", 1e-9},
                               {"min", 60}});
}

ColumnName::ColumnName(std::string_view name) {
    constexpr size_t max_letters = 100;
    name = name.substr(0, max_letters);
    // Brackets after a name hold its unit, unless they hold an axis, as in P[0].
    size_t bracket = name.find_first_of("([", 1);
    while (bracket < name.size() && name.find_first_of(")]", bracket) == bracket + 2 &&
           name.find_first_of("0123xyzijk", bracket) == bracket + 1)
        bracket = name.find_first_of("([", bracket + 1);
    words = words_of(name.substr(0, bracket));
    if (words.size() > 1 && parse_number(words[0])) words.erase(words.begin());
    const auto is_of_unit = [](const std::string& word) {
        return length_unit_m(word) || time_unit_s(word) || word == "per";
    };
    auto first_of_unit = words.end();
    while (first_of_unit - words.begin() > 1 && is_of_unit(first_of_unit[-1])) --first_of_unit;
    Names unit_words = bracket < name.size() ? words_of(name.substr(bracket)) : Names(first_of_unit, words.end());
    words.erase(first_of_unit, words.end());
    if (unit_words.size() > 1 && unit_words[0] == "in" && !time_unit_s(unit_words[1]))
        unit_words.erase(unit_words.begin());
    unit = fmt::format("{}", fmt::join(unit_words, " "));
}

bool ColumnName::has_any(std::string_view list) const {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

std::vector<NamedVector> find_vectors(const Names& names, Quantity quantity) {
    std::map<int, std::vector<NamedVector>> by_rank;
    for (const auto& [name, components] : components_in(names, quantity)) {
        const auto& [xs, ys, zs, ws] = components.by_axis;
        if (ys.empty() || zs.empty()) continue;
        const auto nearest = [](const std::vector<size_t>& columns, size_t wanted) {
            return std::ranges::min(columns, {}, [&](size_t column) { return columns_apart(column, wanted); });
        };
        for (const size_t x : xs) {
            by_rank[components.rank].push_back(
                {{x, nearest(ys, x + 1), nearest(zs, x + 2)}, ws.empty() ? std::nullopt : std::optional(ws[0])});
        }
    }
    if (by_rank.empty()) return {};
    std::vector<NamedVector> best = std::move(by_rank.begin()->second);
    std::ranges::sort(best, {},
                      [](const NamedVector& each) { return std::pair(disorder(each.columns), each.columns); });
    return best;
}

std::optional<Triple> find_triple(const Names& names, Quantity quantity) {
    const std::vector<NamedVector> vectors = find_vectors(names, quantity);
    return vectors.empty() ? std::nullopt : std::optional(vectors[0].columns);
}

std::vector<size_t> named_components(const Names& names, Quantity quantity) {
    std::vector<size_t> most;
    for (const auto& [name, components] : components_in(names, quantity)) {
        std::vector<size_t> columns;
        for (const std::vector<size_t>& of_axis : components.by_axis) {
            if (!of_axis.empty()) columns.push_back(of_axis[0]);
        }
        if (name.first == "xyzw" && columns.size() > most.size()) most = columns;
    }
    return most;
}

std::optional<int> vector_rank(std::string_view name, Quantity quantity) {
    const std::string stem = joined_words(std::string(name));
    return stem.empty() ? std::nullopt : particle_rank({stem, "#"}, "xyzw", quantity);
}

Triple chosen_triple(const Names& chosen, const Names& names, const std::string& context) {
    if (chosen.size() != 3) throw InputError(context + " needs three names or numbers, with commas between them");
    const auto column_of = [&](const std::string& word) -> size_t {
        // A number comes first, or it would mean another column under a header such as 0,1,2.
        const double number = parse_number(word).value_or(0);
        if (number >= 1 && number <= static_cast<double>(names.size()) && number == std::floor(number))
            return static_cast<size_t>(number) - 1;
        auto found = std::ranges::find(names, word);
        if (found == names.end()) found = std::ranges::find(names, joined_words(word), joined_words);
        if (found != names.end() && !found->empty()) return found - names.begin();
        const bool has_names = std::ranges::any_of(names, [](const std::string& name) { return !name.empty(); });
        throw InputError(fmt::format("{} {} is not in the file; give a number from 1 to {}{}", context, excerpt(word),
                                     names.size(), has_names ? ", or one of " + names_text(names) : ""));
    };
    const Triple columns = {column_of(chosen[0]), column_of(chosen[1]), column_of(chosen[2])};
    if (columns[0] == columns[1] || columns[1] == columns[2] || columns[0] == columns[2])
        throw InputError(context + " names one column twice");
    return columns;
}

Columns select_columns(const Names& names, const Triple& usual_position, const ColumnChoice& choice,
                       const std::string& source_name) {
    Columns columns{usual_position, std::nullopt, {}};
    if (!choice.position.empty()) columns.position = chosen_triple(choice.position, names, source_name + ": --columns");
    if (choice.velocity.empty()) {
        columns.velocity = find_triple(names, Quantity::velocity);
    } else if (!choice.drops_velocity()) {
        columns.velocity = chosen_triple(choice.velocity, names, source_name + ": --velocity");
    }
    columns.note = fmt::format("position from {}; ", triple_text(columns.position, names));
    columns.note += columns.velocity ? "velocity from " + triple_text(*columns.velocity, names) : "no velocity";
    if (!columns.velocity && !choice.drops_velocity() && names.size() >= 6)
        columns.note += "; --velocity can name its columns";
    return columns;
}

std::string triple_text(const Triple& columns, const Names& names) {
    if (std::ranges::any_of(columns, [&](size_t column) { return names[column].empty(); }))
        return fmt::format("columns {}, {}, {}", columns[0] + 1, columns[1] + 1, columns[2] + 1);
    return names_text({names[columns[0]], names[columns[1]], names[columns[2]]});
}

std::string names_text(const Names& names) {
    constexpr size_t most = 12;
    Names shown(std::min(names.size(), most));
    std::transform(names.begin(), names.begin() + std::ssize(shown), shown.begin(), excerpt);
    return fmt::format("{}{}", fmt::join(shown, ", "), names.size() > most ? ", ..." : "");
}

}  // namespace decant
