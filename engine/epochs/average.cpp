#include "engine/epochs/average.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace erpmeter::engine {
namespace {

// Zeros if there are none. Each epoch is shown to see(waveforms) while it is in cache.
template <class See>
void write_mean(const Dataset& dataset, const std::vector<std::size_t>& epochs,
                std::span<double> mean, See see) {
  std::ranges::fill(mean, 0);
  Buffer<double> epoch(mean.size());
  for (const std::size_t index : epochs) {
    dataset.load(index, epoch.data());
    std::transform(mean.begin(), mean.end(), epoch.begin(), mean.begin(), std::plus());
    see(epoch.data());
  }
  for (double& sample : mean) sample /= std::max(1.0, static_cast<double>(epochs.size()));
}

}  // namespace

Erpset average(const BinnedEpochs& epochs, const EpochViewer& see) {
  Erpset erpset = epochs.description;
  const std::size_t size = epochs.epoch_size();
  erpset.samples.resize(epochs.kept.size() * size);
  for (std::size_t bin = 0; bin < epochs.kept.size(); ++bin) {
    write_mean(epochs, epochs.kept[bin], {erpset.samples.data() + bin * size, size},
               [&](const double* waveforms) {
                 if (see) see(bin, waveforms);
               });
  }
  return erpset;
}

double bias_correction(std::size_t count) {
  if (count < 2) return 1;
  const auto n = static_cast<double>(count);
  return std::sqrt((n - 1) / (n - 1.5 + 1 / (8 * (n - 1))));
}

Buffer<double> standard_errors_of(const BinnedEpochs& epochs, const Erpset& average,
                                  bool is_corrected) {
  const bool is_pooled = epochs.epochs.back().file > 0;
  const std::size_t size = epochs.epoch_size();
  Buffer<double> errors(average.samples.size(), 0);
  Buffer<double> mean(size);
  for (std::size_t bin = 0; bin < epochs.kept.size(); ++bin) {
    const std::vector<std::size_t>& kept = epochs.kept[bin];
    if (kept.empty()) continue;
    std::map<std::size_t, std::vector<std::size_t>> units;
    for (const std::size_t index : kept)
      units[is_pooled ? epochs.epochs[index].file : index].push_back(index);

    const std::span squares(errors.data() + bin * size, size);
    for (const auto& unit : units) {
      write_mean(epochs, unit.second, mean, [](const double* /*waveforms*/) {});
      for (std::size_t i = 0; i < size; ++i) {
        const double deviation = mean[i] - average.samples[bin * size + i];
        squares[i] += static_cast<double>(unit.second.size()) * deviation * deviation;
      }
    }
    const auto n = static_cast<double>(kept.size());
    const double factor = is_corrected && !is_pooled ? bias_correction(kept.size()) : 1;
    for (double& sum : squares) sum = factor * std::sqrt(sum / (is_pooled ? n : n * (n - 1)));
  }
  return errors;
}

}  // namespace erpmeter::engine
