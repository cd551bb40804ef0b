#include "engine/epochs/single_trials.hpp"

#include <algorithm>

namespace erpmeter::engine {
namespace {

std::vector<std::size_t> rows_of(const RequestScores& scores, const std::vector<bool>& has_bin) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < scores.bins.size(); ++row) {
    if (has_bin[scores.bins[row].number - 1]) rows.push_back(row);
  }
  return rows;
}

template <class T>
void keep_rows(std::vector<T>& table, const std::vector<std::size_t>& rows, std::size_t width) {
  std::vector<T> kept;
  for (const std::size_t row : rows)
    kept.insert(kept.end(), &table[row * width], &table[row * width] + width);
  table = std::move(kept);
}

// Returns whether any score is left.
bool keep_bins(Measurement& measurement, const std::vector<bool>& has_bin) {
  for (MeasuredWaveforms& waveforms : measurement.waveforms) {
    const std::vector<std::size_t> rows =
        rows_of(measurement.scores.requests[waveforms.requests.front()], has_bin);
    const Tensor::Shape shape = waveforms.tensor.shape();
    Tensor kept({1, rows.size(), shape.channels, shape.samples});
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::copy_n(waveforms.tensor.at(0, rows[i]), shape.channels * shape.samples, kept.at(0, i));
    waveforms.tensor = std::move(kept);
  }
  bool has_scores = false;
  for (RequestScores& scores : measurement.scores.requests) {
    const std::vector<std::size_t> rows = rows_of(scores, has_bin);
    for (const auto list : numbers_of_scores) keep_rows(scores.*list, rows, scores.channels.size());
    if (!scores.windows.empty()) keep_rows(scores.windows, rows, scores.channels.size());
    keep_rows(scores.statuses, rows, scores.channels.size());
    keep_rows(scores.bins, rows, 1);
    for (ScoredBin& bin : scores.bins) bin.trials = 1;
    has_scores = has_scores || !rows.empty();
  }
  return has_scores;
}

}  // namespace

std::vector<TrialMeasurement> score_trials(const Scorer& scorer, const BinnedEpochs& epochs,
                                           const ErpsetScores& average) {
  const std::size_t size = epochs.epoch_size();
  Erpset erpset = epochs.description;
  erpset.samples.assign(erpset.bins.size() * size, 0);
  std::vector<TrialMeasurement> trials;
  for (std::size_t epoch = 0; epoch < epochs.epochs.size(); ++epoch) {
    std::vector<bool> has_bin(erpset.bins.size());
    for (std::size_t bin = 0; bin < has_bin.size(); ++bin) {
      has_bin[bin] = std::ranges::binary_search(epochs.kept[bin], epoch);
      if (has_bin[bin]) epochs.load(epoch, erpset.samples.data() + bin * size);
    }
    if (std::ranges::count(has_bin, true) == 0) continue;
    Warnings already_given;
    TrialMeasurement trial{scorer.score(erpset, already_given, &average), epoch};
    if (keep_bins(trial, has_bin)) trials.push_back(std::move(trial));
  }
  return trials;
}

}  // namespace erpmeter::engine
