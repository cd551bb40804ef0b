// Connected points beyond a threshold, and the sums of their statistics.
#pragma once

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
    int first;
    int end;
    int parent;
    double mass;  // of its whole cluster, while it is the root
  };

  void find_runs(const PointMap& map);
  void join_neighbors();

  const PointGraph& graph_;
  double threshold_;
  std::vector<Run> runs_;
  std::vector<int> first_run_;  // of each channel, and then the end
};

}  // namespace erpmeter::engine
