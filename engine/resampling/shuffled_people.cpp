#include "engine/resampling/shuffled_people.hpp"

#include <algorithm>
#include <span>

namespace erpmeter::engine {
namespace {

bool is_swap(const std::vector<Participant>& participants, const Resampling& resampling) {
  return participants.front().b != nullptr && resampling.shuffle == lanes::Shuffle::signs;
}

// Finds the features of participants `first` up to `end`, and adds them to the series' `total`.
void add_features(const CompiledPlan& plan, const std::vector<Participant>& participants,
                  std::size_t first, std::size_t end, std::size_t series, double* total,
                  Resampling& resampling) {
  const std::size_t width = resampling.shape.padded_features;
  const std::size_t series_per_channel = resampling.shape.series / resampling.channels;
  const std::size_t start = series / series_per_channel * plan.samples;
  const lanes::Plan view = plan.view();
  std::vector<double> scratch(plan.layout.trace);
  std::vector<double> other(width);
  for (std::size_t input = first; input < end; ++input) {
    const Participant& participant = participants[input];
    const std::span own(resampling.features.data() + (series * participants.size() + input) * width,
                        width);
    std::ranges::fill(own, 0);
    const double* waveforms = series % series_per_channel == 0 ? participant.a : participant.b;
    lanes::extract_features(view, waveforms + start, {scratch.data()}, own.data());
    if (is_swap(participants, resampling))
      lanes::extract_features(view, participant.b + start, {scratch.data()}, other.data());
    for (std::size_t f = 0; f < width; ++f) {
      total[f] += own[f] + other[f];
      own[f] -= other[f];
    }
  }
}

void add_participants(const Executor& executor, const CompiledPlan& plan,
                      const std::vector<Participant>& participants, Resampling& resampling) {
  const lanes::Mixture& shape = resampling.shape;
  const std::size_t width = shape.padded_features;
  std::vector<double> totals(shape.series * width);
  resampling.features.resize(totals.size() * shape.inputs);
  const std::size_t stretch = executor.items_per_stretch(2 * resampling.channels * plan.samples);
  for (std::size_t from = 0; from < participants.size(); from += stretch) {
    executor.for_each_piece(shape.series, 1, [&](std::size_t first, std::size_t end) {
      for (std::size_t series = first; series < end; ++series)
        add_features(plan, participants, from, std::min(from + stretch, participants.size()),
                     series, totals.data() + series * width, resampling);
    });
  }
  resampling.offsets.assign(totals.size() * shape.sides, 0);
  for (std::size_t i = 0; shape.sides == 2 && i < totals.size(); ++i) {
    double* first_side = resampling.offsets.data() + i / width * 2 * width + i % width;
    first_side[width] = -totals[i];
    if (is_swap(participants, resampling)) *first_side = totals[i];
  }
}

}  // namespace

// With weights w, inputs x and n participants:
//   sign flip     Σ w x / n
//   swap          Σ (a + b) / 2n  ±  Σ w (a - b) / 2n
//   groups        Σ w x / n1,  and  Σ x / n2 - Σ w x / n2;  a contrast's bins are separate series
// So one product serves both sides of a comparison.
Resampling shuffled_resampling(const Executor& executor, const CompiledPlan& plan,
                               const std::vector<Participant>& participants, std::size_t channels,
                               std::size_t first_group) {
  const bool is_contrast = participants.front().b != nullptr;
  const auto count = static_cast<double>(participants.size());
  Resampling resampling;
  resampling.channels = channels;
  resampling.shuffle = first_group > 0 ? lanes::Shuffle::subset : lanes::Shuffle::signs;
  resampling.strata = {make_stratum(resampling.shuffle, participants.size(), first_group, 0)};
  lanes::Mixture& shape = resampling.shape;
  shape.series = static_cast<int>(channels);
  shape.inputs = static_cast<int>(participants.size());
  shape.padded_features = lanes::padded_feature_count(plan.view());
  shape.sides = first_group > 0 || is_contrast ? 2 : 1;
  if (shape.sides == 2) resampling.signs = {1, -1};
  if (first_group > 0) {
    shape.first_factor = 1 / static_cast<double>(first_group);
    shape.second_factor = -1 / (count - static_cast<double>(first_group));
    if (is_contrast) {
      shape.series *= 2;
      resampling.signs = {1, -1, -1, 1};
    }
  } else if (is_contrast) {
    shape.first_factor = 0.5 / count;
    shape.second_factor = -0.5 / count;
  } else {
    shape.first_factor = 1 / count;
  }

  add_participants(executor, plan, participants, resampling);
  return resampling;
}

}  // namespace erpmeter::engine
