// An open file. Every failure is a DataError that gives the system's reason.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "erpmeter/buffer.hpp"

namespace erpmeter::io {

using ByteSink = std::function<void(std::string_view bytes)>;

class File {
 public:
  // Takes over the descriptor. `name` is what messages about writing call the file,
  // and is empty for a temporary one.
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  // Messages about reading leave the file's name to the caller.
  static File open_for_reading(const std::filesystem::path& path);
  // In the system's temporary folder, and nameless, so that it cannot outlive the process.
  static File temporary();

  [[nodiscard]] int descriptor() const { return descriptor_; }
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

  void write(std::string_view bytes) const;
  void write_at(std::size_t offset, std::string_view bytes) const;

 private:
  [[nodiscard]] std::size_t written(std::ptrdiff_t result) const;

  int descriptor_;
  std::string name_;
};

// Both go by errno.
bool is_out_of_space();
[[noreturn]] void refuse_writing(std::string_view name);

}  // namespace erpmeter::io
