#pragma once
// Each function unpacks the rest of `file`, and throws InputError if that is damaged.

#include "sim/files/io/bytes.hpp"

namespace decant {

inline constexpr size_t max_unpacked_bytes = size_t{16} << 30U;
inline constexpr std::string_view gzip_mark = "\x1f\x8b\x08";

/// A zlib stream, or a gzip file of any number of members.
std::string inflate_bytes(const ByteReader& file);

/// A bare LZ4 block, which does not say how large it will be.
std::string unpack_lz4(const ByteReader& file, size_t unpacked_bytes);

std::string unpack_xz(const ByteReader& file);

}  // namespace decant
