#include "engine/resampling/least_p.hpp"

#include <algorithm>
#include <bit>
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
  explicit Ranking(std::size_t draws)
      : buckets_(draws),
        dealt_(draws),
        starts_(draws / draws_per_bucket + 3),
        least_p_(starts_.size() - 1),
        last_bucket_(static_cast<double>(least_p_.size() - 1)) {}

  void set(std::span<const double> extremities) {
    choose_range(extremities);
    std::ranges::transform(extremities, buckets_.begin(), [&](double x) { return bucket_of(x); });
    std::ranges::fill(starts_, 0);
    for (const int bucket : buckets_) ++starts_[bucket];
    std::inclusive_scan(starts_.begin(), starts_.end(), starts_.begin());
    for (std::size_t i = 0; i < buckets_.size(); ++i)
      dealt_[--starts_[buckets_[i]]] = extremities[i];

    scored_ = starts_.back() - starts_[1];
    least_p_[0] = 1;
    for (std::size_t bucket = 1; bucket < least_p_.size(); ++bucket) {
      least_p_[bucket] = (above(bucket) + 1) / scored_;
      const std::span<double> own = values_in(bucket);
      if (own.size() <= most_unsorted) continue;
      // Snapped latencies fill a bucket with ties.
      if (!std::ranges::is_sorted(own)) std::ranges::sort(own);
      least_p_[bucket] = p_of(own.back());
    }
  }

  // The share of the scored draws that reach the value; 1 for NaN.
  double p_of(double value) {
    const std::size_t bucket = bucket_of(value);
    if (bucket == 0) return 1;
    const std::span<const double> near = values_in(bucket);
    const auto reaching =
        near.size() > most_unsorted
            ? near.end() - std::ranges::lower_bound(near, value)
            : std::ranges::count_if(near, [&](double other) { return other >= value; });
    return (above(bucket) + static_cast<double>(reaching)) / scored_;
  }

  // Lowers each draw's least p to its p here. Bits mark the few that may need it, as a branch for
  // each would be mispredicted.
  void lower(std::span<const double> extremities, double slack, std::span<double> least) {
    for (std::size_t first = 0; first < least.size(); first += 64) {
      std::uint64_t bits = 0;
      for (std::size_t draw = std::min(first + 64, least.size()); draw-- > first;)
        bits = 2 * bits + std::uint64_t{least_p_[buckets_[draw]] < least[draw]};
      for (; bits != 0; bits &= bits - 1) {
        const std::size_t draw = first + std::countr_zero(bits);
        least[draw] = std::min(least[draw], p_of(extremities[draw] - slack));
      }
    }
  }

 private:
  static constexpr std::size_t draws_per_bucket = 4;
  static constexpr std::size_t most_unsorted = 32;

  // Some of them are enough, since the outer buckets take whatever lies beyond.
  void choose_range(std::span<const double> extremities) {
    constexpr std::size_t step = 7;
    lowest_ = lanes::infinity;
    double highest = -lanes::infinity;
    for (std::size_t i = 0; i < extremities.size(); i += step) {
      if (!std::isfinite(extremities[i])) continue;
      lowest_ = std::min(lowest_, extremities[i]);
      highest = std::max(highest, extremities[i]);
    }
    scale_ = highest > lowest_ ? last_bucket_ / (highest - lowest_) : 1;
    if (highest < lowest_) lowest_ = 0;
  }

  // Bucket 0 is for NaN, which this max and min pass on.
  [[nodiscard]] int bucket_of(double value) const {
    const double place = lanes::min(last_bucket_, lanes::max(1.0, (value - lowest_) * scale_));
    return static_cast<int>(lanes::max(place, 0.0));
  }
  [[nodiscard]] double above(std::size_t bucket) const {
    return starts_.back() - starts_[bucket + 1];
  }
  std::span<double> values_in(std::size_t bucket) {
    return {dealt_.data() + starts_[bucket], dealt_.data() + starts_[bucket + 1]};
  }

  Buffer<int> buckets_;  // of each draw
  Buffer<double> dealt_;
  std::vector<int> starts_;
  std::vector<double> least_p_;  // that a draw in each bucket can have
  double last_bucket_;
  double lowest_ = 0;
  double scale_ = 0;
  double scored_ = 0;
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
  const Tail tail = cells_[cell].tail;
  for (double& value : extremities.first(draws_)) value = extremity(value, tail);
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
      p[channel] = ranking.p_of(cell.extremity - cell.slack);
      ranking.lower(extremities, cell.slack, own_least);
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t draw = 0; draw < draws; ++draw)
      least[draw] = std::min(least[draw], own_least[draw]);
  };
  // Each piece of work takes about four doubles for each draw.
  const std::size_t pieces =
      std::clamp<std::size_t>(doubles_for_ranking(executor_) / 4 / draws, 1, executor_.threads());
  executor_.for_each_piece(count, (count + pieces - 1) / pieces, rank_channels);

  for (double& own : p) {
    const auto as_small = std::ranges::count_if(least, [&](double other) { return other <= own; });
    own = static_cast<double>(as_small) / static_cast<double>(draws);
  }
  return p;
}

}  // namespace erpmeter::engine
