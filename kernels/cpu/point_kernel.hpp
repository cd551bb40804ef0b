// The statistics of a batch of draws at every point, a strip at a time, while its sums are in L1.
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
  static constexpr int parts = strip_features / Tiler::block;

  // The test and the maps are copies, which no store can reach, and so stay in registers.
  template <lanes::PointStatistic statistic>
  ERPMETER_FLATTEN static void run(const lanes::PointTest test, const lanes::Mixture& mixture,
                                   const CodedWeights* weights, const lanes::PointMaps maps,
                                   double* scratch) {
    const int draws = weights->draws;
    const int vectors = draws * parts;
    V* sums = reinterpret_cast<V*>(scratch);
    V* so_far = sums + vectors;
    V* extremes = so_far + vectors;
    for (int i = 0; i < vectors; ++i) extremes[i] = V(-lanes::infinity);
    const auto key_at = [&](int i) {
      return lanes::key_of<statistic>(test, test.terms() > 1 ? so_far[i] : V(0.0), sums[i]);
    };

    const int strips_of_channel = test.padded_samples / strip_features;
    for (int strip = 0; strip < mixture.series * strips_of_channel; ++strip) {
      for (int term = 0; term < test.terms(); ++term) {
        for (int i = 0; term > 0 && i < vectors; ++i)
          so_far[i] = lanes::with_term(test, term > 1 ? so_far[i] : V(0.0), sums[i]);
        TableSums<Tiler>(mixture, weights[term])
            .sum_strip(strip / strips_of_channel,
                       test.first_feature(term) + strip % strips_of_channel * strip_features,
                       scratch);
      }
      if (maps.most_extreme == nullptr) {
        keep_strips(test, strip, draws, key_at, maps);
        continue;
      }
      using lanes::max;
      for (int i = 0; i < vectors; ++i)
        extremes[i] = max(extremes[i], lanes::extremity_of(test, key_at(i)));
    }
    for (int draw = 0; draw < draws; ++draw) finish(test, draw, extremes + draw * parts, maps);
  }

  // Each strip is stored, and the next one overwrites it unless it counts: a branch would be
  // mispredicted too often.
  template <class Key>
  static void keep_strips(const lanes::PointTest& test, int strip, int draws, Key key_at,
                          const lanes::PointMaps& maps) {
    using lanes::any, lanes::max;
    for (int draw = 0; draw < draws; ++draw) {
      const std::size_t place = draw * maps.room + maps.counts[draw];
      V* kept = reinterpret_cast<V*>(maps.statistics) + place * parts;
      V extreme(-lanes::infinity);
      for (int part = 0; part < parts; ++part) {
        const V key = key_at(draw * parts + part);
        kept[part] = key;
        extreme = max(extreme, lanes::extremity_of(test, key));
      }
      maps.strips[place] = strip;
      maps.counts[draw] += any(extreme > V(maps.key_floor)) ? 1 : 0;
    }
  }

  // Turns a draw's keys into statistics.
  static void finish(const lanes::PointTest& test, int draw, const V* extremes,
                     const lanes::PointMaps& maps) {
    if (maps.most_extreme == nullptr) {
      V* kept = reinterpret_cast<V*>(maps.statistics) + draw * maps.room * parts;
      for (int i = 0, end = maps.counts[draw] * parts; i < end; ++i)
        kept[i] = lanes::statistic_of(test, kept[i]);
      return;
    }
    double key = -lanes::infinity;
    for (int i = 0; i < strip_features; ++i)
      key = lanes::max(key, reinterpret_cast<const double*>(extremes)[i]);
    maps.most_extreme[draw] = lanes::statistic_of(test, key);
  }
};

}  // namespace erpmeter::cpu
