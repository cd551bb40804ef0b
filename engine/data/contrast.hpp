// Reads a typed contrast against an ERPset's labels. docs/statistics.md gives the syntax.
#pragma once

#include <fmt/format.h>

#include <array>
#include <cmath>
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

// "b1-0.5*b2", or with blanks "Rare - 0.5*Frequent".
template <class Name>
std::string sum_of(std::span<const ContrastTerm> terms, std::string_view blank, Name name_of,
                   std::string_view minus = "-") {
  std::string text;
  for (const ContrastTerm& term : terms) {
    const std::string_view around = text.empty() ? "" : blank;
    if (!text.empty() || term.weight < 0)
      text += fmt::format("{0}{1}{0}", around, term.weight < 0 ? minus : "+");
    if (std::abs(term.weight) != 1) text += fmt::format("{:g}*", std::abs(term.weight));
    text += name_of(term);
  }
  return text;
}

// For work that takes only a pair.
std::array<std::size_t, 2> bins_of_contrast(std::string_view contrast, const Erpset& erpset);

}  // namespace erpmeter::engine
