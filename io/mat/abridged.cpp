#include "io/mat/abridged.hpp"

#include <algorithm>

#include "erpmeter/error.hpp"
#include "io/files/inflate.hpp"
#include "io/mat/element.hpp"

namespace erpmeter::io::mat {
namespace {

constexpr std::size_t glance_bytes = std::size_t{16} << 10;

// With its tag, which must be there.
std::size_t stated_size(std::string_view element) {
  return tag_bytes + load<std::uint32_t>(element.data() + 4);
}

bool is_whole(std::string_view element) {
  return element.size() >= tag_bytes && stated_size(element) <= element.size();
}

void append_array(std::string_view contents, Buffer<char>& file) {
  for (const std::uint32_t word :
       {static_cast<std::uint32_t>(Type::matrix), static_cast<std::uint32_t>(contents.size())}) {
    const auto* bytes = reinterpret_cast<const char*>(&word);
    file.insert(file.end(), bytes, bytes + sizeof word);
  }
  file.insert(file.end(), contents.begin(), contents.end());
  file.resize(padded(file.size()), '\0');
}

// From the start of an array's contents. Nothing unless it is a single struct.
void append_first_fields(std::string_view contents, Buffer<char>& file) {
  using namespace std::literals;
  std::string_view rest = contents;
  const std::string_view flags = take_element(rest).data;
  if (!flags.starts_with(static_cast<char>(Class::structure)) ||
      take_element(rest).data != "\1\0\0\0\1\0\0\0"sv)
    return;
  take_element(rest);
  const std::string_view length = take_element(rest).data;
  const std::size_t name_bytes = length.size() == 4 ? load<std::uint32_t>(length.data()) : 0;
  std::size_t fields = take_element(rest).data.size() / std::max<std::size_t>(name_bytes, 1);
  for (; fields > 0 && is_whole(rest); --fields) take_element(rest);

  Buffer<char> kept(contents.begin(), contents.end() - rest.size());
  for (; fields > 0; --fields) append_array("", kept);
  append_array({kept.data(), kept.size()}, file);
}

void append_variable(std::string_view start, Buffer<char>& file) {
  if (start.size() < tag_bytes || Type{load<std::uint32_t>(start.data())} != Type::matrix) return;
  if (is_whole(start)) return append_array(take_element(start).data, file);
  try {
    append_first_fields(start.substr(tag_bytes), file);
  } catch (const DataError&) {
    // Even the names of its fields are too long for a glance.
  }
}

}  // namespace

Buffer<char> abridged(const ByteSource& file) {
  const std::string header = file.start(header_bytes);
  if (header.ends_with('I')) return file.all();
  Buffer<char> shorter(header.begin(), header.end());
  for (std::size_t offset = header_bytes; offset + tag_bytes <= file.size();) {
    const std::size_t size = stated_size(file.view(offset, tag_bytes));
    const std::string_view start =
        file.view(offset, std::min({size, glance_bytes, file.size() - offset}));
    const Type type{load<std::uint32_t>(start.data())};
    if (type == Type::compressed) {
      const Buffer<char> inflated = inflate_start(start.substr(tag_bytes), glance_bytes);
      append_variable({inflated.data(), inflated.size()}, shorter);
      offset += size;
    } else if (type == Type::matrix) {
      append_variable(start, shorter);
      offset += padded(size);
    } else {
      break;
    }
  }
  return shorter;
}

}  // namespace erpmeter::io::mat
