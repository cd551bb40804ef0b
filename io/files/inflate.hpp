// Decompression with libdeflate. The checksum of a whole stream is always verified.
#pragma once

#include <cstddef>
#include <string_view>

#include "erpmeter/buffer.hpp"

struct libdeflate_decompressor;

namespace erpmeter::io {

// No deflate stream grows by more.
inline constexpr std::size_t most_deflate_ratio = 1032;

// The calling thread's own.
libdeflate_decompressor* decompressor();

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B\x08"); }

Buffer<char> gunzip(std::string_view bytes);

// As much as the first bytes of a gzip or zlib stream give, up to `most_bytes`. It needs zlib, as
// libdeflate cannot stop early.
Buffer<char> inflate_start(std::string_view start, std::size_t most_bytes);

}  // namespace erpmeter::io
