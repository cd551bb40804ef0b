#include "base/os/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "base/errors.hpp"
#include "base/os/temporary.hpp"

namespace erpmeter::io {
namespace {

constexpr std::size_t chunk_bytes = std::size_t{1} << 18;

std::string reason() { return std::generic_category().message(errno); }

[[noreturn]] void refuse_reading() { refuse_data("cannot be read ({}); check the path", reason()); }

}  // namespace

bool is_out_of_space() { return errno == ENOSPC || errno == EDQUOT || errno == EFBIG; }

void refuse_writing(std::string_view name) {
  const bool is_full = is_out_of_space();
  refuse_data("{}: cannot be written ({}); {}", name, reason(),
              is_full ? "free some space, or write elsewhere"
                      : "check that its folder exists and is yours to write in");
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::open_for_reading(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) refuse_reading();
  return {descriptor, path.string()};
}

File File::temporary() { return {engine::open_scratch_file(), ""}; }

std::string File::descriptor_path() const { return fmt::format("/dev/fd/{}", descriptor_); }

std::size_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) refuse_reading();
  return S_ISREG(status.st_mode) ? static_cast<std::size_t>(status.st_size) : 0;
}

std::size_t File::read(char* destination, std::size_t size) const {
  std::size_t done = 0;
  while (done < size) {
    const ssize_t count = ::read(descriptor_, destination + done, size - done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) refuse_reading();
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return done;
}

bool File::read_at(std::size_t offset, std::span<char> destination) const {
  while (!destination.empty()) {
    const ssize_t count =
        pread(descriptor_, destination.data(), destination.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    offset += count;
    destination = destination.subspan(count);
  }
  return true;
}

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
  if (lseek(descriptor_, 0, SEEK_SET) < 0) refuse_reading();
  Buffer<char> chunk(chunk_bytes);
  while (const std::size_t size = read(chunk.data(), chunk.size())) sink({chunk.data(), size});
}

void File::write(std::string_view bytes) const {
  while (!bytes.empty())
    bytes.remove_prefix(written(::write(descriptor_, bytes.data(), bytes.size())));
}

void File::write_at(std::size_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    done += written(pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                           static_cast<off_t>(offset + done)));
  }
}

std::size_t File::written(std::ptrdiff_t result) const {
  if (result >= 0) return static_cast<std::size_t>(result);
  if (errno == EINTR) return 0;
  if (name_.empty()) engine::refuse_scratch();
  refuse_writing(name_);
}

}  // namespace erpmeter::io
