// What is the same on every system.
#include "base/os/file.hpp"

#include "base/errors.hpp"
#include "base/os/failure.hpp"
#include "base/os/path.hpp"

namespace erpmeter::os {

Buffer<char> File::read_to_end() const {
  constexpr std::size_t most_from_a_pipe = std::size_t{1} << 30;
  // One spare byte shows where the end is. A pipe reports no size, so the buffer must grow.
  const std::size_t expected = size();
  Buffer<char> bytes(expected > 0 ? expected + 1 : chunk_bytes);
  std::size_t size = read(bytes.data(), bytes.size());
  while (size == bytes.size()) {
    if (size >= most_from_a_pipe)
      refuse_data("it does not end within 1 GiB; give an ordinary file");
    bytes.resize(2 * size);
    size += read(bytes.data() + size, size);
  }
  bytes.resize(size);
  return bytes;
}

void File::copy_from_start(const ByteSink& sink) const {
  rewind();
  Buffer<char> chunk(chunk_bytes);
  while (const std::size_t size = read(chunk.data(), chunk.size())) sink({chunk.data(), size});
}

void refuse_saved_as_text(const std::filesystem::path& path) {
  refuse_data("there is no such file, but there is {}.txt; rename that", utf8(path.filename()));
}

void refuse_unwritable(std::string_view name, bool is_full) {
  refuse_data("{}: cannot be written ({}); {}", name, last_failure(),
              is_full ? "free some space, or write elsewhere"
                      : "check that its folder exists and is yours to write in");
}

std::string stamp_of(const std::filesystem::path& path) {
  std::error_code error;
  return fmt::format("\n{} {} {}", utf8(path.filename()), std::filesystem::file_size(path, error),
                     std::filesystem::last_write_time(path, error).time_since_epoch().count());
}

}  // namespace erpmeter::os
