#include "engine/data/quality.hpp"

#include <algorithm>
#include <numeric>

namespace erpmeter::engine {
namespace {

// The former places of those among `count` that are left. Empty unless they come before all others.
std::vector<std::size_t> still_described(const FormerPlaces& places, std::size_t count) {
  std::vector<std::size_t> described(places.empty() ? count : 0);
  std::iota(described.begin(), described.end(), 0);
  const auto is_described = [&](std::optional<std::size_t> place) {
    return place && *place < count;
  };
  if (!std::ranges::is_partitioned(places, is_described)) return {};
  for (const std::optional<std::size_t> place : places) {
    if (is_described(place)) described.push_back(*place);
  }
  return described;
}

}  // namespace

bool has_quality(const Erpset& erpset) {
  return std::ranges::any_of(erpset.data_quality,
                             [](const DataQuality& quality) { return !quality.values.empty(); });
}

void empty_quality(Erpset& erpset) {
  for (DataQuality& quality : erpset.data_quality) {
    quality.values.clear();
    quality.bins = quality.channels = 0;
  }
}

void move_quality(Erpset& erpset, const FormerPlaces& bins, const FormerPlaces& channels) {
  for (DataQuality& quality : erpset.data_quality) {
    if (quality.values.empty()) continue;
    const std::vector<std::size_t> kept_bins = still_described(bins, quality.bins);
    const std::vector<std::size_t> kept_channels = still_described(channels, quality.channels);
    if (kept_bins.empty() || kept_channels.empty()) return empty_quality(erpset);
    const std::size_t windows = quality.values.size() / quality.bins / quality.channels;
    std::vector<double> values;
    for (const std::size_t bin : kept_bins) {
      for (std::size_t row = bin * windows; row < (bin + 1) * windows; ++row) {
        for (const std::size_t channel : kept_channels)
          values.push_back(quality.values[row * quality.channels + channel]);
      }
    }
    quality.values = std::move(values);
    quality.bins = kept_bins.size();
    quality.channels = kept_channels.size();
  }
}

}  // namespace erpmeter::engine
