#include "engine/statistics/jackknife_tests.hpp"

#include <algorithm>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace erpmeter::engine {
namespace {

constexpr double rounding = 1e-13;
constexpr double upper_quantile = 0.975;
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

bool is_rounding(double sum_of_squares, double count, double size) {
  return std::sqrt(sum_of_squares / count) <= rounding * size;
}

double two_tailed_p(double t, double df) {
  return std::isinf(t) ? 0 : 2 * cdf(complement(boost::math::students_t(df), std::abs(t)));
}

TTest t_test(double estimate, double se, double df) {
  TTest result{.estimate = estimate, .se = se, .df = df, .lacks_variance = se == 0};
  if (!(se > 0) || std::isnan(estimate)) return result;
  result.t = result.estimate / result.se;
  result.p = two_tailed_p(result.t, result.df);
  const double margin = quantile(boost::math::students_t(result.df), upper_quantile) * result.se;
  result.ci_low = result.estimate - margin;
  result.ci_high = result.estimate + margin;
  return result;
}

}  // namespace

JackknifeSample difference(const JackknifeSample& a, const JackknifeSample& b) {
  JackknifeSample result{a.whole - b.whole, a.left_out, std::max(a.size, b.size)};
  std::ranges::transform(a.left_out, b.left_out, result.left_out.begin(), std::minus());
  return result;
}

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double standard_error(const JackknifeSample& sample) {
  const double n = count_of(sample);
  const double squares = sum_of_products(sample.left_out, sample.left_out);
  return is_rounding(squares, n, sample.size) ? 0 : std::sqrt((n - 1) / n * squares);
}

double retrieved_score(double left_out, double mean_left_out, std::size_t count) {
  return mean_left_out + static_cast<double>(count - 1) * (mean_left_out - left_out);
}

TTest test_against_zero(const JackknifeSample& sample) {
  return t_test(sample.whole, standard_error(sample), count_of(sample) - 1);
}

TTest test_two_groups(const JackknifeSample& first, const JackknifeSample& second) {
  const double a = std::pow(standard_error(first), 2);
  const double b = std::pow(standard_error(second), 2);
  const double df =
      (a + b) * (a + b) / (a * a / (count_of(first) - 1) + b * b / (count_of(second) - 1));
  return t_test(first.whole - second.whole, std::sqrt(a + b), df);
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

FTest test_across_bins(std::span<const JackknifeSample> bins) {
  const double n = count_of(bins.front());
  const auto k = static_cast<double>(bins.size());
  FTest result{.df1 = k - 1, .df2 = (k - 1) * (n - 1)};

  std::vector<double> person_means(bins.front().left_out.size());
  std::vector<double> bin_means;
  double size = 0;
  for (const JackknifeSample& bin : bins) {
    bin_means.push_back(mean_of(bin.left_out));
    size = std::max(size, bin.size);
    for (std::size_t i = 0; i < person_means.size(); ++i) person_means[i] += bin.left_out[i] / k;
  }
  double error = 0;
  for (const JackknifeSample& bin : bins) {
    const JackknifeSample within = difference(bin, {0, person_means});
    error += sum_of_products(within.left_out, within.left_out);
  }
  if (is_rounding(error, n * k, size)) {
    result.lacks_variance = true;
  } else if (!std::isnan(error)) {
    result.f = n * sum_of_products(bin_means, bin_means) / result.df1 / (error / result.df2) /
               ((n - 1) * (n - 1));
    result.p = cdf(complement(boost::math::fisher_f(result.df1, result.df2), result.f));
  }
  return result;
}

}  // namespace erpmeter::engine
