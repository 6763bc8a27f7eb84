#include "sim/formats/base64.hpp"

#include <array>
#include <cstdint>

namespace decant {
namespace {

constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

std::string to_base64(std::string_view bytes) {
    std::string text;
    uint32_t bits = 0;
    int bit_count = 0;
    for (const unsigned char byte : bytes) {
        bits = bits << 8U | byte;
        for (bit_count += 8; bit_count >= 6; bit_count -= 6) text += digits[bits >> (bit_count - 6) & 63U];
    }
    if (bit_count > 0) text += digits[bits << (6 - bit_count) & 63U];
    text.resize((text.size() + 3) / 4 * 4, '=');
    return text;
}

std::string from_base64(std::string_view text, size_t max_bytes) {
    std::array<int, 256> values{};
    values.fill(-1);
    for (int value = 0; value < 64; ++value) values[static_cast<unsigned char>(digits[value])] = value;
    std::string bytes;
    uint32_t bits = 0;
    int bit_count = 0;
    for (const unsigned char letter : text) {
        if (letter == '=') bit_count = 0;
        if (letter == '=' || letter <= ' ') continue;
        if (values[letter] < 0 || bytes.size() >= max_bytes) break;
        bits = bits << 6U | values[letter];
        bit_count += 6;
        if (bit_count < 8) continue;
        bit_count -= 8;
        bytes += static_cast<char>(bits >> bit_count);
    }
    return bytes;
}

}  // namespace decant
