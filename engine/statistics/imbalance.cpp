#include "engine/statistics/imbalance.hpp"

#include <algorithm>
#include <cmath>

#include "engine/data/dependence.hpp"

namespace erpmeter::engine {
namespace {

// counts_in(unit) gives those that should be alike.
template <class Counts>
Imbalance largest_imbalance(const GroupPart& part, const StudyDesign& design, Counts counts_in) {
  Imbalance largest;
  for (const TestUnit& unit : test_units(part, design, true)) {
    const std::vector<double> counts = counts_in(unit);
    if (!std::ranges::all_of(counts, [](double count) { return count > 0; })) continue;  // unknown
    const auto [fewer, more] = std::ranges::minmax(counts);
    if (more / fewer > largest.more / largest.fewer) largest = {fewer, more};
  }
  return largest;
}

double mean_trials(const GroupPart& part, std::span<const std::size_t> files,
                   std::span<const std::size_t> bins) {
  double total = 0;
  for (const std::size_t file : files) {
    for (const std::size_t bin : bins) total += part.bins[file][bin].trials;
  }
  return total / static_cast<double>(files.size() * bins.size());
}

}  // namespace

Imbalance imbalance_of_groups(const GroupPart& part, const StudyDesign& design) {
  return largest_imbalance(part, design, [](const TestUnit& unit) {
    std::vector<double> sizes(unit.files.size());
    std::ranges::transform(unit.files, sizes.begin(), std::ranges::ssize);
    return sizes;
  });
}

Imbalance imbalance_of_trials(const GroupPart& part, const StudyDesign& design) {
  return largest_imbalance(part, design, [&](const TestUnit& unit) {
    std::vector<double> means;
    if (unit.files.size() > 1) {
      for (const auto& files : unit.files) means.push_back(mean_trials(part, files, unit.bins));
    } else {
      for (const auto& bin : unit.bins)
        means.push_back(mean_trials(part, unit.files[0], {&bin, 1}));
    }
    return means;
  });
}

std::optional<int> dependent_bin(const GroupPart& part) {
  constexpr int files_to_convince = 3;
  std::optional<std::size_t> found;
  for (std::size_t file = 0, seen = 0; file < part.bins.size() && seen < files_to_convince;
       ++file) {
    if (!part.has_every_bin(file)) continue;
    found = dependent_bin_in(part.tensor, file);
    if (!found) break;
    ++seen;
  }
  return found ? std::optional(part.descriptions[0].bins[*found].number) : std::nullopt;
}

}  // namespace erpmeter::engine
