#include "engine/resampling/resampling.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "engine/scoring/results.hpp"

namespace erpmeter::engine {

void validate_draws(std::uint64_t draws, std::uint64_t fewest) {
  if (draws < fewest || draws > most_draws)
    refuse_usage("draws {} is outside {} to {}; 10000 is usual", draws, fewest, most_draws);
}

lanes::Stratum make_stratum(lanes::Shuffle shuffle, std::size_t inputs, std::size_t chosen,
                            std::size_t stream) {
  const bool is_subset = shuffle == lanes::Shuffle::subset;
  const std::size_t steps = is_subset ? std::min(chosen, inputs - chosen) : inputs;
  std::uint64_t count = shuffle == lanes::Shuffle::bootstrap ? 0 : 1;
  for (std::size_t k = 1; k <= steps && count > 0; ++k) {
    if (is_subset) count = count * (inputs - k + 1) / k;
    if (shuffle == lanes::Shuffle::signs) count *= 2;
    if (shuffle == lanes::Shuffle::order) count *= k;
    if (count > most_draws) count = 0;
  }
  return {static_cast<int>(inputs), static_cast<int>(chosen), static_cast<std::uint32_t>(stream),
          count};
}

lanes::Mixture Resampling::mixture(int first_series, int series) const {
  lanes::Mixture whole = shape;
  whole.features = features.data();
  whole.offsets = offsets.data();
  return whole.part(first_series, series);
}

Fingerprint Resampling::fingerprint() const {
  return Fingerprint().add<double>(features).add<double>(offsets).add(
      {channels, static_cast<std::uint64_t>(shape.inputs),
       static_cast<std::uint64_t>(strata.front().chosen)});
}

lanes::Draws Resampling::draws(std::uint64_t most, std::uint64_t seed) const {
  std::uint64_t arrangements = 1;
  for (const lanes::Stratum& stratum : strata) {
    const bool fits = stratum.arrangements > 0 && arrangements <= most / stratum.arrangements;
    arrangements = fits ? arrangements * stratum.arrangements : 0;
  }
  return {shuffle, strata.data(), static_cast<int>(strata.size()), seed, arrangements};
}

lanes::Draws Resampling::unshuffled() const {
  lanes::Draws only = draws(0, 0);
  only.arrangements = 1;
  return only;
}

DrawScorer::DrawScorer(const Executor& executor, const CompiledPlan& plan,
                       const Resampling& resampling, std::uint64_t total_draws,
                       std::size_t most_feature_bytes)
    : executor_(executor), plan_(plan), resampling_(resampling) {
  if (resampling.add_waves) return;
  const int series = resampling.shape.series;
  const std::size_t series_bytes =
      std::max<std::size_t>(resampling.features.size() / series * sizeof(double), 1);
  const auto step =
      static_cast<int>(std::clamp<std::size_t>(most_feature_bytes / series_bytes, 1, series));
  for (int first = 0; first < series; first += step) {
    blocks_.push_back(executor.prepare_mixture(
        plan, resampling.mixture(first, std::min(step, series - first)), total_draws));
  }
}

std::size_t DrawScorer::draws_per_batch() const {
  // Enough arithmetic to hide reading the features from a disk.
  constexpr std::size_t long_batch = 2048;
  if (resampling_.add_waves) return Executor::draw_multiple;
  return blocks_.size() > 1 ? long_batch : blocks_.front().draws_per_batch;
}

Scores DrawScorer::score(const lanes::Draws& draws, std::uint64_t first, std::size_t count) const {
  const std::size_t padded = in_whole_tiles(count);
  Scores scores = room_for_scores(plan_, resampling_.channels * resampling_.signs.size() * padded);
  if (resampling_.add_waves) {
    score_directly(draws, first, count, scores);
  } else if (blocks_.size() > 1) {
    score_in_blocks(draws, first, padded, scores);
  } else {
    executor_.resample(blocks_.front(), draws, first, padded, results_in(scores));
  }
  return scores;
}

void DrawScorer::score_in_blocks(const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                                 Scores& scores) const {
  std::size_t first_wave = 0;
  for (const Executor::PreparedMixture& block : blocks_) {
    const auto waves = static_cast<std::size_t>(block.mixture.series) * block.mixture.sides;
    const auto score_piece = [&](std::size_t start, std::size_t length) {
      Scores piece = room_for_scores(plan_, waves * length);
      executor_.resample(block, draws, first + start, length, results_in(piece));
      for (std::size_t row = 0; row < piece.measures * waves; ++row) {
        const std::size_t place =
            row / waves * scores.waveforms + (first_wave + row % waves) * count + start;
        std::copy_n(piece.values.data() + row * length, length, scores.values.data() + place);
        std::copy_n(piece.statuses.data() + row * length, length, scores.statuses.data() + place);
      }
    };
    const std::size_t step = block.draws_per_batch;
    executor_.for_each_piece(count, step, [&](std::size_t start, std::size_t end) {
      for (; start < end; start += step) score_piece(start, std::min(step, end - start));
    });
    first_wave += waves;
  }
}

void DrawScorer::score_directly(const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                                Scores& scores) const {
  const std::size_t samples = plan_.samples;
  const std::size_t padded = scores.waveforms / resampling_.channels;
  std::vector<double> weights(resampling_.shape.inputs);
  Buffer<double> waves(scores.waveforms * samples, 0);
  for (std::size_t draw = 0; draw < count; ++draw) {
    Buffer<double> sums(resampling_.channels * samples, 0);
    lanes::draw_weights(draws, first + draw, {weights.data()});
    resampling_.add_waves(weights.data(), sums.data());
    for (std::size_t i = 0; i < sums.size(); ++i)
      waves[(i / samples * padded + draw) * samples + i % samples] =
          sums[i] * resampling_.shape.first_factor;
  }
  executor_.measure(plan_, {.doubles = waves.data(), .count = scores.waveforms, .stride = samples},
                    results_in(scores));
}

Buffer<double> DrawScorer::statistics_of(const Scores& scores, std::size_t count) const {
  const std::size_t cells = scores.measures * resampling_.channels;
  const std::size_t padded = scores.waveforms / resampling_.channels / resampling_.signs.size();
  Buffer<double> statistics(cells * count, 0);
  const double* wave = scores.values.data();
  for (std::size_t cell = 0; cell < cells; ++cell) {
    double* sums = statistics.data() + cell * count;
    for (const double sign : resampling_.signs) {
      for (std::size_t draw = 0; draw < count; ++draw) sums[draw] += sign * wave[draw];
      wave += padded;
    }
  }
  return statistics;
}

}  // namespace erpmeter::engine
