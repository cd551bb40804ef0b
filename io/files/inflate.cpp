#include "io/files/inflate.hpp"

#include <libdeflate.h>
#include <zlib.h>

#include <cstdint>
#include <cstring>
#include <memory>

#include "base/errors.hpp"

namespace erpmeter::io {

libdeflate_decompressor* decompressor() {
  thread_local const std::unique_ptr<libdeflate_decompressor,
                                     decltype(&libdeflate_free_decompressor)>
      reused(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!reused) throw std::bad_alloc();
  return reused.get();
}

// The stream ends with its inflated size, which limits that to 4 GiB.
Buffer<char> gunzip(std::string_view bytes) {
  std::uint32_t size = 0;
  if (bytes.size() >= sizeof size)
    std::memcpy(&size, bytes.data() + bytes.size() - sizeof size, sizeof size);
  Buffer<char> inflated(size / most_deflate_ratio <= bytes.size() ? size : 0);
  if (inflated.empty() ||
      libdeflate_gzip_decompress(decompressor(), bytes.data(), bytes.size(), inflated.data(),
                                 inflated.size(), nullptr) != LIBDEFLATE_SUCCESS)
    refuse_data("its gzip data is damaged, empty or over 4 GiB; copy it again, or unzip it first");
  return inflated;
}

Buffer<char> inflate_start(std::string_view start, std::size_t most_bytes) {
  constexpr int either_header = 32;
  Buffer<char> inflated(most_bytes);
  z_stream stream{};
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(start.data()));
  stream.avail_in = static_cast<uInt>(start.size());
  stream.next_out = reinterpret_cast<Bytef*>(inflated.data());
  stream.avail_out = static_cast<uInt>(inflated.size());
  if (inflateInit2(&stream, MAX_WBITS + either_header) != Z_OK) throw std::bad_alloc();
  inflate(&stream, Z_SYNC_FLUSH);
  inflated.resize(stream.total_out);
  inflateEnd(&stream);
  return inflated;
}

}  // namespace erpmeter::io
