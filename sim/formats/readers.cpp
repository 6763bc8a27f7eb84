#include "sim/formats/readers.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <memory>

namespace decant {

NumberFormat::NumberFormat(const ByteReader& file, std::string_view type_name, std::optional<std::endian> byte_order)
    : order(byte_order) {
    static constexpr auto types =
        std::to_array<std::tuple<char, size_t, std::string_view>>({{'f', 4, "float float32"},
                                                                   {'f', 8, "double float64"},
                                                                   {'i', 1, "char signed_char int8"},
                                                                   {'i', 2, "short int16"},
                                                                   {'i', 4, "int int32 vtkidtype vtktypeint32"},
                                                                   {'i', 8, "long int64 vtktypeint64"},
                                                                   {'u', 1, "uchar unsigned_char uint8 vtktypeuint8"},
                                                                   {'u', 2, "ushort unsigned_short uint16"},
                                                                   {'u', 4, "uint unsigned_int uint32 vtktypeuint32"},
                                                                   {'u', 8, "unsigned_long uint64 vtktypeuint64"}});
    for (const auto& [type_kind, type_bytes, names] : types) {
        if (!is_listed(lower_case(type_name), names)) continue;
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
    if (!(count >= 0 && count <= max_particle_file_bytes) || count != std::floor(count)) {
        file.fail("a count was expected, not " + excerpt(text));
    }
    return static_cast<size_t>(count);
}

std::string inflate_bytes(const ByteReader& file) {
    constexpr int either_header = 32;
    constexpr size_t piece_bytes = 1 << 16;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
    std::string bytes;
    for (int status = Z_OK; status != Z_STREAM_END;) {
        const std::string_view input = file.rest().substr(stream.total_in, piece_bytes);
        bytes.resize(stream.total_out + piece_bytes);
        stream.next_in = reinterpret_cast<const Bytef*>(input.data());
        stream.avail_in = input.size();
        stream.next_out = reinterpret_cast<Bytef*>(bytes.data() + stream.total_out);
        stream.avail_out = piece_bytes;
        status = inflate(&stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR) file.fail("the compressed data is cut short");
        if (status != Z_OK && status != Z_STREAM_END) file.fail("the compressed data is damaged");
        if (stream.total_out > max_particle_file_bytes) file.fail("it unpacks to more than 16 GiB");
    }
    bytes.resize(stream.total_out);
    return bytes;
}

bool names_velocity(std::string_view name) { return is_listed(lower_case(name), "v vel velocity velocities"); }

int column_role(std::string_view name) {
    std::string word = lower_case(name.substr(0, name.find_first_of("([")));  // without a unit
    std::erase_if(word, [](unsigned char letter) { return std::isalnum(letter) == 0; });
    if (word.size() == 1 && word[0] >= 'u' && word[0] <= 'w') return 3 + word[0] - 'u';
    const size_t symbol = word.empty() ? std::string::npos : std::string_view("xyz012").find(word.back());
    if (symbol == std::string::npos) return -1;
    const auto axis = static_cast<int>(symbol % 3);
    word.pop_back();
    if (word.empty()) return symbol < 3 ? axis : -1;
    if (is_listed(word, "p pos position positions point points coord coords coordinate coordinates")) return axis;
    return names_velocity(word) || word == "u" ? 3 + axis : -1;
}

}  // namespace decant
