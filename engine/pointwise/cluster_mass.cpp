#include "engine/pointwise/cluster_mass.hpp"

#include <algorithm>
#include <cmath>

namespace erpmeter::engine {

ClusterFinder::ClusterFinder(const PointGraph& graph, double threshold)
    : graph_(graph), threshold_(threshold), first_run_(graph.channels + 1) {}

void ClusterFinder::find_runs(const PointMap& map) {
  runs_.clear();
  const double lower = graph_.is_two_sided ? -threshold_ : -lanes::infinity;
  const int strips_of_channel = graph_.strips_of_channel();
  std::size_t kept = 0;
  for (int channel = 0; channel < graph_.channels; ++channel) {
    first_run_[channel] = static_cast<int>(runs_.size());
    const int first_strip = channel * strips_of_channel;
    int open_end = -1;
    for (; kept < map.strips.size() && map.strips[kept] < first_strip + strips_of_channel; ++kept) {
      const int start = (map.strips[kept] - first_strip) * lanes::strip_points;
      const double* statistics = map.statistics + kept * lanes::strip_points;
      for (int sample = start; sample < std::min(start + lanes::strip_points, graph_.samples);
           ++sample) {
        const double statistic = statistics[sample - start];
        if (statistic <= threshold_ && statistic >= lower) continue;
        if (sample != open_end || statistic * runs_.back().mass < 0)
          runs_.push_back({sample, sample, static_cast<int>(runs_.size()), 0});
        runs_.back().mass += statistic;
        open_end = runs_.back().end = sample + 1;
      }
    }
  }
  first_run_.back() = static_cast<int>(runs_.size());
}

void ClusterFinder::join_neighbors() {
  for (const auto& [one, other] : graph_.neighbors) {
    for (int a = first_run_[one], b = first_run_[other];
         a < first_run_[one + 1] && b < first_run_[other + 1];) {
      const Run& own = runs_[a];
      const Run& theirs = runs_[b];
      if (std::max(own.first, theirs.first) < std::min(own.end, theirs.end) &&
          own.mass * theirs.mass > 0) {
        const auto [root, joining] =
            std::minmax({root_of(a, runs_.data()), root_of(b, runs_.data())});
        runs_[root].mass += root == joining ? 0 : runs_[joining].mass;
        runs_[joining].parent = root;
      }
      const int ends_first = own.end <= theirs.end ? 1 : 0;
      a += ends_first;
      b += 1 - ends_first;
    }
  }
}

double ClusterFinder::largest(const PointMap& map) {
  find_runs(map);
  join_neighbors();
  // A run that has joined a cluster has no more than that cluster's mass.
  double size = 0;
  for (const Run& run : runs_) size = std::max(size, std::abs(run.mass));
  return size;
}

ClusterLabels ClusterFinder::labels(const PointMap& map) {
  find_runs(map);
  join_neighbors();
  ClusterLabels found{std::vector(graph_.points(), ClusterLabels::none), {}};
  std::vector<int> label_of_root(runs_.size());
  for (int channel = 0; channel < graph_.channels; ++channel) {
    const auto labels = found.of_point.begin() + std::ptrdiff_t{channel} * graph_.samples;
    for (int run = first_run_[channel]; run < first_run_[channel + 1]; ++run) {
      // A root comes before the runs that joined it.
      const int root = root_of(run, runs_.data());
      if (root == run) {
        label_of_root[root] = static_cast<int>(found.masses.size());
        found.masses.push_back(runs_[root].mass);
      }
      std::fill(labels + runs_[run].first, labels + runs_[run].end, label_of_root[root]);
    }
  }
  return found;
}

}  // namespace erpmeter::engine
