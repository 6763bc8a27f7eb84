#include "sim/files/io/base64.hpp"

#include <sodium/utils.h>

#include <algorithm>

namespace decant {

std::string from_base64(std::string_view encoded) {
    std::string text(encoded.begin(), std::ranges::find_if(encoded, [](unsigned char letter) { return letter > '~'; }));
    std::erase_if(text, [](char letter) { return letter <= ' '; });
    std::string bytes(text.size(), '\0');
    size_t size = 0;
    for (std::string_view rest = text; !rest.empty();) {
        size_t decoded = 0;
        const char* end = nullptr;
        const auto decode = [&](size_t letters) {
            return sodium_base642bin(reinterpret_cast<unsigned char*>(&bytes[size]), bytes.size() - size, rest.data(),
                                     letters, nullptr, &decoded, &end, sodium_base64_VARIANT_ORIGINAL_NO_PADDING) == 0;
        };
        // A piece that is cut short still yields its whole groups of four letters.
        if (!decode(rest.size())) decode((end - rest.data()) / 4 * 4);
        size += decoded;
        rest.remove_prefix(end - rest.data());
        if (!rest.starts_with('=')) break;
        rest.remove_prefix(std::min(rest.find_first_not_of('='), rest.size()));
    }
    bytes.resize(size);
    return bytes;
}

std::string to_base64(std::string_view bytes) {
    std::string text(sodium_base64_encoded_len(bytes.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
    sodium_bin2base64(text.data(), text.size(), reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                      sodium_base64_VARIANT_ORIGINAL);
    text.pop_back();  // the terminator
    return text;
}

}  // namespace decant
