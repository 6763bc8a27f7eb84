#include "sim/files/io/compression.hpp"

#include <lz4.h>
#include <lzma.h>
#define ZLIB_CONST
#include <zlib.h>

#include <memory>

namespace decant {
namespace {

constexpr size_t piece_bytes = 1 << 16;
constexpr const char* damaged = "the compressed data is damaged";
constexpr const char* cut_short = "the compressed data is cut short";

/// Lets `decode` turn the next piece of `input` into the next piece of `output`. zlib's and liblzma's streams are
/// alike.
template <class Stream, class Decode>
auto decode_piece(Stream& stream, ByteReader& input, std::string& output, const Decode& decode) {
    const size_t offered = std::min(input.rest().size(), piece_bytes);
    output.resize(output.size() + piece_bytes);
    stream.next_in = reinterpret_cast<const uint8_t*>(input.rest().data());
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<uint8_t*>(&output[output.size() - piece_bytes]);
    stream.avail_out = piece_bytes;
    const auto status = decode();
    input.take(offered - stream.avail_in);
    output.resize(output.size() - stream.avail_out);
    if (output.size() > max_unpacked_bytes) input.fail("it unpacks to more than 16 GiB");
    return status;
}

}  // namespace

std::string inflate_bytes(const ByteReader& file) {
    constexpr int accept_gzip_or_zlib = 32;
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + accept_gzip_or_zlib) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
    std::string bytes;
    for (ByteReader input = file;;) {
        const int status = decode_piece(stream, input, bytes, [&] { return inflate(&stream, Z_NO_FLUSH); });
        if (status == Z_OK) continue;
        if (status != Z_STREAM_END) file.fail(status == Z_BUF_ERROR ? cut_short : damaged);
        // Zeros may pad a member. Anything else must be the next one (RFC 1952, 2.2).
        input.take(std::min(input.rest().find_first_not_of('\0'), input.rest().size()));
        if (input.rest().find_first_not_of("\r\n") == std::string_view::npos) return bytes;
        inflateReset(&stream);
    }
}

std::string unpack_lz4(const ByteReader& file, size_t unpacked_bytes) {
    constexpr size_t best_ratio = 255;
    const std::string_view packed = file.rest();
    if (std::max(packed.size(), unpacked_bytes) > LZ4_MAX_INPUT_SIZE || unpacked_bytes > best_ratio * packed.size())
        file.fail(damaged);
    std::string bytes(unpacked_bytes, '\0');
    const auto size = static_cast<int>(unpacked_bytes);
    if (LZ4_decompress_safe(packed.data(), bytes.data(), static_cast<int>(packed.size()), size) != size)
        file.fail(damaged);
    return bytes;
}

std::string unpack_xz(const ByteReader& file) {
    constexpr uint64_t max_dictionary_bytes = 256 << 20;  // the strongest preset needs 65 MiB
    lzma_stream stream = LZMA_STREAM_INIT;
    if (lzma_stream_decoder(&stream, max_dictionary_bytes, 0) != LZMA_OK) throw std::bad_alloc();
    const std::unique_ptr<lzma_stream, void (*)(lzma_stream*)> closer(&stream, lzma_end);
    std::string bytes;
    for (ByteReader input = file;;) {
        const lzma_ret status = decode_piece(stream, input, bytes, [&] { return lzma_code(&stream, LZMA_RUN); });
        if (status == LZMA_STREAM_END) return bytes;
        if (status != LZMA_OK) file.fail(status == LZMA_BUF_ERROR ? cut_short : damaged);
    }
}

}  // namespace decant
