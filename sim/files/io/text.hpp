#pragma once
// Words and numbers in text files.

#include <optional>
#include <string>
#include <string_view>

namespace decant {

std::string_view trimmed(std::string_view text, std::string_view letters);

std::string lower_case(std::string_view text);

/// Whether `word` is one of those in `list`, which has spaces between them.
bool is_listed(std::string_view word, std::string_view list);

/// A short, printable form of text from a file, in quotes.
std::string excerpt(std::string_view text);

/// With each %20 and the like turned into its byte, as in URIs and the names in VTK files.
std::string percent_decoded(std::string_view text);

std::optional<double> parse_number(std::string_view text);

}  // namespace decant
