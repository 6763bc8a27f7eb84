#include "sim/scene/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace decant {
namespace {

/// Levenshtein's distance, ignoring the case of `typed`.
size_t edit_distance(std::string_view typed, std::string_view known) {
    std::vector<size_t> row(known.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : typed) {
        size_t diagonal = row[0]++;
        for (size_t at = 1; at <= known.size(); ++at) {
            const size_t replaced = diagonal + (std::tolower(static_cast<unsigned char>(letter)) != known[at - 1]);
            diagonal = row[at];
            row[at] = std::min({replaced, row[at] + 1, row[at - 1] + 1});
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
