// The statistics of a batch of draws at every point, a strip at a time.
#pragma once

#include <cstddef>

#include "kernels/cpu/table_sums.hpp"
#include "kernels/lanes/points.hpp"

namespace erpmeter::cpu {

static_assert(lanes::strip_points == strip_features);

template <class Tiler>
class PointKernel {
 public:
  static void map_points(const lanes::PointTest& test, const lanes::Mixture& mixture,
                         const CodedWeights* weights, const lanes::PointMaps& maps,
                         double* scratch) {
    using enum lanes::PointStatistic;
    if (test.statistic == one_sample_t) run<one_sample_t>(test, mixture, weights, maps, scratch);
    if (test.statistic == welch_t) run<welch_t>(test, mixture, weights, maps, scratch);
    if (test.statistic == f) run<f>(test, mixture, weights, maps, scratch);
  }

 private:
  using V = typename Tiler::Batch;
  using Strip = typename TableSums<Tiler>::Strip;
  static constexpr int parts = TableSums<Tiler>::parts;

  // The test and the maps are copies, which no store can reach, and so stay in registers.
  template <lanes::PointStatistic statistic>
  ERPMETER_FLATTEN static void run(const lanes::PointTest test, const lanes::Mixture& mixture,
                                   const CodedWeights* weights, const lanes::PointMaps maps,
                                   double* scratch) {
    using lanes::any, lanes::max;
    const int draws = weights->draws;
    Strip* so_far = reinterpret_cast<Strip*>(scratch) + draws;
    Strip* extremes = so_far + draws;
    auto* log = reinterpret_cast<Strip*>(maps.statistics);
    std::size_t entries = 0;
    std::uint64_t latest = 0;
    std::uint64_t counting[lanes::most_mapped_draws / 64];  // NOLINT(modernize-avoid-c-arrays)
    for (int i = 0; i < draws * parts; ++i)
      extremes[i / parts].lanes[i % parts] = V(-lanes::infinity);

    const auto key_of = [&](int draw, const Strip& sums, int part) {
      constexpr bool has_one_term = statistic == lanes::PointStatistic::one_sample_t;
      return lanes::key_of<statistic>(test, has_one_term ? V(0.0) : so_far[draw].lanes[part],
                                      sums.lanes[part]);
    };
    const auto keep_extremes = [&](int draw, const Strip& sums) {
      for (int part = 0; part < parts; ++part) {
        V& extreme = extremes[draw].lanes[part];
        extreme = max(extreme, lanes::extremity_of(test, key_of(draw, sums, part)));
      }
    };
    // A bit for each draw says whether its strip counts: a branch would be mispredicted too often.
    const auto note_keys = [&](int draw, const Strip& sums) {
      V extreme(-lanes::infinity);
      for (int part = 0; part < parts; ++part) {
        const V key = so_far[draw].lanes[part] = key_of(draw, sums, part);
        extreme = max(extreme, lanes::extremity_of(test, key));
      }
      latest = latest >> 1 | std::uint64_t{any(extreme > V(maps.key_floor))} << 63;
      counting[draw / 64] = latest >> (63 - draw % 64);
    };

    const int strips_of_channel = test.padded_samples / strip_features;
    for (int strip = 0; strip < mixture.series * strips_of_channel; ++strip) {
      const auto pass_term = [&](int term, auto use) {
        TableSums<Tiler>(mixture, weights[term])
            .pass_strip(strip / strips_of_channel,
                        test.first_feature(term) + strip % strips_of_channel * strip_features,
                        scratch, use);
      };
      const int last = test.terms() - 1;
      for (int term = 0; statistic != lanes::PointStatistic::one_sample_t && term < last; ++term) {
        pass_term(term, [&](int draw, const Strip& sums) {
          for (int part = 0; part < parts; ++part) {
            V& own = so_far[draw].lanes[part];
            own = lanes::with_term(test, term > 0 ? own : V(0.0), sums.lanes[part]);
          }
        });
      }
      if (maps.most_extreme != nullptr) {
        pass_term(last, keep_extremes);
        continue;
      }
      pass_term(last, note_keys);
      for (int first = 0; first < draws; first += 64) {
        for (std::uint64_t bits = counting[first / 64]; bits != 0; bits &= bits - 1, ++entries) {
          const int draw = first + __builtin_ctzll(bits);
          maps.draws[entries] = static_cast<std::uint16_t>(draw);
          for (int part = 0; part < parts; ++part)
            log[entries].lanes[part] = lanes::statistic_of(test, so_far[draw].lanes[part]);
        }
      }
      maps.ends[strip] = entries;
    }
    for (int draw = 0; maps.most_extreme != nullptr && draw < draws; ++draw)
      maps.most_extreme[draw] = lanes::statistic_of(test, greatest_of(extremes[draw]));
  }

  static double greatest_of(const Strip& strip) {
    double greatest = -lanes::infinity;
    for (int i = 0; i < strip_features; ++i)
      greatest = lanes::max(greatest, reinterpret_cast<const double*>(&strip)[i]);
    return greatest;
  }
};

}  // namespace erpmeter::cpu
