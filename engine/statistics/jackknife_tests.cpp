#include "engine/statistics/jackknife_tests.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/statistics/distributions.hpp"

namespace erpmeter::engine {
namespace {

constexpr double interval_tail = 0.025;
constexpr double normal_upper_quantile = 1.959963984540054;

double count_of(const JackknifeSample& sample) {
  return static_cast<double>(sample.left_out.size());
}

double sum_of_products(std::span<const double> x, std::span<const double> y) {
  const double mean_x = mean_of(x);
  const double mean_y = mean_of(y);
  double sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) sum += (x[i] - mean_x) * (y[i] - mean_y);
  return sum;
}

double two_tailed_p(double t, double df) { return 2 * upper_tail_of_t(std::abs(t), df); }

// Finding it takes far longer than a test, and the tests of a run mostly have the same df.
double critical_t_of_interval(double df) {
  thread_local double latest_df = 0;
  thread_local double latest = 0;
  if (df != latest_df) latest = critical_t(interval_tail, latest_df = df);
  return latest;
}

Estimate estimate_of(const JackknifeSample& sample) {
  return {sample.whole, standard_error(sample), count_of(sample)};
}

}  // namespace

void add_weighted(JackknifeSample& sum, const JackknifeSample& sample, double weight) {
  sum.whole += weight * sample.whole;
  sum.left_out.resize(sample.left_out.size());
  for (std::size_t i = 0; i < sum.left_out.size(); ++i)
    sum.left_out[i] += weight * sample.left_out[i];
  sum.size = std::max(sum.size, std::abs(weight) * sample.size);
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

bool is_rounding(double sum_of_squares, double count, double size) {
  return std::sqrt(sum_of_squares / count) <= relative_rounding * size;
}

double standard_error(const JackknifeSample& sample) {
  const double n = count_of(sample);
  const double squares = sum_of_products(sample.left_out, sample.left_out);
  return is_rounding(squares, n, sample.size) ? 0 : std::sqrt((n - 1) / n * squares);
}

double retrieved_score(double left_out, double mean_left_out, std::size_t count) {
  return mean_left_out + static_cast<double>(count - 1) * (mean_left_out - left_out);
}

TTest t_test(double estimate, double se, double df) {
  TTest result{.estimate = estimate, .se = se, .df = df, .lacks_variance = se == 0};
  if (!(se > 0) || std::isnan(estimate)) return result;
  result.t = result.estimate / result.se;
  result.p = two_tailed_p(result.t, result.df);
  const double margin = critical_t_of_interval(result.df) * result.se;
  result.ci_low = result.estimate - margin;
  result.ci_high = result.estimate + margin;
  return result;
}

TTest test_against_zero(const Estimate& mean) {
  TTest result = t_test(mean.value, mean.se, mean.people - 1);
  result.effect_size = result.t / std::sqrt(mean.people);
  return result;
}

TTest test_two_groups(const Estimate& first, const Estimate& second) {
  const double a = std::pow(first.se, 2);
  const double b = std::pow(second.se, 2);
  const double n1 = first.people;
  const double n2 = second.people;
  TTest result = t_test(first.value - second.value, std::sqrt(a + b), welch_df(a, n1, b, n2));
  const double pooled_sd = std::sqrt((a * n1 * (n1 - 1) + b * n2 * (n2 - 1)) / (n1 + n2 - 2));
  if (pooled_sd > 0) result.effect_size = result.estimate / pooled_sd;
  return result;
}

TTest test_against_zero(const JackknifeSample& sample) {
  return test_against_zero(estimate_of(sample));
}

TTest test_two_groups(const JackknifeSample& first, const JackknifeSample& second) {
  return test_two_groups(estimate_of(first), estimate_of(second));
}

TTest test_correlation(const JackknifeSample& sample, std::span<const double> covariate) {
  const double n = count_of(sample);
  const double spread = standard_error(sample);
  TTest result{.df = n - 2, .lacks_variance = spread == 0};
  if (!(spread > 0)) return result;

  // Leaving out a high score lowers the average, hence the sign.
  const std::span<const double> scores = sample.left_out;
  const double r = std::clamp(
      -sum_of_products(scores, covariate) /
          std::sqrt(sum_of_products(scores, scores) * sum_of_products(covariate, covariate)),
      -1.0, 1.0);
  result.estimate = r;
  result.se = std::sqrt((1 - r * r) / result.df);
  result.t = r / result.se;
  result.p = two_tailed_p(result.t, result.df);
  const double margin = normal_upper_quantile / std::sqrt(n - 3);
  result.ci_low = n > 3 ? std::tanh(std::atanh(r) - margin) : -1;
  result.ci_high = n > 3 ? std::tanh(std::atanh(r) + margin) : 1;
  return result;
}

std::vector<FTest> test_effects(const std::vector<std::vector<JackknifeSample>>& samples,
                                const std::vector<std::size_t>& levels) {
  AnovaLayout layout{levels, {}};
  std::vector<double> retrieved;
  double size = 0;
  for (const std::vector<JackknifeSample>& cells : samples) {
    const std::size_t people = layout.group_sizes.emplace_back(cells.front().left_out.size());
    const std::size_t first = retrieved.size();
    retrieved.resize(first + people * cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const double mean = mean_of(cells[cell].left_out);
      for (std::size_t person = 0; person < people; ++person)
        retrieved[first + person * cells.size() + cell] =
            retrieved_score(cells[cell].left_out[person], mean, people);
      // Retrieving magnifies the rounding as it does the spread.
      size = std::max(size, cells[cell].size * static_cast<double>(people - 1));
    }
  }
  return mixed_anova(retrieved, layout, relative_rounding * size);
}

}  // namespace erpmeter::engine
