// A test at every channel and sample, corrected for their number. docs/pointwise.md has the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/names.hpp"
#include "engine/pointwise/point_draws.hpp"

namespace erpmeter::engine {

enum class Correction : std::uint8_t { tmax, cluster, tfce, fdr, fdr_by };
inline constexpr Names<Correction, 5> correction_names{
    "correction", {"tmax", "cluster", "tfce", "fdr", "fdr-by"}};

struct PointwiseOptions {
  Correction correction = Correction::tmax;
  Tail tail = Tail::two;
  std::uint64_t draws = 10'000;
  std::uint64_t seed = 1;
  double threshold_p = 0.05;  // that a point needs to be in a cluster
  double tfce_step = 0.2;
  double alpha = 0.05;  // for calling a result significant

  [[nodiscard]] bool has_draws() const { return correction < Correction::fdr; }
  [[nodiscard]] bool needs_neighbors() const {
    return correction == Correction::cluster || correction == Correction::tfce;
  }
};

// Some points, by their places in [channel][sample].
struct PointSet {
  std::size_t points = 0;
  std::size_t first_sample = SIZE_MAX;
  std::size_t last_sample = 0;
  std::vector<std::size_t> channels{};
  std::size_t most_extreme = 0;
};

struct PointCluster : PointSet {
  double mass = 0;
  double p = 1;
};

struct PointwiseTest {
  lanes::PointTest design;
  std::size_t samples = 0;
  std::uint64_t draws = 0;
  bool is_exact = false;
  double threshold = no_number;  // the size of a statistic that is just not in a cluster

  // [channel][sample]
  std::vector<double> estimates{};
  std::vector<double> statistics{};
  std::vector<double> dfs{};
  std::vector<double> epsilons{};
  std::vector<double> p{};
  std::vector<double> p_corrected{};
  std::vector<double> tfce{};            // NaN unless that is the correction
  std::vector<int> cluster_numbers{};    // from 1, or 0
  std::vector<PointCluster> clusters{};  // the largest mass first

  PointSet significant{};
  std::size_t most_extreme = 0;  // of all points, on the side that is tested

  [[nodiscard]] bool is_f() const { return design.statistic == lanes::PointStatistic::f; }
  // That these draws could give to any data.
  [[nodiscard]] double least_possible_p() const;
  [[nodiscard]] double error_df() const { return (design.people - 1.0) * (design.bins - 1); }
};

// The ranks of a cluster job share the draws, and only the leader's result counts.
PointwiseTest test_points(const Executor& executor, const TestedWaves& waves,
                          const ChannelPairs& neighbors, const PointwiseOptions& options,
                          const PointDraws::Progress& on_progress);

}  // namespace erpmeter::engine
