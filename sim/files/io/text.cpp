#include "sim/files/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace decant {

std::string_view trimmed(std::string_view text, std::string_view letters) {
    text.remove_prefix(std::min(text.find_first_not_of(letters), text.size()));
    return text.substr(0, text.find_last_not_of(letters) + 1);
}

bool is_listed(std::string_view word, std::string_view list) {
    return fmt::format(" {} ", list).find(fmt::format(" {} ", word)) != std::string::npos;
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return lower;
}

std::string excerpt(std::string_view text) {
    constexpr size_t max_letters = 40;
    std::string shown(text.substr(0, max_letters));
    std::ranges::replace_if(
        shown, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
    return fmt::format("\"{}{}\"", shown, text.size() > max_letters ? "..." : "");
}

std::string percent_decoded(std::string_view text) {
    std::string decoded;
    for (; !text.empty(); text.remove_prefix(1)) {
        unsigned char byte = 0;
        const bool is_escape = text[0] == '%' && text.size() >= 3 &&
                               std::from_chars(text.data() + 1, text.data() + 3, byte, 16).ptr == text.data() + 3;
        decoded += is_escape ? static_cast<char>(byte) : text[0];
        if (is_escape) text.remove_prefix(2);
    }
    return decoded;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

}  // namespace decant
