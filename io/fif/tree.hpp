// A FIF file is a run of big-endian tags, in nested blocks. Every length is checked here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::io::fif {

// The numbers of the tags and blocks that are read.
enum class Kind : std::int32_t {
  file_id = 100,
  block_start = 104,
  block_end = 105,
  reference_role = 115,
  rate = 201,
  channel = 203,
  comment = 206,
  trials = 207,
  first_sample = 208,
  aspect_kind = 210,
  first_time = 229,
  long_name = 258,
  samples = 302,
  projection_vectors = 3415,
  projection_names = 3417,
  names = 3507,
  projection_is_active = 3560,
  events = 3561,
};

enum class Block : std::int32_t {
  measurement_info = 101,
  raw_data = 102,
  evoked = 104,
  aspect = 105,
  channel_info = 113,
  reference = 118,
  projection = 314,
  bad_channels = 359,
  events = 361,
  epochs = 373,
  root = 999,
};

// A view of a tag's numbers. The dimensions of a matrix are in C's order.
struct Numbers {
  std::int32_t type = 0;
  std::string_view bytes;
  std::vector<std::size_t> dimensions;
  double offset = 0;  // both of packed ones
  double scale = 1;

  [[nodiscard]] std::size_t size() const;
  void copy(std::size_t first, std::span<double> destination) const;
  [[nodiscard]] std::vector<double> all() const;
};

struct Tag {
  Kind kind;
  std::int32_t type;
  std::string_view data;

  // Refuses a tag of another type.
  [[nodiscard]] Numbers numbers() const;
};

struct Node {
  Block block = Block::root;
  std::vector<Tag> tags;
  std::vector<Node> children;

  // Its own first tag of that kind, or null.
  [[nodiscard]] const Tag* find(Kind kind) const;
  [[nodiscard]] std::optional<double> number(Kind kind) const;
  [[nodiscard]] std::string text(Kind kind) const;
  // At any depth, in the file's order.
  [[nodiscard]] std::vector<const Node*> blocks(Block wanted) const;
};

bool is_fif(std::string_view bytes);
Node parse_tree(std::string_view bytes);

std::int32_t int32_at(std::string_view bytes, std::size_t offset);
float float32_at(std::string_view bytes, std::size_t offset);

[[noreturn]] void refuse_damaged(std::string_view fault);

}  // namespace erpmeter::io::fif
