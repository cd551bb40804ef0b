#include "engine/resampling/design.hpp"

#include <algorithm>

#include "engine/scoring/scorer.hpp"
#include "engine/support/errors.hpp"

namespace erpmeter::engine {

void validate_draws(std::uint64_t draws, std::uint64_t fewest) {
  if (draws < fewest || draws > most_draws)
    refuse_usage("draws {} is outside {} to {}; 10000 is usual", draws, fewest, most_draws);
}

lanes::Stratum make_stratum(lanes::Shuffle shuffle, std::size_t inputs, std::size_t chosen,
                            std::size_t stream) {
  const bool is_signs = shuffle == lanes::Shuffle::signs;
  const std::size_t steps = is_signs ? inputs : std::min(chosen, inputs - chosen);
  std::uint64_t count = shuffle == lanes::Shuffle::bootstrap ? 0 : 1;
  for (std::size_t k = 1; k <= steps && count > 0; ++k) {
    count = is_signs ? 2 * count : count * (inputs - k + 1) / k;
    if (count > most_draws) count = 0;
  }
  return {static_cast<int>(inputs), static_cast<int>(chosen), static_cast<std::uint32_t>(stream),
          count};
}

lanes::Mixture Design::mixture() const {
  lanes::Mixture mixture = shape;
  mixture.features = features.data();
  mixture.offsets = offsets.data();
  return mixture;
}

lanes::Draws Design::draws(std::uint64_t most, std::uint64_t seed) const {
  std::uint64_t arrangements = 1;
  for (const lanes::Stratum& stratum : strata) {
    const bool fits = stratum.arrangements > 0 && arrangements <= most / stratum.arrangements;
    arrangements = fits ? arrangements * stratum.arrangements : 0;
  }
  return {shuffle, strata.data(), static_cast<int>(strata.size()), seed, arrangements};
}

lanes::Draws Design::unshuffled() const {
  lanes::Draws only = draws(0, 0);
  only.arrangements = 1;
  return only;
}

DrawScorer::DrawScorer(const Executor& executor, const CompiledPlan& plan, const Design& design,
                       std::uint64_t total_draws)
    : executor_(executor),
      design_(design),
      resampling_(executor.prepare_resampling(plan, design.mixture(),
                                              design.add_waves ? 0 : total_draws)) {}

std::size_t DrawScorer::draws_per_batch() const {
  return design_.add_waves ? Executor::draw_multiple : resampling_.draws_per_batch;
}

Scores DrawScorer::score(const lanes::Draws& draws, std::uint64_t first, std::size_t count) const {
  const std::size_t padded =
      (count + Executor::draw_multiple - 1) / Executor::draw_multiple * Executor::draw_multiple;
  Scores scores =
      room_for_scores(resampling_.plan, design_.channels * design_.signs.size() * padded);
  if (design_.add_waves) {
    score_directly(draws, first, count, scores);
  } else {
    executor_.resample(resampling_, draws, first, padded, results_in(scores));
  }
  return scores;
}

void DrawScorer::score_directly(const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                                Scores& scores) const {
  const std::size_t samples = resampling_.plan.samples;
  const std::size_t padded = scores.waveforms / design_.channels;
  std::vector<double> weights(design_.shape.inputs);
  Buffer<double> waves(scores.waveforms * samples, 0);
  for (std::size_t draw = 0; draw < count; ++draw) {
    Buffer<double> sums(design_.channels * samples, 0);
    lanes::draw_weights(draws, first + draw, {weights.data()});
    design_.add_waves(weights.data(), sums.data());
    for (std::size_t i = 0; i < sums.size(); ++i)
      waves[(i / samples * padded + draw) * samples + i % samples] =
          sums[i] * design_.shape.first_factor;
  }
  executor_.measure(resampling_.plan,
                    {.doubles = waves.data(), .count = scores.waveforms, .stride = samples},
                    results_in(scores));
}

Buffer<double> DrawScorer::statistics_of(const Scores& scores, std::size_t count) const {
  const std::size_t cells = scores.measures * design_.channels;
  const std::size_t padded = scores.waveforms / design_.channels / design_.signs.size();
  Buffer<double> statistics(cells * count, 0);
  const double* wave = scores.values.data();
  for (std::size_t cell = 0; cell < cells; ++cell) {
    double* sums = statistics.data() + cell * count;
    for (const double sign : design_.signs) {
      for (std::size_t draw = 0; draw < count; ++draw) sums[draw] += sign * wave[draw];
      wave += padded;
    }
  }
  return statistics;
}

}  // namespace erpmeter::engine
