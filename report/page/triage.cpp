#include "report/page/triage.hpp"

#include <algorithm>
#include <cmath>

#include "base/median.hpp"
#include "base/sum.hpp"

namespace erpmeter::report {
namespace {

// Van der Corput's sequence: however many of its smallest are taken, they are evenly spaced.
double spread_rank(std::size_t number) {
  double rank = 0;
  for (double weight = 0.5; number > 0; number /= 2, weight /= 2)
    rank += weight * static_cast<double>(number % 2);
  return rank;
}

}  // namespace

std::vector<double> robust_z(std::span<const double> values) {
  constexpr std::size_t fewest = 5;
  // These turn the median and the mean absolute deviation of normal data into its SD.
  constexpr double sd_per_median_deviation = 1.4826;
  constexpr double sd_per_mean_deviation = 1.2533;
  constexpr double rounding = 1e-9;

  std::vector<double> z(values.size());
  std::vector<double> known(values.begin(), values.end());
  std::erase_if(known, [](double value) { return !std::isfinite(value); });
  if (known.size() < fewest) return z;
  const double median = median_of(known);
  for (double& value : known) value = std::abs(value - median);
  const double least = rounding * std::abs(median);
  double sd = sd_per_median_deviation * median_of(known);
  // Latencies snap to samples, so more than half of them may be the same.
  if (sd <= least) {
    sd = sd_per_mean_deviation * added_up(known) / static_cast<double>(known.size());
  }
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (sd > least && std::isfinite(values[i])) z[i] = (values[i] - median) / sd;
  }
  return z;
}

std::vector<bool> choose_waveforms(std::span<const Candidate> candidates, Allowance allowance) {
  std::vector<bool> is_kept(candidates.size());
  Allowance used;
  const auto keep_by = [&](auto rank_of, double share) {
    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const double rank = rank_of(candidates[i]);
      if (!is_kept[i] && !std::isnan(rank)) order.emplace_back(rank, i);
    }
    std::ranges::sort(order);
    for (const auto& entry : order) {
      const std::size_t bytes = used.bytes + candidates[entry.second].bytes;
      if (static_cast<double>(used.waveforms + 1) >
              share * static_cast<double>(allowance.waveforms) ||
          static_cast<double>(bytes) > share * static_cast<double>(allowance.bytes))
        return;
      used = {used.waveforms + 1, bytes};
      is_kept[entry.second] = true;
    }
  };
  // Flagged waveforms can only be judged beside ordinary ones, so those always get some room.
  constexpr double share_for_flagged = 0.8;
  keep_by([](const Candidate& one) { return one.urgency > 0 ? -one.urgency : std::nan(""); },
          share_for_flagged);
  keep_by([](const Candidate& one) { return spread_rank(one.source); }, 1);
  return is_kept;
}

}  // namespace erpmeter::report
