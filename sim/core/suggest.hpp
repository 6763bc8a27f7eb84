#pragma once

#include <span>
#include <string>
#include <string_view>

namespace decant {

/// A hint for an unknown `word`: the nearest known one if it looks like a typo, and otherwise the whole list.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

}  // namespace decant
