// A FIF file is a run of big-endian tags, in nested blocks. Every length is checked here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/byte_source.hpp"

namespace erpmeter::io::fif {

// The numbers of the tags and blocks that are read.
enum class Kind : std::int32_t {
  file_id = 100,
  block_start = 104,
  block_end = 105,
  reference_role = 115,
  reference_number = 117,
  reference_name = 118,
  rate = 201,
  channel = 203,
  comment = 206,
  trials = 207,
  first_sample = 208,
  aspect_kind = 210,
  first_time = 229,
  long_name = 258,
  data_buffer = 300,
  skipped_buffers = 301,
  samples = 302,
  skipped_samples = 303,
  projection_vectors = 3415,
  projection_names = 3417,
  names = 3507,
  projection_is_active = 3560,
  events = 3561,
  annotation_starts = 3568,
  annotation_ends = 3569,
};

enum class Block : std::int32_t {
  measurement_info = 101,
  raw_data = 102,
  evoked = 104,
  aspect = 105,
  continuous_data = 112,
  channel_info = 113,
  reference = 118,
  shielded_data = 119,
  projection = 314,
  bad_channels = 359,
  events = 361,
  epochs = 373,
  root = 999,
  annotations = 3810,
};

enum NumberType : std::int32_t {
  int16 = 2,
  int32 = 3,
  float32 = 4,
  float64 = 5,
  packed16 = 16,
  scaled16 = 23
};

// It refuses any other type.
std::size_t bytes_per_number(std::int32_t type);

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
  std::size_t offset;  // of its data in the file
  std::size_t size;
  std::string_view data{};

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

inline constexpr std::size_t tag_header_bytes = 16;

bool is_fif(std::string_view bytes);

// Whether a block of raw data comes before any of epochs or averages.
bool has_raw_data(const ByteSource& file);

Node parse_tree(std::string_view bytes);
// The buffers of raw data are not read. The other tags' data are kept in `storage`.
using TagStorage = std::deque<std::string>;
Node parse_tree(const ByteSource& file, TagStorage& storage);

std::int32_t int32_at(std::string_view bytes, std::size_t offset);
float float32_at(std::string_view bytes, std::size_t offset);

[[noreturn]] void refuse_damaged(std::string_view fault);

}  // namespace erpmeter::io::fif
