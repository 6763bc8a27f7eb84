#include "sim/files/io/number_format.hpp"

#include <tuple>

#include "sim/files/io/compression.hpp"
#include "sim/files/io/text.hpp"

namespace decant {

NumberFormat::NumberFormat(const ByteReader& file, std::string_view type_name, std::optional<std::endian> byte_order)
    : order(byte_order) {
    static constexpr auto types = std::to_array<std::tuple<char, size_t, std::string_view>>(
        {{'f', 4, "float float32"},
         {'f', 8, "double float64"},
         {'i', 1, "char signed_char int8"},
         {'i', 2, "short int16"},
         {'i', 4, "int int32 vtkidtype"},
         {'i', 8, "long long_long int64"},
         {'u', 1, "uchar unsigned_char uint8"},
         {'u', 2, "ushort unsigned_short uint16"},
         {'u', 4, "uint unsigned_int uint32"},
         {'u', 8, "unsigned_long unsigned_long_long uint64"}});
    std::string name = lower_case(type_name);
    if (constexpr std::string_view prefix = "vtktype"; name.starts_with(prefix)) name.erase(0, prefix.size());
    for (const auto& [type_kind, type_bytes, names] : types) {
        if (!is_listed(name, names)) continue;
        kind = type_kind;
        bytes = type_bytes;
        return;
    }
    file.fail("unknown number type " + excerpt(type_name));
}

double NumberFormat::read(ByteReader& file) const {
    if (!order) {
        const std::string_view word = file.word();
        if (const auto number = parse_number(word)) return *number;
        file.fail(word.empty() ? "the file is cut short: more numbers should follow"
                               : excerpt(word) + " is not a number");
    }
    if (kind == 'f') return bytes == 4 ? file.read<float>(*order) : file.read<double>(*order);
    uint64_t bits = 0;
    for (size_t k = 0; k < bytes; ++k)
        bits |= uint64_t{file.read<uint8_t>()} << 8 * (order == std::endian::big ? bytes - 1 - k : k);
    const size_t unused = 64 - 8 * bytes;
    return kind == 'u' ? static_cast<double>(bits)
                       : static_cast<double>(static_cast<int64_t>(bits << unused) >> unused);
}

std::vector<double> NumberFormat::read(ByteReader& file, size_t count) const {
    file.expect(count, order ? bytes : 1);
    std::vector<double> numbers(count);
    for (double& number : numbers) number = read(file);
    return numbers;
}

std::vector<dvec3> NumberFormat::read_vectors(ByteReader& file, size_t count) const {
    file.expect(count, order ? 3 * bytes : 5);
    std::vector<dvec3> vectors(count);
    for (dvec3& vector : vectors) vector = {read(file), read(file), read(file)};
    return vectors;
}

void NumberFormat::skip(ByteReader& file, size_t count) const {
    if (order) file.take(count, bytes);
    for (size_t k = 0; !order && k < count; ++k) read(file);
}

size_t parse_count(const ByteReader& file, std::string_view text) {
    const double count = parse_number(text).value_or(-1);
    if (!(count >= 0 && count <= max_unpacked_bytes) || count != std::floor(count)) {
        file.fail("a count was expected, not " + excerpt(text));
    }
    return static_cast<size_t>(count);
}

}  // namespace decant
