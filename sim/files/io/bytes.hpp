#pragma once
// Numbers in binary files.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string>
#include <string_view>

#include "sim/core/error.hpp"

namespace decant {

static_assert(std::endian::native == std::endian::little);

template <class T>
void append_bytes(std::string& bytes, const T& value, std::endian order = std::endian::little) {
    auto raw = std::bit_cast<std::array<char, sizeof(T)>>(value);
    if (order == std::endian::big) std::ranges::reverse(raw);
    bytes.append(raw.data(), raw.size());
}

/// Reads through a file's bytes. Running out is an InputError that names the file.
class ByteReader {
public:
    ByteReader(std::string_view bytes, std::string source_name) : rest_(bytes), source_name_(std::move(source_name)) {}

    [[nodiscard]] std::string_view rest() const { return rest_; }
    [[nodiscard]] const std::string& source_name() const { return source_name_; }

    /// A reader of other bytes that come from the same file.
    [[nodiscard]] ByteReader part(std::string_view bytes) const { return {bytes, source_name_}; }

    [[noreturn]] void fail(const std::string& cause) const { throw InputError(source_name_ + ": " + cause); }

    /// Checks, before anything is allocated for them, that `count` items can be there.
    void expect(size_t count, size_t item_bytes) const {
        if (item_bytes > 0 && count > rest_.size() / item_bytes) {
            fail("the file is cut short: " + std::to_string(count) + " items of " + std::to_string(item_bytes) +
                 " bytes should follow, but " + std::to_string(rest_.size()) + " bytes are left");
        }
    }

    std::string_view take(size_t count, size_t item_bytes = 1) {
        expect(count, item_bytes);
        const std::string_view taken = rest_.substr(0, count * item_bytes);
        rest_.remove_prefix(taken.size());
        return taken;
    }

    template <class T>
    T read(std::endian order = std::endian::little) {
        std::array<char, sizeof(T)> raw{};
        std::ranges::copy(take(1, sizeof(T)), raw.begin());
        if (order == std::endian::big) std::ranges::reverse(raw);
        return std::bit_cast<T>(raw);
    }

    /// The next line, without its ending.
    std::string_view line() {
        std::string_view text = take(std::min(rest_.find('\n'), rest_.size()));
        take(rest_.empty() ? 0 : 1);
        if (text.ends_with('\r')) text.remove_suffix(1);
        return text;
    }

    /// The next run of letters between white space; empty at the end.
    std::string_view word() {
        const auto is_space = [](char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); };
        take(std::ranges::find_if_not(rest_, is_space) - rest_.begin());
        return take(std::ranges::find_if(rest_, is_space) - rest_.begin());
    }

private:
    std::string_view rest_;
    std::string source_name_;
};

}  // namespace decant
