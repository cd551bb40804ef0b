#include "engine/group/grand_average.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/errors.hpp"
#include "engine/data/selected.hpp"

namespace erpmeter::engine {
namespace {

struct QualityType {
  std::string_view single;
  std::string_view combined;
};

// ERPLAB combines these three, and only if every input has them all.
constexpr auto quality_types = std::to_array<QualityType>({
    {"Baseline Measure - SD", "Baseline Measure - SD, GrandAvg RMS"},
    {"Point-wise SEM", "Point-wise SEM, GrandAvg RMS"},
    {"aSME", "aSME GrandAvg RMS"},
});

std::vector<DataQuality> combinable_quality(const Erpset& erpset) {
  std::vector<DataQuality> measures;
  for (const QualityType& type : quality_types) {
    const auto found = std::ranges::find(erpset.data_quality, type.single, &DataQuality::type);
    if (found == erpset.data_quality.end()) return {};
    const bool is_stale =
        found->bins != erpset.bins.size() || found->channels != erpset.channels.size();
    if (is_stale && !found->values.empty()) return {};
    measures.push_back(*found);
    measures.back().type = type.combined;
  }
  return measures;
}

}  // namespace

GrandAverager::GrandAverager(const Erpset& first, const GrandAverage& options)
    : options_(options),
      pattern_(first),
      bin_sums_(first.bins.size()),
      sample_sums_(first.samples.size()) {
  for (Bin& bin : pattern_.bins) bin = {bin.label};
  pattern_.subject.clear();
  pattern_.is_grand_average = true;
  pattern_.percent_rejected.reset();
  pattern_.source_datasets.clear();
  pattern_.standard_errors.clear();
  pattern_.data_quality = combinable_quality(first);
  for (DataQuality& quality : pattern_.data_quality) std::ranges::fill(quality.values, 0);
}

double GrandAverager::weight_of(const Erpset& erpset, std::size_t bin,
                                std::vector<std::string>& warnings) const {
  const double trials = erpset.bins[bin].accepted_trials;
  if (options_.weighted && !(trials >= 0))
    refuse_data("bin {} has no trial count to weight it by; leave out --weighted", bin + 1);
  if (trials == 0 && (options_.weighted || !options_.include_empty_bins)) {
    warnings.push_back(
        fmt::format("bin {} has no accepted trials, and is left out of the average", bin + 1));
    return 0;
  }
  return options_.weighted ? trials : 1;
}

void GrandAverager::add(const Erpset& erpset, std::vector<std::string>& warnings) {
  const std::size_t per_bin = sample_sums_.size() / bin_sums_.size();
  for (std::size_t bin = 0; bin < bin_sums_.size(); ++bin) {
    add_trials(pattern_.bins[bin], erpset.bins[bin]);
    const double weight = weight_of(erpset, bin, warnings);
    if (weight == 0) continue;
    BinSums& totals = bin_sums_[bin];
    for (std::size_t i = bin * per_bin; i < (bin + 1) * per_bin; ++i) {
      SampleSums& sums = sample_sums_[i];
      if (totals.erpsets == 0) sums.origin = erpset.samples[i];
      const double weighted = weight * (erpset.samples[i] - sums.origin);
      sums.by_weight += weighted;
      sums.by_squared_weight += weight * weighted;
      sums.squares_by_squared_weight += weighted * weighted;
    }
    totals = {totals.erpsets + 1, totals.weights + weight,
              totals.squared_weights + weight * weight};
  }
  std::ranges::copy(erpset.source_datasets, std::back_inserter(pattern_.source_datasets));
  add_quality(erpset, warnings);
  ++erpsets_;
}

void GrandAverager::add_quality(const Erpset& erpset, std::vector<std::string>& warnings) {
  std::vector<DataQuality>& totals = pattern_.data_quality;
  if (totals.empty()) return;
  const std::vector<DataQuality> measures = combinable_quality(erpset);
  const auto is_alike = [](const DataQuality& a, const DataQuality& b) {
    return a.windows_ms == b.windows_ms && a.values.size() == b.values.size();
  };
  if (!std::ranges::equal(measures, totals, is_alike)) {
    warnings.emplace_back(
        "its data quality measures differ from the first file's, so the average has none");
    totals.clear();
  }
  for (std::size_t m = 0; m < totals.size(); ++m) {
    std::ranges::transform(totals[m].values, measures[m].values, totals[m].values.begin(),
                           [](double sum, double value) { return sum + value * value; });
  }
}

Erpset GrandAverager::result() const {
  Erpset average = pattern_;
  if (options_.sem) average.standard_errors.assign(sample_sums_.size(), 0);
  const std::size_t per_bin = sample_sums_.size() / bin_sums_.size();
  for (std::size_t i = 0; i < sample_sums_.size(); ++i) {
    const BinSums& totals = bin_sums_[i / per_bin];
    const SampleSums& sums = sample_sums_[i];
    const double shift = totals.erpsets == 0 ? 0 : sums.by_weight / totals.weights;
    average.samples[i] = sums.origin + shift;
    if (!options_.sem || totals.erpsets == 0) continue;
    // √(K / (K - 1) · Σ w² (x - mean)²) / Σ w, which is the usual SEM when the weights are equal.
    const auto count = static_cast<double>(totals.erpsets);
    const double spread = sums.squares_by_squared_weight -
                          shift * (2 * sums.by_squared_weight - shift * totals.squared_weights);
    average.standard_errors[i] =
        std::sqrt(std::max(spread, 0.0) * count / (count - 1)) / totals.weights;
  }
  for (DataQuality& quality : average.data_quality) {
    for (double& value : quality.values) value = std::sqrt(value / static_cast<double>(erpsets_));
  }
  return average;
}

}  // namespace erpmeter::engine
