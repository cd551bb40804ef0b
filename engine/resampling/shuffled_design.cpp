#include "engine/resampling/shuffled_design.hpp"

#include <span>

namespace erpmeter::engine {
namespace {

void prepare_series(const CompiledPlan& plan, const std::vector<Participant>& participants,
                    std::size_t series, Design& design) {
  const lanes::Mixture& shape = design.shape;
  const std::size_t width = shape.padded_features;
  const bool is_swap = participants.front().b != nullptr && design.shuffle == lanes::Shuffle::signs;
  const std::size_t series_per_channel = shape.series / design.channels;
  const std::size_t start = series / series_per_channel * plan.samples;
  const lanes::Plan view = plan.view();
  std::vector<double> scratch(plan.layout.linear_rows);
  std::vector<double> other(width);
  std::vector<double> total(width);
  double* next = design.features.data() + series * participants.size() * width;
  for (const Participant& participant : participants) {
    const std::span own(next, width);
    next += width;
    const double* waveforms = series % series_per_channel == 0 ? participant.a : participant.b;
    lanes::extract_features(view, waveforms + start, {scratch.data()}, own.data());
    if (is_swap)
      lanes::extract_features(view, participant.b + start, {scratch.data()}, other.data());
    for (std::size_t f = 0; f < width; ++f) {
      total[f] += own[f] + other[f];
      own[f] -= other[f];
    }
  }
  if (shape.sides == 1) return;
  double* offsets = design.offsets.data() + series * 2 * width;
  for (std::size_t f = 0; f < width; ++f) {
    offsets[width + f] = total[f] * -shape.second_factor;
    offsets[f] = is_swap ? offsets[width + f] : 0;
  }
}

}  // namespace

// With weights w, inputs x and n participants:
//   sign flip     Σ w x / n
//   swap          Σ (a + b) / 2n  ±  Σ w (a - b) / 2n
//   groups        Σ w x / n1,  and  Σ x / n2 - Σ w x / n2;  a contrast's bins are separate series
// So one product serves both sides of a comparison.
Design shuffled_design(const Executor& executor, const CompiledPlan& plan,
                       const std::vector<Participant>& participants, std::size_t channels,
                       std::size_t first_group) {
  const bool is_contrast = participants.front().b != nullptr;
  const auto count = static_cast<double>(participants.size());
  Design design;
  design.channels = channels;
  design.shuffle = first_group > 0 ? lanes::Shuffle::subset : lanes::Shuffle::signs;
  design.strata = {make_stratum(design.shuffle, participants.size(), first_group, 0)};
  lanes::Mixture& shape = design.shape;
  shape.series = static_cast<int>(channels);
  shape.inputs = static_cast<int>(participants.size());
  shape.padded_features = lanes::padded_feature_count(plan.view());
  shape.sides = first_group > 0 || is_contrast ? 2 : 1;
  if (shape.sides == 2) design.signs = {1, -1};
  if (first_group > 0) {
    shape.first_factor = 1 / static_cast<double>(first_group);
    shape.second_factor = -1 / (count - static_cast<double>(first_group));
    if (is_contrast) {
      shape.series *= 2;
      design.signs = {1, -1, -1, 1};
    }
  } else if (is_contrast) {
    shape.first_factor = 0.5 / count;
    shape.second_factor = -0.5 / count;
  } else {
    shape.first_factor = 1 / count;
  }

  const std::size_t per_input = static_cast<std::size_t>(shape.series) * shape.padded_features;
  design.features.assign(per_input * shape.inputs, 0);
  design.offsets.assign(per_input * shape.sides, 0);
  executor.for_each_piece(shape.series, 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t series = first; series < end; ++series)
      prepare_series(plan, participants, series, design);
  });
  return design;
}

}  // namespace erpmeter::engine
