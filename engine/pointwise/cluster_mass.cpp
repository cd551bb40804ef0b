#include "engine/pointwise/cluster_mass.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace erpmeter::engine {

namespace {

constexpr int word_samples = 64;

}  // namespace

ClusterFinder::ClusterFinder(const PointGraph& graph, double threshold)
    : graph_(graph),
      threshold_(threshold),
      words_((graph.samples - 1) / word_samples + 1),
      beyond_(static_cast<std::size_t>(graph.channels) * words_),
      run_of_point_(beyond_.size() * word_samples + lanes::strip_points) {}

// A bit for each sample says where runs start and end, so that there is no branch on each
// statistic.
void ClusterFinder::add_strip(const double* statistics, int channel, int start) {
  const double lower = graph_.is_two_sided ? -threshold_ : -lanes::infinity;
  std::uint64_t above = 0;
  std::uint64_t below = 0;
  std::array<double, lanes::strip_points + 1> sums_before{};
  for (int i = 0; i < lanes::strip_points; ++i) {
    above |= std::uint64_t{statistics[i] > threshold_} << i;
    below |= std::uint64_t{statistics[i] < lower} << i;
    sums_before[i + 1] = sums_before[i] + statistics[i];
  }
  const unsigned real = (1U << std::min(graph_.samples - start, lanes::strip_points)) - 1;
  above &= real;
  below &= real;
  const int point = channel * words_ * word_samples + start;
  beyond_[point / word_samples][0] |= above << start % word_samples;
  beyond_[point / word_samples][1] |= below << start % word_samples;

  std::uint64_t firsts = (above & ~(above << 1)) | (below & ~(below << 1));
  std::uint64_t lasts = (above & ~(above >> 1)) | (below & ~(below >> 1));
  for (; firsts != 0; firsts &= firsts - 1, lasts &= lasts - 1) {
    const int first = std::countr_zero(firsts);
    const int end = std::countr_zero(lasts) + 1;
    const double mass = sums_before[end] - sums_before[first];
    const bool goes_on = start > 0 && point + first == open_end_ && runs_.back().mass * mass > 0;
    if (!goes_on) runs_.push_back({static_cast<int>(runs_.size()), 0});
    runs_.back().mass += mass;
    open_end_ = point + end;
    // What this writes beyond the run is never read.
    std::fill_n(&run_of_point_[point + first], lanes::strip_points, runs_.back().parent);
  }
}

void ClusterFinder::find_runs(const PointMap& map) {
  runs_.clear();
  open_end_ = -1;
  std::ranges::fill(beyond_, Sides{});
  const std::uint32_t strips = graph_.strips_of_channel();
  for (std::size_t i = 0; i < map.entries.size(); ++i) {
    const std::uint32_t strip = map.entries[i].strip;
    add_strip(map.statistics_of(i), static_cast<int>(strip / strips),
              static_cast<int>(strip % strips) * lanes::strip_points);
  }
}

void ClusterFinder::join_neighbors() {
  Run* runs = runs_.data();
  for (const auto& [one, other] : graph_.neighbors) {
    for (std::size_t a = one * words_, b = other * words_; a < (one + 1) * words_; ++a, ++b) {
      const std::uint64_t above = beyond_[a][0] & beyond_[b][0];
      const std::uint64_t below = beyond_[a][1] & beyond_[b][1];
      std::uint64_t overlaps = (above & ~(above << 1)) | (below & ~(below << 1));
      for (; overlaps != 0; overlaps &= overlaps - 1) {
        const int sample = std::countr_zero(overlaps);
        const auto [root, joining] =
            std::minmax({root_of(run_of_point_[a * word_samples + sample], runs),
                         root_of(run_of_point_[b * word_samples + sample], runs)});
        runs[root].mass += root == joining ? 0 : runs[joining].mass;
        runs[joining].parent = root;
      }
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
  std::vector label_of_root(runs_.size(), ClusterLabels::none);
  for (std::size_t point = 0; point < graph_.points(); ++point) {
    const std::size_t place =
        point / graph_.samples * words_ * word_samples + point % graph_.samples;
    const Sides& sides = beyond_[place / word_samples];
    if (((sides[0] | sides[1]) >> place % word_samples & 1) == 0) continue;
    const int root = root_of(run_of_point_[place], runs_.data());
    if (label_of_root[root] == ClusterLabels::none) {
      label_of_root[root] = static_cast<int>(found.masses.size());
      found.masses.push_back(runs_[root].mass);
    }
    found.of_point[point] = label_of_root[root];
  }
  return found;
}

}  // namespace erpmeter::engine
