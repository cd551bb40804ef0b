#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/failure.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "base/os/temporary.hpp"
#include "base/os/unix.hpp"

namespace erpmeter::os {
namespace {

constexpr mode_t new_file_mode = 0666;

[[noreturn]] void refuse_reading() {
  refuse_data("cannot be read ({}); check the path", last_failure());
}

// Throws if there is more to say than that the file is missing.
void explain_absence(const std::filesystem::path& path) {
  if (path.native().find('\\') != std::string::npos)
    refuse_data("there is no such file; on this system, write / between folders, not \\");
  if (access((path.native() + ".txt").c_str(), F_OK) == 0) refuse_saved_as_text(path);
  errno = ENOENT;
}

}  // namespace

// Here an open file can be removed.
void close_unfinished_files() {}

bool is_out_of_space() { return errno == ENOSPC || errno == EDQUOT || errno == EFBIG; }

void refuse_writing(std::string_view name) { refuse_unwritable(name, is_out_of_space()); }

File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::open_for_reading(const std::filesystem::path& path) {
  require_in_reach(path);
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0 && errno == ENOENT) explain_absence(path);
  if (descriptor < 0) refuse_reading();
  return {descriptor, utf8(path)};
}

File File::temporary() {
  int descriptor = -1;
  const TemporaryName short_lived(scratch_folder(), [&](const std::filesystem::path& path) {
    descriptor = open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0) refuse_scratch();
  });
  return {descriptor, ""};
}

File File::for_writing(int descriptor, std::string name) {
  if (descriptor < 0) refuse_writing(name);
  return {descriptor, std::move(name)};
}

File File::standard_output(std::string name) {
  return for_writing(dup(STDOUT_FILENO), std::move(name));
}

File File::open_stream(const std::filesystem::path& device_or_pipe, std::string name) {
  return for_writing(open(device_or_pipe.c_str(), O_WRONLY | O_CLOEXEC), std::move(name));
}

File File::create(const std::filesystem::path& unused_path, std::string name) {
  return for_writing(
      open(unused_path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, new_file_mode),
      std::move(name));
}

std::optional<File> File::create_nameless([[maybe_unused]] const std::filesystem::path& folder,
                                          [[maybe_unused]] std::string name) {
#ifdef O_TMPFILE
  File file(open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, new_file_mode), std::move(name));
  // Naming it needs /proc.
  if (file.descriptor_ >= 0 && access(file.descriptor_path().c_str(), F_OK) == 0) return file;
#endif
  return std::nullopt;
}

File File::lock_folder(const std::filesystem::path& folder) {
  File lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC), "");
  flock(lock.descriptor_, LOCK_EX);
  return lock;
}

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

void File::rewind() const {
  if (lseek(descriptor_, 0, SEEK_SET) < 0) refuse_reading();
}

std::shared_ptr<const void> File::map_for_reading() const {
  const std::size_t bytes = size();
  void* start = mmap(nullptr, bytes, PROT_READ, MAP_SHARED, descriptor_, 0);
  if (start == MAP_FAILED)
    refuse_data("it cannot be mapped into memory ({}); copy it to a local disk, or lift ulimit -v",
                last_failure());
  return {start, [bytes](void* memory) { unmap(memory, bytes); }};
}

void* File::map_for_writing(std::size_t bytes) const {
  // Without reserving the space, a full disk would show as a crash.
  if (!unix_like::reserve_space(descriptor_, bytes)) refuse_scratch();
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return memory;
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
  if (name_.empty()) refuse_scratch();
  refuse_writing(name_);
}

void File::flush_to_disk() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) refuse_writing(name_);
}

bool File::take_permissions_of(const std::filesystem::path& path) const {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  fchmod(descriptor_, status.st_mode & 0777);
  return true;
}

void File::link_as(const std::filesystem::path& unused_path) const {
  if (linkat(AT_FDCWD, descriptor_path().c_str(), AT_FDCWD, unused_path.c_str(),
             AT_SYMLINK_FOLLOW) != 0)
    refuse_writing(name_);
}

void unmap(void* memory, std::size_t bytes) { munmap(memory, bytes); }

// Here every file may have them.
void allow_holes(const std::filesystem::path& /*path*/) {}

std::optional<FileIdentity> identity_of(const std::filesystem::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{static_cast<std::uint64_t>(status.st_dev), status.st_ino};
}

Target examine_target(const std::filesystem::path& path, std::string_view name) {
  require_in_reach(path);
  if (path == "/dev/stdout") return Target::standard_output;
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT) refuse_writing(name);
    return Target::new_file;
  }
  if (!S_ISREG(status.st_mode)) return S_ISDIR(status.st_mode) ? Target::folder : Target::stream;
  if (access(path.c_str(), W_OK) != 0) refuse_writing(name);
  return Target::old_file;
}

std::filesystem::path null_device() { return "/dev/null"; }

}  // namespace erpmeter::os
