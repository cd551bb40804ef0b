#include "engine/pointwise/pointwise_test.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/pointwise/cluster_mass.hpp"
#include "engine/pointwise/tfce.hpp"
#include "engine/statistics/adjustments.hpp"
#include "engine/statistics/distributions.hpp"

namespace erpmeter::engine {
namespace {

// Until the end, statistics are as the kernels have them: negated if the tail is `less`.
class PointTester {
 public:
  PointTester(const Executor& executor, const TestedWaves& waves, const ChannelPairs& neighbors,
              const PointwiseOptions& options)
      : executor_(executor),
        options_(options),
        points_(resample_points(executor, waves, options.tail)),
        graph_{static_cast<int>(waves.channels().size()),
               static_cast<int>(waves.window_ms().size()), neighbors, points_.test.is_two_sided},
        test_{.design = points_.test,
              .samples = waves.window_ms().size(),
              .estimates = std::move(points_.estimates),
              .dfs = std::move(points_.dfs),
              .epsilons = std::move(points_.epsilons),
              .tfce = std::vector(graph_.points(), no_number),
              .cluster_numbers = std::vector(graph_.points(), 0)} {
    if (options.correction == Correction::cluster) test_.threshold = cluster_threshold();
  }

  PointwiseTest run(const PointDraws::Progress& on_progress) {
    const PointDraws draws(executor_, points_, reduction(), options_.draws, options_.seed);
    const std::vector<double> scores = observe(draws.unshuffled().map(0));
    find_parametric_p();
    if (options_.has_draws()) {
      test_.draws = draws.count();
      test_.is_exact = draws.is_exact();
      test_.p_corrected = draws.p_values(scores, on_progress);
    } else {
      test_.p_corrected = options_.correction == Correction::fdr ? benjamini_hochberg(test_.p)
                                                                 : benjamini_yekutieli(test_.p);
    }
    if (options_.correction == Correction::cluster) hand_p_to_clusters();
    summarize();
    if (options_.tail == Tail::less) restore_signs();
    return std::move(test_);
  }

 private:
  [[nodiscard]] double size_of(double score) const {
    return lanes::extremity_of(test_.design, score);
  }

  [[nodiscard]] double cluster_threshold() const {
    const lanes::PointTest& design = test_.design;
    if (test_.is_f()) return critical_f(options_.threshold_p, design.bins - 1, test_.error_df());
    return critical_t(options_.threshold_p / (design.is_two_sided ? 2 : 1),
                      design.people - (design.first_group > 0 ? 2 : 1));
  }

  [[nodiscard]] ClusterFinder cluster_finder() const { return {graph_, test_.threshold}; }
  [[nodiscard]] Tfce enhancer() const { return {graph_, options_.tfce_step, test_.is_f()}; }

  [[nodiscard]] DrawReduction reduction() const {
    const auto largest_by = [](auto finder) {
      return [finder](const PointMap& map) mutable { return finder.largest(map); };
    };
    if (options_.correction == Correction::cluster)
      return {[=, this] { return largest_by(cluster_finder()); }, test_.threshold};
    if (options_.correction == Correction::tfce)
      return {[=, this] { return largest_by(enhancer()); }};
    return {};
  }

  // Returns the scores that the draws must reach: of each cluster, or else of each point.
  std::vector<double> observe(const PointMap& map) {
    std::vector<double> row(test_.design.padded_samples);
    for (int channel = 0; channel < graph_.channels; ++channel) {
      map.copy_channel(channel, graph_, row.data());
      std::copy_n(row.begin(), graph_.samples, std::back_inserter(test_.statistics));
    }
    std::vector<double> scores = test_.statistics;
    if (options_.correction == Correction::tfce) scores = test_.tfce = enhancer().scores(map);
    if (options_.correction == Correction::cluster) {
      number_clusters(cluster_finder().labels(map));
      scores.resize(test_.clusters.size());
      std::ranges::transform(test_.clusters, scores.begin(), &PointCluster::mass);
    }
    for (double& score : scores) score = size_of(score);
    return scores;
  }

  // Points must come in order.
  void include(std::size_t point, PointSet& set) const {
    const std::size_t channel = point / test_.samples;
    if (set.points++ == 0 ||
        size_of(test_.statistics[point]) > size_of(test_.statistics[set.most_extreme]))
      set.most_extreme = point;
    set.first_sample = std::min(set.first_sample, point % test_.samples);
    set.last_sample = std::max(set.last_sample, point % test_.samples);
    if (set.channels.empty() || set.channels.back() != channel) set.channels.push_back(channel);
  }

  void number_clusters(const ClusterLabels& labels) {
    std::vector<std::size_t> by_mass(labels.masses.size());
    std::iota(by_mass.begin(), by_mass.end(), 0);
    std::ranges::stable_sort(by_mass, std::greater(),
                             [&](std::size_t label) { return std::abs(labels.masses[label]); });
    std::vector<int> number_of_label(by_mass.size());
    for (const std::size_t label : by_mass) {
      test_.clusters.emplace_back().mass = labels.masses[label];
      number_of_label[label] = static_cast<int>(test_.clusters.size());
    }
    for (std::size_t point = 0; point < graph_.points(); ++point) {
      if (labels.of_point[point] == ClusterLabels::none) continue;
      const int number = test_.cluster_numbers[point] = number_of_label[labels.of_point[point]];
      include(point, test_.clusters[number - 1]);
    }
  }

  void find_parametric_p() {
    const auto p_at = [&](std::size_t point) {
      const double size = size_of(test_.statistics[point]);
      const double df = test_.dfs[point];
      if (!test_.is_f()) return upper_tail_of_t(size, df) * (test_.design.is_two_sided ? 2 : 1);
      const double epsilon = test_.epsilons[point];
      return upper_tail_of_f(size, epsilon * df, epsilon * test_.error_df());
    };
    constexpr std::size_t points_per_grain = 256;
    test_.p.resize(graph_.points());
    executor_.for_each_piece(test_.p.size(), points_per_grain, [&](auto first, auto end) {
      for (std::size_t point = first; point < end; ++point) test_.p[point] = p_at(point);
    });
  }

  void hand_p_to_clusters() {
    for (std::size_t i = 0; i < test_.clusters.size(); ++i)
      test_.clusters[i].p = test_.p_corrected[i];
    test_.p_corrected.resize(graph_.points());
    std::ranges::transform(test_.cluster_numbers, test_.p_corrected.begin(), [&](int number) {
      return number == 0 ? 1 : test_.clusters[number - 1].p;
    });
  }

  void summarize() {
    PointSet all;
    for (std::size_t point = 0; point < graph_.points(); ++point) {
      include(point, all);
      if (test_.p_corrected[point] <= options_.alpha) include(point, test_.significant);
    }
    test_.most_extreme = all.most_extreme;
  }

  void restore_signs() {
    // Unlike a minus sign, this leaves 0 positive.
    for (double& statistic : test_.statistics) statistic = 0 - statistic;
    for (double& score : test_.tfce) score = 0 - score;
    for (PointCluster& cluster : test_.clusters) cluster.mass = -cluster.mass;
  }

  const Executor& executor_;
  const PointwiseOptions& options_;
  PointResampling points_;
  PointGraph graph_;
  PointwiseTest test_;
};

}  // namespace

double PointwiseTest::least_possible_p() const {
  if (!is_exact) return permutation_p(0, draws, false);
  // Some arrangements always tie: the data's mirror image, or one order of bins for everyone.
  const bool has_mirror_image =
      design.is_two_sided && (design.first_group == 0 || 2 * design.first_group == design.people);
  const double ties = is_f() ? std::tgamma(design.bins + 1) : has_mirror_image ? 2 : 1;
  return ties / static_cast<double>(draws);
}

PointwiseTest test_points(const Executor& executor, const TestedWaves& waves,
                          const ChannelPairs& neighbors, const PointwiseOptions& options,
                          const PointDraws::Progress& on_progress) {
  return PointTester(executor, waves, neighbors, options).run(on_progress);
}

}  // namespace erpmeter::engine
