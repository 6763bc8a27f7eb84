#include "sim/core/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace decant {
namespace {

/// The Damerau-Levenshtein distance, ignoring the case of `typed`.
size_t edit_distance(std::string_view typed, std::string_view known) {
    const auto is_same = [&](size_t k, size_t at) {
        return std::tolower(static_cast<unsigned char>(typed[k])) == known[at];
    };
    std::vector<size_t> row(known.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    std::vector<size_t> last = row;
    for (size_t k = 0; k < typed.size(); ++k) {
        const std::vector<size_t> before_last = std::exchange(last, row);
        ++row[0];
        for (size_t at = 0; at < known.size(); ++at) {
            row[at + 1] = std::min({last[at] + (is_same(k, at) ? 0 : 1), last[at + 1] + 1, row[at] + 1});
            if (k > 0 && at > 0 && is_same(k, at - 1) && is_same(k - 1, at))
                row[at + 1] = std::min(row[at + 1], before_last[at - 1] + 1);
        }
    }
    return row.back();
}

}  // namespace

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
    const auto distance = [&](std::string_view candidate) { return edit_distance(word, candidate); };
    const auto nearest = std::ranges::min_element(known, {}, distance);
    if (nearest != known.end() && distance(*nearest) <= std::max<size_t>(2, word.size() / 3)) {
        return fmt::format("did you mean \"{}\"?", *nearest);
    }
    return fmt::format("choose from {}", fmt::join(known, ", "));
}

}  // namespace decant
