// BINLISTER's bin descriptor files, parsed.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/data/event_list.hpp"

namespace erpmeter::engine {

// Some of an event's 16 flags, and a value for each.
struct FlagPattern {
  unsigned mask = 0;
  unsigned bits = 0;

  [[nodiscard]] bool fits(unsigned flags) const { return (flags & mask) == bits; }
  [[nodiscard]] unsigned written_over(unsigned flags) const { return (flags & ~mask) | bits; }
};

// What stands between one pair of braces.
struct DescriptorItem {
  using Range = std::pair<int, int>;  // with both ends

  std::vector<Range> codes{};  // empty for *
  bool is_negated = false;
  std::optional<Range> window_ms{};  // of distances from the home event
  FlagPattern test{};
  FlagPattern write{};
  std::optional<std::string> reaction_name{};

  [[nodiscard]] bool lists(double code) const;
  [[nodiscard]] bool is_absence() const { return is_negated && window_ms; }
};

struct BinDescriptor {
  ListedBin bin;
  DescriptorItem home{};
  // Both go outward from the home item.
  std::vector<DescriptorItem> before{};
  std::vector<DescriptorItem> after{};
};

// The text has LF line ends. An error gives the line, the column and what was expected.
std::vector<BinDescriptor> parse_descriptors(std::string_view text);

}  // namespace erpmeter::engine
