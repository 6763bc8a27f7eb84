#include "sim/formats/column_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <regex>

#include "sim/core/error.hpp"
#include "sim/io/text.hpp"

namespace decant {
namespace {

/// The three symbols that tell a vector's components apart, and whether they come before its name.
struct Form {
    std::string_view symbols;
    bool leads = false;
};

constexpr auto forms = std::to_array<Form>({{"xyz"}, {"xyz", true}, {"012"}, {"123"}, {"uvw"}, {"ijk"}});

/// The letters and digits of a name, without its unit or a column's number before it. An index in brackets stays.
std::string bare_name(std::string_view name) {
    constexpr size_t longest = 100;  // std::regex recurses for each letter
    static const std::regex decoration(
        R"(^[(\[]?\d+[)\]:.=]+\s*(?=[a-z])|\s*[(\[](?![0-3xyzijk][)\]]).*|[ _/](in )?([cmu]?m|ft)([_/]?(per_)?s)?$)",
        std::regex::icase);
    std::string bare(name.substr(0, longest));
    // The search is slow, and every decoration has one of these.
    if (bare.find_first_of("()[]:.= _/") != std::string::npos) bare = std::regex_replace(bare, decoration, "");
    std::erase_if(bare, [](unsigned char letter) { return std::isalnum(letter) == 0; });
    return bare;
}

std::optional<int> stem_rank(const std::string& stem, Quantity quantity) {
    if (quantity == Quantity::position) {
        if (is_listed(stem, "pos position positions point points coord coords coordinate coordinates")) return 1;
        if (is_listed(stem, "particleposition location centre center centroid")) return 2;
        return is_listed(stem, "p r") ? std::optional(3) : std::nullopt;
    }
    if (is_listed(stem, "velocity velocities")) return 0;
    if (is_listed(stem, "vel velo v")) return 1;
    if (stem == "u") return 2;
    for (const std::string_view ending : {"velocity", "velocities", "vel"}) {
        if (stem.ends_with(ending) &&
            is_listed(stem.substr(0, stem.size() - ending.size()), "particle point nodal fluid liquid linear"))
            return 3;
    }
    return std::nullopt;
}

std::optional<int> component_rank(const std::string& stem, const Form& form, Quantity quantity) {
    const bool is_position = quantity == Quantity::position;
    if (stem.empty()) {
        if (form.symbols != (is_position ? "xyz" : "uvw")) return std::nullopt;
        return is_position ? 0 : 3;
    }
    if (stem.size() > 1) return stem_rank(stem, quantity);
    // One letter says little: LAMMPS's xu is a position, and R calls any columns V1, V2 and V3.
    if (form.leads) return is_listed(stem, is_position ? "u" : "v") ? std::optional(4) : std::nullopt;
    if (form.symbols == "xyz") return stem_rank(stem, quantity);
    const bool is_numbered = form.symbols == "012" || form.symbols == "123";
    return is_numbered && is_listed(stem, is_position ? "p x" : "u v") ? std::optional(5) : std::nullopt;
}

/// A name as a component of one form.
struct Component {
    size_t column;
    size_t axis;
    int rank;
    std::string stem;
    bool is_capital;
};

std::vector<Component> components_in(const Names& bare_names, const Form& form, Quantity quantity) {
    std::vector<Component> components;
    for (size_t column = 0; column < bare_names.size(); ++column) {
        std::string stem = lower_case(bare_names[column]);
        if (stem.empty()) continue;
        const size_t symbol_at = form.leads ? 0 : stem.size() - 1;
        const size_t axis = form.symbols.find(stem[symbol_at]);
        const bool is_capital = stem[0] != bare_names[column][0];
        stem.erase(symbol_at, 1);
        if (const auto rank = component_rank(stem, form, quantity); rank && axis != std::string::npos)
            components.push_back({column, axis, *rank, stem, is_capital});
    }
    return components;
}

Names bare_names_of(const Names& names) {
    constexpr size_t most = 1000;  // bounds the search for partners, which is quadratic
    Names bare(std::min(names.size(), most));
    std::transform(names.begin(), names.begin() + std::ssize(bare), bare.begin(), bare_name);
    return bare;
}

/// Lower for a likelier partner of the x component: one in the same case, and then one nearer to its usual place.
std::pair<bool, long> mismatch(const Component& x, const Component& other) {
    return {x.is_capital != other.is_capital,
            std::abs(static_cast<long>(other.column) - static_cast<long>(x.column + other.axis))};
}

const Component* partner_of(const Component& x, size_t axis, const std::vector<Component>& components) {
    const Component* best = nullptr;
    for (const Component& other : components) {
        if (other.axis == axis && other.stem == x.stem && (best == nullptr || mismatch(x, other) < mismatch(x, *best)))
            best = &other;
    }
    return best;
}

std::optional<Triple> best_triple(const Names& bare, Quantity quantity) {
    std::optional<Triple> best;
    std::pair<int, std::pair<bool, long>> best_score;
    for (const Form& form : forms) {
        const std::vector<Component> components = components_in(bare, form, quantity);
        for (const Component& x : components) {
            const Component* y = x.axis == 0 ? partner_of(x, 1, components) : nullptr;
            const Component* z = y != nullptr ? partner_of(x, 2, components) : nullptr;
            if (z == nullptr) continue;
            const std::pair score(x.rank, std::max(mismatch(x, *y), mismatch(x, *z)));
            if (best && best_score <= score) continue;
            best = {x.column, y->column, z->column};
            best_score = score;
        }
    }
    return best;
}

}  // namespace

std::optional<Triple> find_triple(const Names& names, Quantity quantity) {
    if (const auto triple = best_triple(bare_names_of(names), quantity)) return triple;
    // In x(1) y(2) z(3), the brackets hold no index.
    Names shortened = names;
    for (std::string& name : shortened) name.resize(std::min(name.find_first_of("([", 1), name.size()));
    return best_triple(bare_names_of(shortened), quantity);
}

bool has_two_components(const Names& names, Quantity quantity) {
    const std::vector<Component> components = components_in(bare_names_of(names), forms[0], quantity);
    return std::ranges::any_of(components, [&](const Component& component) {
        return partner_of(component, (component.axis + 1) % 3, components) != nullptr;
    });
}

std::optional<int> vector_rank(std::string_view name, Quantity quantity) {
    return stem_rank(lower_case(bare_name(name)), quantity);
}

Triple chosen_triple(const Names& chosen, const Names& names, const std::string& context) {
    if (chosen.size() != 3) throw InputError(context + " needs three names or numbers, with commas between them");
    const auto column_of = [&](const std::string& word) -> size_t {
        // A number comes first, or it would mean another column under a header such as 0,1,2.
        const double number = parse_number(word).value_or(0);
        if (number >= 1 && number <= static_cast<double>(names.size()) && number == std::floor(number))
            return static_cast<size_t>(number) - 1;
        auto found = std::ranges::find(names, word);
        if (found == names.end())
            found = std::ranges::find(names, lower_case(bare_name(word)),
                                      [](const std::string& name) { return lower_case(bare_name(name)); });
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
