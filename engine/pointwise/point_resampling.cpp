#include "engine/pointwise/point_resampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/run/in_order.hpp"
#include "engine/statistics/anova.hpp"
#include "engine/statistics/distributions.hpp"

namespace erpmeter::engine {
namespace {

using lanes::PointStatistic;

// The waves of one channel, a row for each input, which it turns into features.
class ChannelRows {
 public:
  ChannelRows(PointResampling& points, std::size_t channel, std::size_t samples)
      : points_(points),
        test_(points.test),
        inputs_(points.resampling.shape.inputs),
        stride_(points.resampling.shape.padded_features),
        rows_(points.resampling.features.data() + channel * inputs_ * stride_),
        samples_(samples),
        first_point_(channel * samples) {}

  [[nodiscard]] std::span<double> row(std::size_t input) const {
    return {rows_ + input * stride_, samples_};
  }

  // A wave that is no larger than `rounding` counts as 0.
  void make_features(double rounding, double sign) const {
    if (test_.statistic == PointStatistic::one_sample_t) describe_one_sample();
    if (test_.statistic == PointStatistic::welch_t) describe_and_centre_groups();
    if (test_.statistic == PointStatistic::f) describe_and_centre_people(rounding);

    const bool has_squares = test_.statistic == PointStatistic::welch_t;
    std::vector<double> scales = squares_about(std::vector<double>(samples_), 0, inputs_);
    for (double& squares : scales) {
      const bool is_flat = squares <= static_cast<double>(inputs_) * rounding * rounding;
      squares = is_flat ? 0 : sign / std::sqrt(squares * (has_squares ? 1 : test_.people));
    }
    for (std::size_t input = 0; input < inputs_; ++input) {
      const std::span features(row(input).data(), test_.padded_samples);
      for (std::size_t i = 0; i < samples_; ++i) features[i] *= scales[i];
      std::ranges::fill(features.subspan(samples_), features[samples_ - 1]);
      if (has_squares)
        std::ranges::transform(features, features, features.end(), std::multiplies());
    }
  }

 private:
  [[nodiscard]] std::vector<double> means(std::size_t first, std::size_t end) const {
    std::vector<double> sums(samples_);
    for (std::size_t input = first; input < end; ++input)
      std::ranges::transform(sums, row(input), sums.begin(), std::plus());
    for (double& sum : sums) sum /= static_cast<double>(end - first);
    return sums;
  }

  [[nodiscard]] std::vector<double> squares_about(const std::vector<double>& centres,
                                                  std::size_t first, std::size_t end) const {
    std::vector<double> sums(samples_);
    for (std::size_t input = first; input < end; ++input) {
      const std::span<const double> own = row(input);
      for (std::size_t i = 0; i < samples_; ++i)
        sums[i] += (own[i] - centres[i]) * (own[i] - centres[i]);
    }
    return sums;
  }

  void centre(std::size_t first, std::size_t end) const {
    const std::vector<double> centres = means(first, end);
    for (std::size_t input = first; input < end; ++input)
      std::ranges::transform(row(input), centres, row(input).begin(), std::minus());
  }

  void describe_one_sample() const {
    std::ranges::copy(means(0, inputs_), &points_.estimates[first_point_]);
    std::fill_n(&points_.dfs[first_point_], samples_, test_.people - 1);
  }

  void describe_and_centre_groups() const {
    const std::size_t split = test_.first_group;
    const std::vector<double> first = means(0, split);
    const std::vector<double> second = means(split, inputs_);
    const std::vector<double> first_squares = squares_about(first, 0, split);
    const std::vector<double> second_squares = squares_about(second, split, inputs_);
    const double n1 = test_.first_group;
    const double n2 = test_.people - test_.first_group;
    for (std::size_t i = 0; i < samples_; ++i) {
      points_.estimates[first_point_ + i] = first[i] - second[i];
      const double df =
          welch_df(first_squares[i] / (n1 * (n1 - 1)), n1, second_squares[i] / (n2 * (n2 - 1)), n2);
      points_.dfs[first_point_ + i] = std::isnan(df) ? n1 + n2 - 2 : df;
    }
    centre(0, inputs_);
  }

  void describe_and_centre_people(double rounding) const {
    const std::size_t bins = test_.bins;
    for (std::size_t first = 0; first < inputs_; first += bins) centre(first, first + bins);
    const AnovaLayout layout{{bins}, {inputs_ / bins}};
    std::vector<double> scores(inputs_);
    for (std::size_t i = 0; i < samples_; ++i) {
      for (std::size_t input = 0; input < inputs_; ++input) scores[input] = row(input)[i];
      const FTest effect = mixed_anova(scores, layout, rounding).front();
      points_.dfs[first_point_ + i] = effect.df1;
      points_.epsilons[first_point_ + i] = effect.lacks_variance ? 1 : effect.epsilon;
    }
  }

  PointResampling& points_;
  const lanes::PointTest& test_;
  std::size_t inputs_;
  std::size_t stride_;
  double* rows_;
  std::size_t samples_;
  std::size_t first_point_;
};

struct PointShape {
  const std::vector<std::size_t>& group_sizes;
  std::size_t waves;  // of each person
  std::size_t channels;
  std::size_t samples;
};

PointResampling without_features(const PointShape& given, Tail tail) {
  const std::size_t people = std::reduce(given.group_sizes.begin(), given.group_sizes.end());
  const std::size_t strips = (given.samples - 1) / lanes::strip_points + 1;
  PointResampling points{{.is_two_sided = tail == Tail::two,
                          .people = static_cast<int>(people),
                          .bins = static_cast<int>(given.waves),
                          .padded_samples = static_cast<int>(strips * lanes::strip_points)},
                         {}};
  lanes::PointTest& test = points.test;
  Resampling& resampling = points.resampling;
  resampling.channels = given.channels;
  resampling.shape = {.series = static_cast<int>(resampling.channels),
                      .inputs = test.people * test.bins,
                      .padded_features = test.padded_samples,
                      .sides = 0};
  if (test.bins > 1) {
    test.statistic = PointStatistic::f;
    resampling.shuffle = lanes::Shuffle::order;
    for (std::size_t person = 0; person < people; ++person)
      resampling.strata.push_back(make_stratum(resampling.shuffle, test.bins, 0, person));
    return points;
  }
  if (given.group_sizes.size() > 1) {
    test.statistic = PointStatistic::welch_t;
    test.first_group = static_cast<int>(given.group_sizes.front());
    resampling.shuffle = lanes::Shuffle::subset;
    resampling.shape.padded_features *= 2;
  }
  resampling.strata = {make_stratum(resampling.shuffle, people, test.first_group, 0)};
  return points;
}

PointResampling with_room(const PointShape& given, Tail tail) {
  PointResampling points = without_features(given, tail);
  const lanes::Mixture& shape = points.resampling.shape;
  points.resampling.features.resize(given.channels * shape.inputs * shape.padded_features);
  points.estimates = points.dfs = points.epsilons =
      std::vector(given.channels * given.samples, no_number);
  return points;
}

}  // namespace

PointResampling resample_scores(const Executor& executor, std::span<const double* const> scores,
                                const std::vector<std::size_t>& group_sizes) {
  constexpr std::size_t most_strips_of_channel = 16;
  const std::size_t samples =
      std::min((scores.size() - 1) / lanes::strip_points + 1, most_strips_of_channel) *
      lanes::strip_points;
  const std::size_t channels = (scores.size() - 1) / samples + 1;
  PointResampling points = with_room({group_sizes, 1, channels, samples}, Tail::two);
  executor.for_each_piece(channels, 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t channel = first; channel < end; ++channel) {
      const ChannelRows rows(points, channel, samples);
      for (int person = 0; person < points.test.people; ++person) {
        std::size_t score = channel * samples;
        for (double& feature : rows.row(person))
          feature = score < scores.size() ? scores[score++][person] : 0;
      }
      rows.make_features(0, 1);
    }
  });
  return points;
}

PointResampling resample_points(const Executor& executor, const TestedWaves& waves, Tail tail) {
  const std::size_t channels = waves.channels().size();
  const std::size_t samples = waves.window_ms().size();
  PointResampling points = with_room({waves.group_sizes(), waves.waves(), channels, samples}, tail);

  std::vector<double> sizes(channels);
  const auto copy_waves = [&](std::size_t first, std::size_t end, std::size_t channel) {
    const ChannelRows rows(points, channel, samples);
    std::vector<double> epoch(waves.epoch_ms().size());
    double size = 0;
    for (std::size_t person = first; person < end; ++person) {
      size = std::max(size, waves.checked_size(person, channel));
      for (std::size_t wave = 0; wave < waves.waves(); ++wave) {
        waves.write_wave(person, wave, channel, epoch.data());
        std::copy_n(&epoch[waves.first_sample()], samples,
                    rows.row(person * waves.waves() + wave).begin());
      }
    }
    return size;
  };
  const std::size_t stretch = executor.items_per_stretch(
      channels * waves.part().tensor.shape().bins * waves.epoch_ms().size());
  for (std::size_t first = 0; first < waves.people(); first += stretch) {
    // In order, so that the same missing sample is refused on any number of threads.
    for_each_in_order(executor, 0, channels,
                      std::bind_front(copy_waves, first, std::min(first + stretch, waves.people())),
                      [&](Outcome<double>& size) {
                        sizes[size.index] = std::max(sizes[size.index], size.take());
                      });
  }

  executor.for_each_piece(channels, 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t channel = first; channel < end; ++channel)
      ChannelRows(points, channel, samples)
          .make_features(relative_rounding * sizes[channel], tail == Tail::less ? -1 : 1);
  });
  return points;
}

}  // namespace erpmeter::engine
