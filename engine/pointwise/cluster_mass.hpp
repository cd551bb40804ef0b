// Connected points beyond a threshold, and the sums of their statistics.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/pointwise/point_map.hpp"

namespace erpmeter::engine {

struct ClusterLabels {
  static constexpr int none = -1;
  std::vector<int> of_point;   // [channel][sample]
  std::vector<double> masses;  // of each label
};

// For one thread, which uses its memory again for each map.
class ClusterFinder {
 public:
  ClusterFinder(const PointGraph& graph, double threshold);

  // The size of the largest mass of either sign, or 0.
  double largest(const PointMap& map);
  ClusterLabels labels(const PointMap& map);

 private:
  // Successive points of one channel that are beyond the threshold on one side.
  struct Run {
    int parent;
    double mass;  // of its whole cluster, while it is the root
  };
  // A bit for each of 64 samples: those above the threshold, and those below its negative.
  using Sides = std::array<std::uint64_t, 2>;

  void add_strip(const double* statistics, int channel, int start);
  void find_runs(const PointMap& map);
  void join_neighbors();

  const PointGraph& graph_;
  double threshold_;
  int words_;  // of each channel, to which its points are padded here
  std::vector<Sides> beyond_;
  std::vector<int> run_of_point_;
  std::vector<Run> runs_;
  int open_end_ = -1;  // the point after the last run
};

}  // namespace erpmeter::engine
