#include "engine/resampling/linear_jackknife.hpp"

#include <algorithm>
#include <cmath>

namespace erpmeter::engine {
namespace {

// A missing score voids every average but the one without it.
class ScoreTotal {
 public:
  void add(double score) { count(score, 1); }

  [[nodiscard]] ScoreTotal without(double score) const {
    ScoreTotal rest = *this;
    rest.count(score, -1);
    return rest;
  }

  void put_mean(Scores& scores, std::size_t index) const {
    scores.values[index] = missing_ > 0 ? lanes::not_a_number : sum_ / scores_ + 0.0;
    scores.statuses[index] = missing_ > 0 ? Status::missing_data : Status::ok;
  }

 private:
  void count(double score, double times) {
    scores_ += times;
    missing_ += std::isnan(score) ? times : 0;
    sum_ += std::isnan(score) ? 0 : times * score;
  }

  double sum_ = 0;
  double scores_ = 0;
  double missing_ = 0;
};

}  // namespace

bool is_linear(const CompiledPlan& plan) {
  return std::ranges::none_of(plan.steps, &lanes::Step::builds_trace);
}

LeftOutScores average_scores(const Executor& executor, Scores own, std::size_t channels,
                             const std::vector<std::vector<std::size_t>>& blocks) {
  const std::size_t rows = own.measures * blocks.size();
  Scores whole{own.measures, blocks.size() * channels, Buffer<double>(rows * channels),
               Buffer<Status>(rows * channels)};
  executor.for_each_piece(rows, 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t row = first; row < end; ++row) {
      std::vector<ScoreTotal> totals(channels);
      const auto for_each_score = [&](auto work) {
        for (const std::size_t block : blocks[row % blocks.size()]) {
          const std::size_t start = row / blocks.size() * own.waveforms + block * channels;
          for (std::size_t channel = 0; channel < channels; ++channel)
            work(totals[channel], start + channel);
        }
      };
      for_each_score([&](ScoreTotal& total, std::size_t i) { total.add(own.values[i]); });
      for_each_score(
          [&](ScoreTotal& total, std::size_t i) { total.without(own.values[i]).put_mean(own, i); });
      for (std::size_t channel = 0; channel < channels; ++channel)
        totals[channel].put_mean(whole, row * channels + channel);
    }
  });
  return {std::move(own), std::move(whole)};
}

}  // namespace erpmeter::engine
