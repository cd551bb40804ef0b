// Open files, and what the system knows of a path. Every failure to read or write is a DataError
// that gives the system's reason.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "erpmeter/buffer.hpp"

namespace erpmeter::os {

using ByteSink = std::function<void(std::string_view bytes)>;

#ifdef _WIN32
struct Descriptor {
  void* handle = nullptr;
  std::filesystem::path path{};
  bool has_places = false;     // unlike a pipe or the console
  bool is_unfinished = false;  // ours, and to be removed after Ctrl-C
  mutable std::size_t place = 0;
};
#else
using Descriptor = int;
#endif

class File {
 public:
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  // Messages about reading leave the file's name to the caller.
  static File open_for_reading(const std::filesystem::path& path);
  // In the scratch folder, and nameless, so that it cannot outlive the process.
  static File temporary();

  // `name` is what messages about writing call these.
  static File standard_output(std::string name);
  static File open_stream(const std::filesystem::path& device_or_pipe, std::string name);
  static File create(const std::filesystem::path& unused_path, std::string name);
  // It has no name until link_as() gives it one. Not every file system has such files.
  static std::optional<File> create_nameless(const std::filesystem::path& folder, std::string name);

  // Waits for any other process that holds such a lock, where the file system has them.
  static File lock_folder(const std::filesystem::path& folder);

  // For a library that wants a path, even to a nameless file.
  [[nodiscard]] std::string descriptor_path() const;

  // 0 for a pipe or device.
  [[nodiscard]] std::size_t size() const;

  // Less than `size` only at the end of the file.
  std::size_t read(char* destination, std::size_t size) const;
  // Whether it could fill `destination`. Any thread may call it.
  [[nodiscard]] bool read_at(std::size_t offset, std::span<char> destination) const;
  [[nodiscard]] Buffer<char> read_to_end() const;
  void copy_from_start(const ByteSink& sink) const;

  // Both outlive the File. The second makes room for the bytes, and is undone by unmap().
  [[nodiscard]] std::shared_ptr<const void> map_for_reading() const;
  [[nodiscard]] void* map_for_writing(std::size_t bytes) const;

  void write(std::string_view bytes) const;
  void write_at(std::size_t offset, std::string_view bytes) const;
  void flush_to_disk() const;
  // Whether there is such a file.
  [[nodiscard]] bool take_permissions_of(const std::filesystem::path& path) const;
  void link_as(const std::filesystem::path& unused_path) const;

 private:
  static constexpr std::size_t chunk_bytes = std::size_t{1} << 18;

  // A temporary file has no name.
  File(Descriptor descriptor, std::string name);
  static File for_writing(Descriptor descriptor, std::string name);
  [[nodiscard]] std::size_t written(std::ptrdiff_t result) const;
  void rewind() const;

  Descriptor descriptor_;
  std::string name_;
};

void unmap(void* memory, std::size_t bytes);

// From here on, the parts of the file that are never written take neither time nor space.
void allow_holes(const std::filesystem::path& path);

// The same for every path that leads to one file.
struct FileIdentity {
  std::uint64_t volume = 0;
  std::uint64_t index = 0;

  bool operator<(const FileIdentity& other) const {
    return std::pair(volume, index) < std::pair(other.volume, other.index);
  }
};

// Nothing if there is no such file.
std::optional<FileIdentity> identity_of(const std::filesystem::path& path);

// Its name, size and time, which stand for its contents where reading those would take too long.
std::string stamp_of(const std::filesystem::path& path);

enum class Target : std::uint8_t { new_file, old_file, stream, standard_output, folder };

// What writing to the path would meet. It refuses one that is out of reach, or read-only.
Target examine_target(const std::filesystem::path& path, std::string_view name);

// It discards what is written to it.
std::filesystem::path null_device();

// By errno.
bool is_out_of_space();

// Both report the last call that failed. The first tells for itself what the remedy is.
[[noreturn]] void refuse_writing(std::string_view name);
[[noreturn]] void refuse_unwritable(std::string_view name, bool is_full);
// For a missing file that is there with .txt after its name, as some editors save it.
[[noreturn]] void refuse_saved_as_text(const std::filesystem::path& path);

}  // namespace erpmeter::os
