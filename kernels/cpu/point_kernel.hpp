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
    const int draws = weights->draws;
    const Keys<statistic> keys{test, mixture, weights, scratch};
    Strip* spare = reinterpret_cast<Strip*>(scratch) + 2 * std::ptrdiff_t{draws};
    if (maps.tallies != nullptr) return tally(keys, draws, spare, maps);
    maps.most_extreme != nullptr ? find_extremes(keys, draws, spare, maps.most_extreme)
                                 : log_strips(keys, draws, spare, maps);
  }

  // It takes the scratch memory of two strips for each draw.
  template <lanes::PointStatistic statistic>
  struct Keys {
    lanes::PointTest test;
    const lanes::Mixture& mixture;
    const CodedWeights* weights;
    double* scratch;

    [[nodiscard]] int strips_of_channel() const { return test.padded_samples / strip_features; }
    [[nodiscard]] int strips() const { return mixture.series * strips_of_channel(); }

    // Calls use(draw, keys) for each draw in turn.
    template <class Use>
    void pass_strip(int strip, Use use) const {
      constexpr bool has_one_term = statistic == lanes::PointStatistic::one_sample_t;
      Strip* so_far = reinterpret_cast<Strip*>(scratch) + weights->draws;
      const auto pass_term = [&](int term, auto use_sums) {
        TableSums<Tiler>(mixture, weights[term])
            .pass_strip(strip / strips_of_channel(),
                        test.first_feature(term) + strip % strips_of_channel() * strip_features,
                        scratch, use_sums);
      };
      const int last = test.terms() - 1;
      for (int term = 0; !has_one_term && term < last; ++term) {
        pass_term(term, [&](int draw, const Strip& sums) {
          for (int part = 0; part < parts; ++part) {
            V& own = so_far[draw].lanes[part];
            own = lanes::with_term(test, term > 0 ? own : V(0.0), sums.lanes[part]);
          }
        });
      }
      pass_term(last, [&](int draw, const Strip& sums) {
        Strip keys;
        for (int part = 0; part < parts; ++part)
          keys.lanes[part] = lanes::key_of<statistic>(
              test, has_one_term ? V(0.0) : so_far[draw].lanes[part], sums.lanes[part]);
        use(draw, keys);
      });
    }
  };

  template <class Source>
  static void find_extremes(const Source& source, int draws, Strip* extremes, double* results) {
    using lanes::max;
    for (int i = 0; i < draws * parts; ++i)
      extremes[i / parts].lanes[i % parts] = V(-lanes::infinity);
    for (int strip = 0; strip < source.strips(); ++strip) {
      source.pass_strip(strip, [&](int draw, const Strip& keys) {
        for (int part = 0; part < parts; ++part) {
          V& extreme = extremes[draw].lanes[part];
          extreme = max(extreme, lanes::extremity_of(source.test, keys.lanes[part]));
        }
      });
    }
    for (int draw = 0; draw < draws; ++draw)
      results[draw] = lanes::statistic_of(source.test, greatest_of(extremes[draw]));
  }

  // A strip's parts are merged first, so that what all the draws keep stays in L1.
  template <class Source>
  static void tally(const Source& source, int draws, Strip* spare, const lanes::PointMaps& maps) {
    using lanes::abs, lanes::max, lanes::select;
    struct Kept {
      V extreme;
      V tally;
    };
    auto* kept = reinterpret_cast<Kept*>(spare);
    for (int draw = 0; draw < draws; ++draw) kept[draw] = {V(0.0), V(0.0)};
    const V floor(maps.key_floor);
    for (int strip = 0; strip < source.strips(); ++strip) {
      source.pass_strip(strip, [&](int draw, const Strip& keys) {
        Kept own = kept[draw];
        for (const V& key : keys.lanes) {
          own.extreme = max(own.extreme, abs(key));
          own.tally = own.tally + (select(key > floor, V(1.0), V(0.0)) +
                                   select(key < V(-maps.key_floor), V(lanes::tally_base), V(0.0)));
        }
        kept[draw] = own;
      });
    }
    for (int draw = 0; draw < draws; ++draw) {
      double extreme = 0;
      maps.tallies[draw] = 0;
      for (int lane = 0; lane < Tiler::block; ++lane) {
        extreme = max(extreme, reinterpret_cast<const double*>(&kept[draw].extreme)[lane]);
        maps.tallies[draw] += reinterpret_cast<const double*>(&kept[draw].tally)[lane];
      }
      maps.most_extreme[draw] = lanes::statistic_of(source.test, extreme);
    }
  }

  // A bit for each draw says whether its strip counts: a branch would be mispredicted too often.
  template <class Source>
  static void log_strips(const Source& source, int draws, Strip* kept,
                         const lanes::PointMaps& maps) {
    using lanes::any, lanes::max;
    auto* log = reinterpret_cast<Strip*>(maps.statistics);
    std::size_t entries = 0;
    std::uint64_t latest = 0;
    std::uint64_t counting[lanes::most_mapped_draws / 64];  // NOLINT(modernize-avoid-c-arrays)
    const auto note = [&](int draw, const Strip& keys) {
      V extreme(-lanes::infinity);
      for (int part = 0; part < parts; ++part) {
        kept[draw].lanes[part] = keys.lanes[part];
        extreme = max(extreme, lanes::extremity_of(source.test, keys.lanes[part]));
      }
      latest = latest >> 1 | std::uint64_t{any(extreme > V(maps.key_floor))} << 63;
      counting[draw / 64] = latest >> (63 - draw % 64);
    };
    for (int strip = 0; strip < source.strips(); ++strip) {
      source.pass_strip(strip, note);
      for (int first = 0; first < draws; first += 64) {
        for (std::uint64_t bits = counting[first / 64]; bits != 0; bits &= bits - 1, ++entries) {
          const int draw = first + __builtin_ctzll(bits);
          maps.draws[entries] = static_cast<std::uint16_t>(draw);
          for (int part = 0; part < parts; ++part)
            log[entries].lanes[part] = lanes::statistic_of(source.test, kept[draw].lanes[part]);
        }
      }
      maps.ends[strip] = entries;
    }
  }

  static double greatest_of(const Strip& strip) {
    double greatest = -lanes::infinity;
    for (int i = 0; i < strip_features; ++i)
      greatest = lanes::max(greatest, reinterpret_cast<const double*>(&strip)[i]);
    return greatest;
  }
};

}  // namespace erpmeter::cpu
