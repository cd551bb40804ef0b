// The statistic of one draw at a point, which is one channel at one sample. A lane is a point.
//
// No shuffle changes a point's total sum of squares, so its features are scaled to make that a
// constant. A few weighted sums, the "terms", then give a "key", which rises with the statistic but
// needs no square root. Only the keys that matter are ever turned into statistics.
//
//   statistic      features of each input                        terms
//   one_sample_t   x, with n Σx² = 1                             Σ ±x, which is the key
//   welch_t        x and x², with Σx = 0 and Σx² = 1             the first group's Σx and Σx²
//   f              a bin less the person's mean, with n Σx² = 1  the total at each shuffled place
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes/lane.hpp"

namespace erpmeter::lanes {

// Consecutive samples of a channel go together. Its last one is repeated to fill the last strip.
inline constexpr int strip_points = 8;

// An error variance below this share of the total is rounding, and the statistic is then 0.
inline constexpr double least_error_share = 1e-12;

enum class PointStatistic : std::uint8_t { one_sample_t, welch_t, f };

struct PointTest {
  PointStatistic statistic = PointStatistic::one_sample_t;
  bool is_two_sided = true;  // otherwise only high values are extreme
  int people = 0;
  int first_group = 0;
  int bins = 1;
  int padded_samples = 0;

  [[nodiscard]] ERPMETER_LANE int terms() const {
    return statistic == PointStatistic::welch_t ? 2 : bins;
  }
  [[nodiscard]] ERPMETER_LANE int first_feature(int term) const {
    return statistic == PointStatistic::welch_t ? term * padded_samples : 0;
  }
  // From the weight that was drawn for an input.
  [[nodiscard]] ERPMETER_LANE double weight_in(int term, double drawn) const {
    if (statistic != PointStatistic::f) return drawn;
    return drawn == term ? 1 : 0;
  }
};

// What is known of a key after a term that is not the last.
template <class V>
ERPMETER_LANE V with_term(const PointTest& test, V so_far, V sum) {
  return test.statistic == PointStatistic::f ? so_far + sum * sum : sum;
}

template <PointStatistic statistic, class V>
ERPMETER_LANE V key_of(const PointTest& test, V so_far, V last_sum) {
  const V zero(0.0);
  if constexpr (statistic == PointStatistic::one_sample_t) {
    return select(abs(last_sum) < V(1 - least_error_share / 2), last_sum, zero);
  } else if constexpr (statistic == PointStatistic::f) {
    const V explained = so_far + last_sum * last_sum;
    return select(explained < V(1 - least_error_share), explained, zero);
  } else {
    const double n1 = test.first_group;
    const double n2 = test.people - test.first_group;
    const V square = so_far * so_far;
    const V first = max(last_sum - square * V(1 / n1), zero);
    const V second = max(V(1.0) - last_sum - square * V(1 / n2), zero);
    // The means differ by the sum times this.
    const double factor = 1 / n1 + 1 / n2;
    const V variance = first * V(1 / (n1 * (n1 - 1) * factor * factor)) +
                       second * V(1 / (n2 * (n2 - 1) * factor * factor));
    return select(first + second > V(least_error_share), so_far * abs(so_far) / variance, zero);
  }
}

template <class V>
ERPMETER_LANE V extremity_of(const PointTest& test, V key) {
  return test.is_two_sided ? abs(key) : key;
}

template <class V>
ERPMETER_LANE V statistic_of(const PointTest& test, V key) {
  const V df(test.people - 1.0);
  if (test.statistic == PointStatistic::f) return df * key / (V(1.0) - key);
  if (test.statistic == PointStatistic::one_sample_t) return key * sqrt(df / (V(1.0) - key * key));
  const V size = sqrt(abs(key));
  return select(key < V(0.0), -size, size);
}

// A key whose statistic is a little less than this positive one.
ERPMETER_LANE double key_below(const PointTest& test, double statistic) {
  const double df = test.people - 1.0;
  const double margin = 1 - 1e-9;
  if (test.statistic == PointStatistic::f) return margin * statistic / (df + statistic);
  if (test.statistic == PointStatistic::welch_t) return margin * statistic * statistic;
  return margin * statistic / sqrt(df + statistic * statistic);
}

inline constexpr double tally_base = 0x1p26;
inline constexpr int most_mapped_draws = 256;  // in one log

// What is kept of the statistics of some draws: the most extreme of each, or else a log of strips.
// In that, the strips come in order, and each has an entry for every draw in which it counts.
struct PointMaps {
  double* most_extreme = nullptr;  // [draw]

  double key_floor = -infinity;    // a strip counts if any of its keys is more extreme
  std::size_t* ends = nullptr;     // of the entries of each strip
  std::uint16_t* draws = nullptr;  // [entry]
  double* statistics = nullptr;    // [entry][strip_points]

  // Optional beside the most extreme, and only on the CPU: how many keys of each draw are above
  // key_floor, plus tally_base for each that is below its negative.
  double* tallies = nullptr;
};

}  // namespace erpmeter::lanes
