#include "engine/resampling/leave_one_out.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "engine/resampling/linear_jackknife.hpp"
#include "engine/scoring/results.hpp"

namespace erpmeter::engine {
namespace {

// Adds the blocks' waveforms in order, so the sum does not depend on how the work is shared out.
// Four at a time keep more reads in flight, and the CPU cannot foresee the jump to the next four.
void add_blocks(const double* samples, std::span<const std::size_t> blocks, std::size_t block_size,
                std::span<double> sums) {
  constexpr std::size_t line = 8;  // doubles in a cache line
  for (; blocks.size() >= 8; blocks = blocks.subspan(4)) {
    const auto at = [&](std::size_t k) { return samples + blocks[k] * block_size; };
    const std::array now{at(0), at(1), at(2), at(3)};
    const std::array next{at(4), at(5), at(6), at(7)};
    double* __restrict sum = sums.data();
    const auto add = [&](std::size_t i) {
      sum[i] = sum[i] + now[0][i] + now[1][i] + now[2][i] + now[3][i];
    };
    std::size_t i = 0;
    for (; i + line <= sums.size(); i += line) {
      for (const double* block : next) __builtin_prefetch(block + i);
      for (std::size_t k = 0; k < line; ++k) add(i + k);
    }
    for (; i < sums.size(); ++i) add(i);
  }
  for (const std::size_t block : blocks) {
    for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += samples[block * block_size + i];
  }
}

class Jackknifer {
 public:
  Jackknifer(const Executor& executor, const CompiledPlan& plan, const lanes::Waveforms& waveforms,
             std::size_t channels, const Pools& pools)
      : executor_(executor),
        plan_(plan),
        waveforms_(waveforms),
        channels_(channels),
        samples_(plan.samples),
        pools_(pools),
        blocks_(pools.count) {
    for (std::size_t block = 0; block < pools.of_block.size(); ++block) {
      if (pools.of_block[block] != Pools::none) blocks_[pools.of_block[block]].push_back(block);
    }
  }

  LeftOutScores run() {
    LeftOutScores scores = is_linear(plan_)
                               ? average_scores(executor_, score(waveforms_), channels_, blocks_)
                               : score_averages();
    for (std::size_t block = 0; block < pools_.of_block.size(); ++block) {
      const int pool = pools_.of_block[block];
      if (pool == Pools::none || blocks_[pool].size() < 2) blank(scores.left_out, block);
    }
    for (std::size_t pool = 0; pool < pools_.count; ++pool) {
      if (blocks_[pool].empty()) blank(scores.whole, pool);
    }
    return scores;
  }

 private:
  [[nodiscard]] LeftOutScores score_averages() const {
    Buffer<double> totals = sum_pools();
    LeftOutScores scores{score_left_out(totals), {}};
    for (std::size_t wave = 0; wave < pools_.count * channels_; ++wave) {
      const std::span total(totals.data() + wave * samples_, samples_);
      const std::vector<std::size_t>& blocks = blocks_[wave / channels_];
      if (!std::ranges::all_of(total, [](double sum) { return std::isfinite(sum); })) {
        rescore_with_missing_data(blocks, wave % channels_, scores.left_out);
      }
      for (double& sum : total) sum /= static_cast<double>(blocks.size());
    }
    scores.whole = score(totals);
    return scores;
  }

  [[nodiscard]] Buffer<double> sum_pools() const {
    constexpr std::size_t piece = 512;  // so that the sums and eight blocks stay in L1
    const std::size_t block_size = channels_ * samples_;
    const std::size_t pieces = (block_size + piece - 1) / piece;
    const std::size_t blocks_per_stretch = executor_.items_per_stretch(block_size);
    Buffer<double> totals(pools_.count * block_size, 0);
    for (std::size_t from = 0; from < pools_.of_block.size(); from += blocks_per_stretch) {
      executor_.for_each_piece(pools_.count * pieces, 1, [&](std::size_t first, std::size_t end) {
        for (std::size_t i = first; i < end; ++i) {
          const std::vector<std::size_t>& blocks = blocks_[i / pieces];
          const std::size_t start = i % pieces * piece;
          add_blocks(waveforms_.doubles + start,
                     {std::ranges::lower_bound(blocks, from),
                      std::ranges::lower_bound(blocks, from + blocks_per_stretch)},
                     block_size,
                     {totals.data() + i / pieces * block_size + start,
                      std::min(piece, block_size - start)});
        }
      });
    }
    return totals;
  }

  [[nodiscard]] Scores score_left_out(const Buffer<double>& totals) const {
    std::vector<int> pool_of_block = pools_.of_block;
    std::ranges::replace(pool_of_block, Pools::none, 0);  // any will do for scores that are blanked
    std::vector<double> scales;
    scales.reserve(blocks_.size());
    for (const auto& blocks : blocks_)
      scales.push_back(1 / (static_cast<double>(blocks.size()) - 1));
    Scores scores = room_for_scores(plan_, waveforms_.count);
    executor_.jackknife(
        plan_, waveforms_,
        {channels_, pool_of_block.data(), totals.data(), scales.data(), pools_.bins},
        results_in(scores));
    return scores;
  }

  [[nodiscard]] Scores score(const lanes::Waveforms& waveforms) const {
    Scores scores = room_for_scores(plan_, waveforms.count);
    executor_.measure(plan_, waveforms, results_in(scores));
    return scores;
  }

  [[nodiscard]] Scores score(const Buffer<double>& averages) const {
    return score(
        {.doubles = averages.data(), .count = averages.size() / samples_, .stride = samples_});
  }

  // Subtraction cannot take a NaN out of a total, though leaving its file out should.
  void rescore_with_missing_data(const std::vector<std::size_t>& blocks, std::size_t channel,
                                 Scores& scores) const {
    Buffer<double> averages(blocks.size() * samples_);
    for (std::size_t i = 0; i < samples_; ++i) {
      const auto sample = [&](std::size_t block) {
        return waveforms_.doubles[(block * channels_ + channel) * samples_ + i];
      };
      double total = 0;
      std::size_t missing = 0;
      for (const std::size_t block : blocks) {
        total += std::isfinite(sample(block)) ? sample(block) : 0;
        missing += std::isfinite(sample(block)) ? 0 : 1;
      }
      for (std::size_t k = 0; k < blocks.size(); ++k) {
        const bool is_missing = !std::isfinite(sample(blocks[k]));
        const double others = is_missing ? total : total - sample(blocks[k]);
        averages[k * samples_ + i] = missing > (is_missing ? 1 : 0)
                                         ? lanes::not_a_number
                                         : others / static_cast<double>(blocks.size() - 1);
      }
    }
    const Scores redone = score(averages);
    for (std::size_t i = 0; i < redone.values.size(); ++i) {
      const std::size_t place =
          i / blocks.size() * scores.waveforms + blocks[i % blocks.size()] * channels_ + channel;
      scores.values[place] = redone.values[i];
      scores.statuses[place] = redone.statuses[i];
    }
  }

  void blank(Scores& scores, std::size_t block) const {
    for (std::size_t m = 0; m < scores.measures; ++m) {
      const std::size_t first = m * scores.waveforms + block * channels_;
      std::fill_n(scores.values.data() + first, channels_, lanes::not_a_number);
      std::fill_n(scores.statuses.data() + first, channels_, Status::empty_bin);
    }
  }

  const Executor& executor_;
  const CompiledPlan& plan_;
  const lanes::Waveforms& waveforms_;
  std::size_t channels_;
  std::size_t samples_;
  const Pools& pools_;
  std::vector<std::vector<std::size_t>> blocks_;  // of each pool
};

}  // namespace

LeftOutScores leave_one_out(const Executor& executor, const CompiledPlan& plan,
                            const lanes::Waveforms& waveforms, std::size_t channels,
                            const Pools& pools) {
  return Jackknifer(executor, plan, waveforms, channels, pools).run();
}

}  // namespace erpmeter::engine
