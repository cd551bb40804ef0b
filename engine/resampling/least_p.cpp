#include "engine/resampling/least_p.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/os/temporary.hpp"

namespace erpmeter::engine {
namespace {

// Ranks one channel's draws without sorting them, which would take longer than measuring them. They
// are dealt into narrow buckets, and a bucket is looked into only for a rank that matters.
class Ranking {
 public:
  explicit Ranking(std::size_t draws) : dealt_(draws), starts_(draws / draws_per_bucket + 3) {}

  void set(std::span<const double> extremities) {
    lowest_ = lanes::infinity;
    double highest = -lanes::infinity;
    // In this order of arguments, min and max pass over a NaN.
    for (const double value : extremities) {
      lowest_ = std::min(lowest_, value);
      highest = std::max(highest, value);
    }
    last_bucket_ = static_cast<double>(starts_.size() - 2);
    scale_ = highest > lowest_ ? last_bucket_ / (highest - lowest_) : 0;

    std::ranges::fill(starts_, 0);
    for (const double value : extremities) starts_[bucket_of(value)] += std::isnan(value) ? 0 : 1;
    std::inclusive_scan(starts_.begin(), starts_.end(), starts_.begin());
    for (const double value : extremities) {
      if (!std::isnan(value)) dealt_[--starts_[bucket_of(value)]] = value;
    }
    for (std::size_t bucket = 0; bucket + 1 < starts_.size(); ++bucket) {
      if (values_in(bucket).size() > most_unsorted) std::ranges::sort(values_in(bucket));
    }
  }

  // The share of the scored draws that reach the value, or `bound` if that is less.
  double p_of(double value, double bound) {
    const std::size_t bucket = bucket_of(value);
    const double scored = starts_.back();
    const double above = scored - starts_[bucket + 1];
    if (above >= bound * scored || std::isnan(value)) return bound;
    const std::span<const double> near = values_in(bucket);
    const auto reaching =
        near.size() > most_unsorted
            ? near.end() - std::ranges::lower_bound(near, value)
            : std::ranges::count_if(near, [&](double other) { return other >= value; });
    return std::min(bound, (above + static_cast<double>(reaching)) / scored);
  }

 private:
  static constexpr std::size_t draws_per_bucket = 4;
  static constexpr std::size_t most_unsorted = 64;

  [[nodiscard]] std::size_t bucket_of(double value) const {
    return static_cast<int>(lanes::clamp((value - lowest_) * scale_, 0.0, last_bucket_));
  }
  std::span<double> values_in(std::size_t bucket) {
    return {dealt_.data() + starts_[bucket], dealt_.data() + starts_[bucket + 1]};
  }

  Buffer<double> dealt_;
  std::vector<std::uint32_t> starts_;
  double lowest_ = 0;
  double scale_ = 0;
  double last_bucket_ = 0;
};

std::size_t doubles_for_ranking(const Executor& executor) {
  constexpr std::size_t usual_bytes = std::size_t{32} << 20;
  return std::min(usual_bytes, executor.memory_bytes() / 8) / sizeof(double);
}

}  // namespace

std::uint64_t RankedDraws::most_draws_for(std::size_t cells) {
  // 2 GB in all; and at most the 2^20 sign flips of twenty people.
  return std::clamp<std::uint64_t>((std::uint64_t{1} << 28) / cells, 10'000, 1 << 20);
}

RankedDraws::RankedDraws(const Executor& executor, std::span<const ObservedCell> cells,
                         std::size_t draws, bool is_exact)
    : executor_(executor),
      cells_(cells),
      draws_(draws),
      is_exact_(is_exact),
      draws_per_block_(
          std::clamp<std::size_t>(doubles_for_ranking(executor) / cells.size(), 1, draws)),
      block_(cells.size() * draws_per_block_) {}

void RankedDraws::add(std::span<const double> statistics) {
  const std::size_t count = statistics.size() / cells_.size();
  for (std::size_t done = 0; done < count;) {
    const std::size_t place = added_ % draws_per_block_;
    if (place == 0 && added_ > 0) {
      if (!earlier_) earlier_.emplace(os::File::temporary());
      earlier_->write(
          {reinterpret_cast<const char*>(block_.data()), block_.size() * sizeof(double)});
    }
    const std::size_t length = std::min(count - done, draws_per_block_ - place);
    for (std::size_t cell = 0; cell < cells_.size(); ++cell)
      std::copy_n(&statistics[cell * count + done], length,
                  &block_[cell * draws_per_block_ + place]);
    done += length;
    added_ += length;
  }
}

void RankedDraws::copy_extremities(std::size_t cell, std::span<double> extremities) const {
  const std::size_t start = cell * draws_per_block_;
  std::size_t first = 0;
  for (; first + draws_per_block_ < draws_; first += draws_per_block_) {
    const std::span bytes(reinterpret_cast<char*>(&extremities[first]),
                          draws_per_block_ * sizeof(double));
    if (!earlier_->read_at((first * cells_.size() + start) * sizeof(double), bytes))
      os::refuse_scratch();
  }
  std::copy_n(&block_[start], draws_ - first, &extremities[first]);
  for (double& value : extremities.first(draws_)) value = extremity(value, cells_[cell].tail);
  if (!is_exact_) extremities.back() = cells_[cell].extremity;
}

std::vector<double> RankedDraws::corrected_p(std::size_t first_cell, std::size_t count) const {
  const std::size_t draws = draws_ + (is_exact_ ? 0 : 1);
  Buffer<double> least(draws, 1);
  std::vector<double> p(count);
  std::mutex mutex;
  const auto rank_channels = [&](std::size_t first, std::size_t end) {
    Buffer<double> own_least(draws, 1);
    Buffer<double> extremities(draws);
    Ranking ranking(draws);
    for (std::size_t channel = first; channel < end; ++channel) {
      const ObservedCell& cell = cells_[first_cell + channel];
      copy_extremities(first_cell + channel, extremities);
      ranking.set(extremities);
      p[channel] = ranking.p_of(cell.extremity - cell.slack, 1);
      for (std::size_t draw = 0; draw < draws; ++draw)
        own_least[draw] = ranking.p_of(extremities[draw] - cell.slack, own_least[draw]);
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t draw = 0; draw < draws; ++draw)
      least[draw] = std::min(least[draw], own_least[draw]);
  };
  // Each piece of work has three lists of draws.
  const std::size_t pieces =
      std::clamp<std::size_t>(doubles_for_ranking(executor_) / 3 / draws, 1, executor_.threads());
  executor_.for_each_piece(count, (count + pieces - 1) / pieces, rank_channels);

  for (double& own : p) {
    const auto as_small = std::ranges::count_if(least, [&](double other) { return other <= own; });
    own = static_cast<double>(as_small) / static_cast<double>(draws);
  }
  return p;
}

}  // namespace erpmeter::engine
