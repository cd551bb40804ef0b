#include "io/files/byte_source.hpp"

#include <algorithm>
#include <vector>

#include "base/errors.hpp"

namespace erpmeter::io {

ByteSource::ByteSource(os::File file, std::string name)
    : file_(std::move(file)), size_(file_->size()), name_(std::move(name)) {}

ByteSource::ByteSource(std::shared_ptr<const void> owner, std::string_view bytes)
    : owner_(std::move(owner)), memory_(bytes), size_(bytes.size()) {}

void ByteSource::require(bool is_there) const {
  if (!is_there) refuse_data("{} cannot be read to its end; copy it again", name_);
}

void ByteSource::copy(std::size_t offset, std::span<char> destination) const {
  if (file_) return require(file_->read_at(offset, destination));
  std::ranges::copy(view(offset, destination.size()), destination.begin());
}

std::string_view ByteSource::view(std::size_t offset, std::size_t size) const {
  require(offset <= size_ && size <= size_ - offset);
  if (!file_) return memory_.substr(offset, size);
  thread_local std::vector<char> scratch;
  if (scratch.size() < size) scratch.resize(size);
  require(file_->read_at(offset, {scratch.data(), size}));
  return {scratch.data(), size};
}

std::string ByteSource::start(std::size_t most_bytes) const {
  std::string bytes(std::min(most_bytes, size_), '\0');
  copy(0, bytes);
  return bytes;
}

Buffer<char> ByteSource::all() const {
  Buffer<char> bytes(size_);
  copy(0, bytes);
  return bytes;
}

}  // namespace erpmeter::io
