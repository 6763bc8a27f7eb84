#include "sim/scene/path_columns.hpp"

#include <fmt/format.h>

#include <map>

namespace decant {
namespace {

enum Role { time_role, x_role, y_role, z_role, qx_role, qy_role, qz_role, qw_role, angle_role, role_count };

constexpr std::array<std::string_view, role_count> role_names = {"t", "x", "y", "z", "qx", "qy", "qz", "qw", ""};

using Words = std::vector<std::string>;
using Units = std::map<std::string_view, double>;

const Units time_units = {{"s", 1},
                          {"sec", 1},
                          {"secs", 1},
                          {"seconds", 1},
                          {"ms", 1e-3},
                          {"msec", 1e-3},
                          {"us", 1e-6},
                          {"usec", 1e-6},
                          {"ns", 1e-9},
                          {"nsec", 1e-9},
                          {"milliseconds", 1e-3},
                          {"min", 60},
                          {"microseconds", 1e-6},
                          {"nanoseconds", 1e-9}};
const Units length_units = {{"m", 1},       {"metres", 1},    {"meters", 1},         {"cm", 1e-2},
                            {"mm", 1e-3},   {"um", 1e-6},     {"millimetres", 1e-3}, {"millimeters", 1e-3},
                            {"in", 0.0254}, {"inch", 0.0254}, {"inches", 0.0254},    {"ft", 0.3048}};

/// "field.pose.posX [mm]" gives field, pose, pos, x and mm.
Words words_of(std::string_view name) {
    Words words;
    unsigned char last = ' ';
    for (const unsigned char byte : name) {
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

std::optional<double> take_unit(Words& words, const Units& units) {
    const auto unit = words.size() < 2 ? units.end() : units.find(words.back());
    if (unit == units.end()) return std::nullopt;
    words.pop_back();
    return unit->second;
}

bool has_any(const Words& words, std::string_view list) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(word, list); });
}

/// Removes the axis from a name such as "pos x", "x pos" or "posx", and returns it as 0 to 3.
std::optional<int> take_axis(Words& words) {
    constexpr std::string_view axes = "xyzw";
    for (auto word = words.rbegin(); word != words.rend(); ++word) {
        const std::string stem = word->substr(0, word->size() - 1);
        const size_t axis = axes.find(word->back());
        if (axis == std::string::npos || !(stem.empty() || is_listed(stem, "p t pos position q quat r rot"))) continue;
        *word = stem;
        std::erase(words, "");
        return static_cast<int>(axis);
    }
    return std::nullopt;
}

struct Meaning {
    Role role;
    int doubt = 0;  ///< a column with less of it wins the role
    std::optional<double> unit{};
};

std::optional<Meaning> time_meaning(Words words) {
    const std::optional<double> unit = take_unit(words, time_units);
    if (words.size() == 1 && is_listed(words[0], "t time timestamp stamp")) return Meaning{time_role, 0, unit};
    if (words.size() == 1 && is_listed(words[0], "seconds secs sec")) return Meaning{time_role, 1, 1};
    if (has_any(words, "time timestamp stamp")) return Meaning{time_role, 1, unit};
    return std::nullopt;
}

std::optional<Meaning> meaning_of(std::string_view name) {
    Words words = words_of(name);
    if (has_any(words, "vel velocity acc accel acceleration twist angular force torque error covariance") ||
        name.find("m/s") != std::string::npos || name.find("rad/s") != std::string::npos)
        return std::nullopt;
    if (const std::optional<Meaning> time = time_meaning(words)) return time;
    if (has_any(words, "roll pitch yaw euler deg rad degrees radians q0 q1 q2 q3 q4")) return Meaning{angle_role};
    const std::optional<double> unit = take_unit(words, length_units);
    const std::optional<int> axis = take_axis(words);
    if (!axis) return std::nullopt;
    const int doubt = words.size() > 1 ? 1 : 0;
    if (has_any(words, "q quat quaternion orientation ori r rot rotation") && !has_any(words, "p pos position v a b"))
        return Meaning{static_cast<Role>(qx_role + *axis), has_any(words, "q quat quaternion") ? doubt : 2};
    if (*axis == 3) return std::nullopt;
    const bool is_position = words.empty() || has_any(words, "p t pos position translation trans location");
    return Meaning{static_cast<Role>(x_role + *axis), is_position ? doubt : 2, unit};
}

}  // namespace

Cells with_units_joined(const Cells& names) {
    Cells joined;
    for (const std::string_view name : names) {
        if (!joined.empty() && (name.starts_with('(') || name.starts_with('['))) {
            joined.back() = {joined.back().begin(), name.end()};
        } else {
            joined.push_back(name);
        }
    }
    return joined;
}

std::optional<PathColumns> path_columns_named(const Cells& names) {
    std::array<std::vector<std::pair<Meaning, size_t>>, role_count> claims;
    for (size_t index = 0; index < names.size(); ++index) {
        if (const auto meaning = meaning_of(names[index])) claims[meaning->role].emplace_back(*meaning, index);
    }
    if (claims[x_role].empty() || claims[y_role].empty() || claims[z_role].empty()) return std::nullopt;
    const auto column = [&](Role role) {
        auto& own = claims[role];
        if (own.empty()) throw InputError(fmt::format("no column is named {}", role_names[role]));
        std::ranges::stable_sort(own, {}, [](const auto& claim) { return claim.first.doubt; });
        if (own.size() > 1 && own[0].first.doubt == own[1].first.doubt) {
            throw InputError(fmt::format("both {} and {} could be {}; give the right one that name",
                                         excerpt(names[own[0].second]), excerpt(names[own[1].second]),
                                         role_names[role]));
        }
        return PathColumn{own[0].second, own[0].first.unit};
    };
    PathColumns columns{column(time_role), {column(x_role), column(y_role), column(z_role)}, std::nullopt};
    const auto is_of_quaternion = [](const auto& claim) { return claim.first.doubt < 2; };
    if (!claims[qw_role].empty() || std::ranges::any_of(claims[qx_role], is_of_quaternion)) {
        columns.quaternion = {column(qx_role), column(qy_role), column(qz_role), column(qw_role)};
        return columns;
    }
    for (const Role role : {qx_role, qy_role, qz_role, angle_role}) {
        if (claims[role].empty()) continue;
        throw InputError(fmt::format(
            "{} turns the body in a way that tools differ on; give a quaternion in columns named qx, qy, qz and qw",
            excerpt(names[claims[role][0].second])));
    }
    return columns;
}

std::optional<PathColumns> with_units(PathColumns columns, const Cells& row) {
    const auto take = [&](PathColumn& column, const Units& units) {
        if (column.index >= row.size()) return false;
        const Words words = words_of(row[column.index]);
        const auto unit = words.size() == 1 ? units.find(words[0]) : units.end();
        if (unit != units.end()) column.unit = unit->second;
        return words.empty() || unit != units.end();
    };
    const bool is_of_units =
        take(columns.time, time_units) &&
        std::ranges::all_of(columns.position, [&](PathColumn& axis) { return take(axis, length_units); });
    return is_of_units ? std::optional(columns) : std::nullopt;
}

PathColumns path_columns_in_order(size_t count) {
    if (count != 4 && count != 8) {
        throw InputError(fmt::format(
            "this row has {} values; with no header it needs t, x, y and z, and may go on with qx, qy, qz and qw",
            count));
    }
    const auto at = [](size_t index) { return PathColumn{index, std::nullopt}; };
    PathColumns columns{at(0), {at(1), at(2), at(3)}, std::nullopt};
    if (count == 8) columns.quaternion = {at(4), at(5), at(6), at(7)};
    return columns;
}

}  // namespace decant
