// Reads a typed contrast against an ERPset's labels. docs/statistics.md gives the syntax.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// Bins and channels count from 0.
struct ContrastTerm {
  std::size_t bin = 0;
  double weight = 1;
  std::optional<std::size_t> channel{};  // in every term of a contrast, or in none
};

// Each bin or cell comes once, and with a weight other than 0.
std::vector<ContrastTerm> parse_contrast(std::string_view contrast,
                                         std::vector<std::string> bin_labels,
                                         std::vector<std::string> channel_labels,
                                         std::vector<std::string>& warnings);

// Whether it seems to name any bin by its number.
bool has_numbered_bins(std::string_view contrast);

// Whether it is just the first bin minus the second.
bool is_pair(std::span<const ContrastTerm> terms);
bool sums_to_zero(std::span<const ContrastTerm> terms);

// For work that takes only a pair.
std::array<std::size_t, 2> bins_of_contrast(std::string_view contrast, const Erpset& erpset);

}  // namespace erpmeter::engine
