#include "io/fif/tree.hpp"

#include <algorithm>
#include <bit>
#include <functional>

#include "base/encoding.hpp"
#include "base/errors.hpp"

namespace erpmeter::io::fif {
namespace {

constexpr std::size_t deepest_nesting = 64;
constexpr std::int32_t dense_matrix = 0x40000000;

template <class Word>
Word word_at(std::string_view bytes, std::size_t offset) {
  Word word = 0;
  for (std::size_t i = 0; i < sizeof(Word); ++i)
    word = static_cast<Word>(word << 8 | static_cast<unsigned char>(bytes[offset + i]));
  return word;
}

// Until visit() returns false. It reads none of their data.
void for_each_tag(const ByteSource& file, const std::function<bool(const Tag&)>& visit) {
  for (std::size_t start = 0; start + tag_header_bytes <= file.size();) {
    const std::string_view header = file.view(start, tag_header_bytes);
    const Tag tag{Kind{int32_at(header, 0)}, int32_at(header, 4), start + tag_header_bytes,
                  word_at<std::uint32_t>(header, 8)};
    const std::int32_t next = int32_at(header, 12);
    const std::size_t end = tag.offset + tag.size;
    if (end > file.size()) refuse_damaged("it is cut short");
    if (!visit(tag) || next < 0) return;
    if (next > 0 && static_cast<std::size_t>(next) < end) refuse_damaged("its tags lead backward");
    start = next == 0 ? end : next;
  }
}

Node tree_of(const ByteSource& file, const std::function<std::string_view(const Tag&)>& data_of) {
  std::vector<Node> open(1);
  for_each_tag(file, [&](Tag tag) {
    tag.data = data_of(tag);
    if (tag.kind == Kind::block_start && tag.data.size() == 4) {
      if (open.size() > deepest_nesting) refuse_damaged("its blocks are nested too deep");
      open.push_back({Block{int32_at(tag.data, 0)}, {}, {}});
    } else if (tag.kind == Kind::block_end && open.size() > 1) {
      open[open.size() - 2].children.push_back(std::move(open.back()));
      open.pop_back();
    } else {
      open.back().tags.push_back(tag);
    }
    return true;
  });
  if (open.size() > 1) refuse_damaged("it is cut short");
  return std::move(open.front());
}

}  // namespace

std::size_t bytes_per_number(std::int32_t type) {
  if (type == int16 || type == packed16) return 2;
  if (type == int32 || type == float32) return 4;
  if (type != float64)
    refuse_data("it holds numbers of FIF type {}{}; save real ones with MNE", type,
                type == 20 || type == 21 ? ", which are complex" : "");
  return 8;
}

void refuse_damaged(std::string_view fault) {
  refuse_data("this FIF file is damaged: {}; copy or save it again", fault);
}

std::int32_t int32_at(std::string_view bytes, std::size_t offset) {
  return static_cast<std::int32_t>(word_at<std::uint32_t>(bytes, offset));
}

float float32_at(std::string_view bytes, std::size_t offset) {
  return std::bit_cast<float>(word_at<std::uint32_t>(bytes, offset));
}

std::size_t Numbers::size() const { return bytes.size() / bytes_per_number(type); }

void Numbers::copy(std::size_t first, std::span<double> destination) const {
  const std::size_t width = bytes_per_number(type);
  for (std::size_t i = 0; i < destination.size(); ++i) {
    const std::size_t place = (first + i) * width;
    if (width == 2)
      destination[i] =
          offset + scale * static_cast<std::int16_t>(word_at<std::uint16_t>(bytes, place));
    if (type == int32) destination[i] = int32_at(bytes, place);
    if (type == float32) destination[i] = float32_at(bytes, place);
    if (type == float64)
      destination[i] = std::bit_cast<double>(word_at<std::uint64_t>(bytes, place));
  }
}

std::vector<double> Numbers::all() const {
  std::vector<double> values(size());
  copy(0, values);
  return values;
}

// A matrix ends with its dimensions, reversed, and then their number.
Numbers Tag::numbers() const {
  if (type == scaled16) {
    if (data.size() < 8) refuse_damaged("packed samples have no scale");
    return {int16, data.substr(8), {}, float32_at(data, 0), float32_at(data, 4)};
  }
  Numbers result{type & ~dense_matrix, data, {}};
  if ((type & dense_matrix) == 0) return result;
  const auto take_last = [&]() -> std::size_t {
    if (result.bytes.size() < 4) refuse_damaged("a matrix has no dimensions");
    const auto word = word_at<std::uint32_t>(result.bytes, result.bytes.size() - 4);
    result.bytes.remove_suffix(4);
    return word;
  };
  std::size_t count = 1;
  for (std::size_t rank = take_last(); rank > 0; --rank) {
    if (__builtin_mul_overflow(count, result.dimensions.emplace_back(take_last()), &count))
      refuse_damaged("a matrix is too large");
  }
  if (count != result.size()) refuse_damaged("a matrix does not have the size that it claims");
  return result;
}

const Tag* Node::find(Kind kind) const {
  const auto tag = std::ranges::find(tags, kind, &Tag::kind);
  return tag == tags.end() ? nullptr : &*tag;
}

std::optional<double> Node::number(Kind kind) const {
  const std::vector<double> values =
      find(kind) == nullptr ? std::vector<double>() : find(kind)->numbers().all();
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::string Node::text(Kind kind) const {
  return find(kind) == nullptr ? "" : valid_utf8(find(kind)->data);
}

std::vector<const Node*> Node::blocks(Block wanted) const {
  std::vector<const Node*> found;
  for (const Node& child : children) {
    if (child.block == wanted) found.push_back(&child);
    std::ranges::copy(child.blocks(wanted), std::back_inserter(found));
  }
  return found;
}

bool is_fif(std::string_view bytes) {
  constexpr std::int32_t id_type = 31;
  return bytes.size() >= tag_header_bytes && Kind{int32_at(bytes, 0)} == Kind::file_id &&
         int32_at(bytes, 4) == id_type;
}

bool has_raw_data(const ByteSource& file) {
  bool is_raw = false;
  for_each_tag(file, [&](const Tag& tag) {
    if (tag.kind != Kind::block_start || tag.size != 4) return true;
    const Block block{int32_at(file.view(tag.offset, tag.size), 0)};
    is_raw = block == Block::raw_data || block == Block::continuous_data ||
             block == Block::shielded_data;
    return !is_raw && block != Block::evoked && block != Block::epochs;
  });
  return is_raw;
}

Node parse_tree(std::string_view bytes) {
  return tree_of(ByteSource(nullptr, bytes),
                 [&](const Tag& tag) { return bytes.substr(tag.offset, tag.size); });
}

Node parse_tree(const ByteSource& file, TagStorage& storage) {
  constexpr std::size_t most_bytes = std::size_t{256} << 20;
  std::size_t bytes = 0;
  return tree_of(file, [&](const Tag& tag) -> std::string_view {
    if (tag.kind == Kind::data_buffer) return {};
    if ((bytes += sizeof(Tag) + tag.size) > most_bytes)
      refuse_damaged("it has more than 256 MiB besides its samples");
    std::string& data = storage.emplace_back(tag.size, '\0');
    file.copy(tag.offset, data);
    return data;
  });
}

}  // namespace erpmeter::io::fif
