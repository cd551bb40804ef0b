#include "engine/resampling/shuffled_design.hpp"

#include <algorithm>
#include <span>

namespace erpmeter::engine {
namespace {

// 0 if there are more than `most`.
std::uint64_t count_arrangements(const lanes::Draws& draws, std::uint64_t most) {
  const bool is_signs = draws.shuffle == lanes::Shuffle::signs;
  const int steps = is_signs ? draws.inputs : std::min(draws.chosen, draws.inputs - draws.chosen);
  std::uint64_t count = 1;
  for (int k = 1; k <= steps; ++k) {
    count = is_signs ? 2 * count : count * (draws.inputs - k + 1) / k;
    if (count > most) return 0;
  }
  return count;
}

}  // namespace

// With weights w, inputs x and n participants:
//   sign flip     Σ w x / n
//   swap          Σ (a + b) / 2n  ±  Σ w (a - b) / 2n
//   groups        Σ w x / n1,  and  Σ x / n2 - Σ w x / n2;  a contrast's bins are separate series
// So one product serves both sides of a comparison.
ShuffledDesign::ShuffledDesign(const Executor& executor, const CompiledPlan& plan,
                               const std::vector<Participant>& participants, std::size_t channels,
                               std::size_t first_group)
    : channels_(channels),
      first_group_(first_group),
      is_contrast_(participants.front().b != nullptr) {
  const auto count = static_cast<double>(participants.size());
  shape_.series = static_cast<int>(channels);
  shape_.inputs = static_cast<int>(participants.size());
  shape_.padded_features = lanes::padded_feature_count(plan.view());
  shape_.sides = first_group > 0 || is_contrast_ ? 2 : 1;
  signs_ = {1, -1};
  if (first_group > 0) {
    shape_.first_factor = 1 / static_cast<double>(first_group);
    shape_.second_factor = -1 / (count - static_cast<double>(first_group));
    if (is_contrast_) {
      shape_.series *= 2;
      signs_ = {1, -1, -1, 1};
    }
  } else if (is_contrast_) {
    shape_.first_factor = 0.5 / count;
    shape_.second_factor = -0.5 / count;
  } else {
    shape_.first_factor = 1 / count;
    signs_ = {1};
  }

  const std::size_t per_input = static_cast<std::size_t>(shape_.series) * shape_.padded_features;
  features_.assign(per_input * shape_.inputs, 0);
  offsets_.assign(per_input * shape_.sides, 0);
  executor.for_each_piece(shape_.series, 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t series = first; series < end; ++series)
      prepare_series(plan, participants, series);
  });
}

void ShuffledDesign::prepare_series(const CompiledPlan& plan,
                                    const std::vector<Participant>& participants,
                                    std::size_t series) {
  const std::size_t width = shape_.padded_features;
  const bool is_swap = is_contrast_ && first_group_ == 0;
  const std::size_t series_per_channel = shape_.series / channels_;
  const std::size_t start = series / series_per_channel * plan.samples;
  const lanes::Plan view = plan.view();
  std::vector<double> scratch(plan.layout.linear_rows);
  std::vector<double> other(width);
  std::vector<double> total(width);
  double* next = features_.data() + series * participants.size() * width;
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
  if (shape_.sides == 1) return;
  double* offsets = offsets_.data() + series * 2 * width;
  for (std::size_t f = 0; f < width; ++f) {
    offsets[width + f] = total[f] * -shape_.second_factor;
    offsets[f] = is_swap ? offsets[width + f] : 0;
  }
}

lanes::Mixture ShuffledDesign::mixture() const {
  lanes::Mixture mixture = shape_;
  mixture.features = features_.data();
  mixture.offsets = offsets_.data();
  return mixture;
}

lanes::Draws ShuffledDesign::draws(std::uint64_t most, std::uint64_t seed) const {
  lanes::Draws draws{first_group_ > 0 ? lanes::Shuffle::subset : lanes::Shuffle::signs,
                     shape_.inputs, static_cast<int>(first_group_), seed};
  draws.arrangements = count_arrangements(draws, most);
  return draws;
}

lanes::Draws ShuffledDesign::unshuffled() const {
  lanes::Draws only = draws(0, 0);
  only.arrangements = 1;
  return only;
}

}  // namespace erpmeter::engine
