// Bytes that are read a range at a time, from a file or from memory. Any thread may read them.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/os/file.hpp"
#include "erpmeter/buffer.hpp"

namespace erpmeter::io {

class ByteSource {
 public:
  // `name` is what messages call it.
  explicit ByteSource(os::File file, std::string name = "it");
  ByteSource(std::shared_ptr<const void> owner, std::string_view bytes);

  template <class T>
  explicit ByteSource(Buffer<T> items) {
    const auto kept = std::make_shared<const Buffer<T>>(std::move(items));
    owner_ = kept;
    memory_ = {reinterpret_cast<const char*>(kept->data()), kept->size() * sizeof(T)};
    size_ = memory_.size();
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  // Null if they are in memory.
  [[nodiscard]] const os::File* file() const { return file_ ? &*file_ : nullptr; }

  // Both refuse a range that is not all there. A view lasts until its thread asks for another.
  void copy(std::size_t offset, std::span<char> destination) const;
  [[nodiscard]] std::string_view view(std::size_t offset, std::size_t size) const;

  [[nodiscard]] std::string start(std::size_t most_bytes) const;
  [[nodiscard]] Buffer<char> all() const;

 private:
  void require(bool is_there) const;

  std::optional<os::File> file_;
  std::shared_ptr<const void> owner_;
  std::string_view memory_;
  std::size_t size_ = 0;
  std::string name_ = "it";
};

using SharedBytes = std::shared_ptr<const ByteSource>;

}  // namespace erpmeter::io
