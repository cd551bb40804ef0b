#include "engine/multiverse/joint_tests.hpp"

#include <algorithm>
#include <cmath>

#include "base/median.hpp"
#include "engine/pointwise/point_resampling.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/resampling/draw_batches.hpp"
#include "engine/resampling/extreme_counts.hpp"

namespace erpmeter::engine {
namespace {

struct JointBatch {
  std::vector<double> extremes;
  std::uint64_t medians_as_large = 0;
};

ERPMETER_SENDABLE(JointBatch, extremes, medians_as_large)

// The median of a draw reaches a size if more than half of its cells do, on one side. So the kernel
// only counts those, and a median is found only where they are exactly half.
class FamilyDraws {
 public:
  FamilyDraws(const Executor& executor, const PointResampling& points, std::size_t cells,
              const JointOptions& options)
      : executor_(executor),
        points_(points),
        cells_(cells),
        draws_(points.resampling.draws(options.draws, options.seed)),
        count_(is_exact() ? draws_.arrangements : options.draws),
        prepared_(executor.prepare_points(
            points.test, points.resampling.mixture(0, points.resampling.shape.series), 0, false)),
        observed_(statistics_of(points.resampling.unshuffled(), 0)) {
    std::vector<double> reordered = observed_;
    median_size_ = ExtremeCounts::threshold_of(std::abs(median_of(reordered)));
  }

  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] bool is_exact() const { return draws_.arrangements != 0; }
  [[nodiscard]] const std::vector<double>& observed() const { return observed_; }

  [[nodiscard]] JointBatch reduce(std::uint64_t first, std::size_t count) const {
    JointBatch batch{std::vector<double>(in_whole_tiles(count))};
    std::vector<double> tallies(batch.extremes.size());
    executor_.map_points(prepared_, draws_, first, tallies.size(),
                         {.most_extreme = batch.extremes.data(),
                          .key_floor = lanes::key_below(points_.test, median_size_),
                          .tallies = tallies.data()});
    batch.extremes.resize(count);
    for (std::size_t draw = 0; draw < count; ++draw)
      batch.medians_as_large += has_large_median(first + draw, tallies[draw]) ? 1 : 0;
    return batch;
  }

 private:
  [[nodiscard]] bool has_large_median(std::uint64_t draw, double tally) const {
    const double below = std::floor(tally / lanes::tally_base);
    const double twice_beyond = 2 * std::max(below, tally - below * lanes::tally_base);
    if (median_size_ == 0 || twice_beyond > static_cast<double>(cells_)) return true;
    if (twice_beyond < static_cast<double>(cells_)) return false;
    std::vector<double> statistics = statistics_of(draws_, draw);
    return std::abs(median_of(statistics)) >= median_size_;
  }

  // Of one draw, without the kernel.
  [[nodiscard]] std::vector<double> statistics_of(const lanes::Draws& draws,
                                                  std::uint64_t draw) const {
    using enum lanes::PointStatistic;
    const lanes::PointTest& test = points_.test;
    const lanes::Mixture& mixture = prepared_.mixture;
    std::vector<double> weights(mixture.inputs);
    lanes::draw_weights(draws, draw, {weights.data()});
    std::vector<double> statistics;
    std::vector<double> sums(mixture.padded_features);
    for (const double* feature = mixture.features; statistics.size() < cells_;) {
      std::ranges::fill(sums, 0);
      for (const double weight : weights) {
        for (double& sum : sums) sum += weight * *feature++;
      }
      for (int i = 0; i < test.padded_samples && statistics.size() < cells_; ++i) {
        statistics.push_back(lanes::statistic_of(
            test, test.statistic == welch_t
                      ? lanes::key_of<welch_t>(test, sums[i], sums[test.padded_samples + i])
                      : lanes::key_of<one_sample_t>(test, 0.0, sums[i])));
      }
    }
    return statistics;
  }

  const Executor& executor_;
  const PointResampling& points_;
  std::size_t cells_;
  lanes::Draws draws_;
  std::uint64_t count_;
  Executor::PreparedPoints prepared_;
  std::vector<double> observed_;
  double median_size_;
};

void test_family(const Executor& executor, const TestedCells& cells, const JointOptions& options,
                 JointTest& joint) {
  constexpr std::size_t draws_per_batch = 1024;
  std::vector<const double*> scores;
  std::vector<double> ts;
  for (const std::size_t cell : joint.tested) {
    scores.push_back(cells.scores.data() + cell * cells.people);
    ts.push_back(cells.cells[cell].test.t);
  }
  joint.median_t = median_of(ts);
  const PointResampling points = resample_scores(executor, scores, cells.group_sizes);
  const FamilyDraws draws(executor, points, scores.size(), options);
  joint.draws = draws.count();
  joint.is_exact = draws.is_exact();

  std::vector<double> sizes = draws.observed();
  for (double& size : sizes) size = std::abs(size);
  ExtremeCounts extremes(sizes);
  std::uint64_t medians_as_large = 0;
  for_each_batch(
      executor, {joint.draws, draws_per_batch, points.resampling.fingerprint().add({options.seed})},
      std::bind_front(&FamilyDraws::reduce, &draws),
      [&](std::uint64_t first, std::size_t count, const JointBatch& batch) {
        extremes.add(batch.extremes);
        medians_as_large += batch.medians_as_large;
        options.on_progress(first + count, joint.draws);
      });
  joint.p_corrected = extremes.p_values(joint.is_exact);
  joint.p_of_median = permutation_p(medians_as_large, joint.draws, joint.is_exact);
}

}  // namespace

std::string_view family_of(const Measure& measure) {
  if (measure.kind == MeasureKind::floor_width) return "width";
  const Quantity quantity = facts_of(measure.kind).quantity;
  if (quantity == Quantity::slope) return "slope";
  return quantity == Quantity::latency ? "latency" : "amplitude";
}

std::vector<JointTest> test_jointly(const Executor& executor, const Multiverse& multiverse,
                                    const TestedCells& cells, const JointOptions& options) {
  std::vector<JointTest> families;
  std::vector<std::size_t> family_of_request;
  for (const Request& request : multiverse.plan.requests) {
    const std::string_view name = family_of(request.measure);
    family_of_request.push_back(std::ranges::find(families, name, &JointTest::family) -
                                families.begin());
    if (family_of_request.back() == families.size()) families.push_back({name});
  }
  for (std::size_t cell = 0; cell < cells.cells.size(); ++cell) {
    JointTest& family = families[family_of_request[multiverse.cells[cell].request]];
    ++family.cells;
    if (std::isfinite(cells.cells[cell].test.t)) family.tested.push_back(cell);
  }
  for (JointTest& family : families) {
    if (!family.tested.empty()) test_family(executor, cells, options, family);
  }
  return families;
}

}  // namespace erpmeter::engine
