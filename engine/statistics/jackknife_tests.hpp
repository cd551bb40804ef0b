// Tests on leave-one-out scores.
#pragma once

#include <span>
#include <vector>

#include "engine/statistics/anova.hpp"

namespace erpmeter::engine {

struct JackknifeSample {
  double whole = 0;              // the score with nobody left out
  std::vector<double> left_out;  // the score without each ERPset
  double size = 0;  // of the largest score that went into these, to tell rounding from spread
};

// The sum may start empty.
void add_weighted(JackknifeSample& sum, const JackknifeSample& sample, double weight);

double mean_of(std::span<const double> values);
// Whether so many scores, with that sum of squared deviations, differ by rounding alone. `size` is
// that of the largest score behind them.
bool is_rounding(double sum_of_squares, double count, double size);

// Exactly 0 where the scores differ by rounding alone.
double standard_error(const JackknifeSample& sample);
// A person's own score, from that of the average without them. `count` is the number of people.
double retrieved_score(double left_out, double mean_left_out, std::size_t count);

struct TTest {
  double estimate = no_number;
  double se = no_number;
  double df = no_number;
  double t = no_number;
  double p = no_number;
  double ci_low = no_number;
  double ci_high = no_number;
  bool lacks_variance = false;
  double effect_size = no_number;  // d_z, or between groups Cohen's d
};

// Of so many people.
struct Estimate {
  double value;
  double se;
  double people;
};

TTest t_test(double estimate, double se, double df);
TTest test_against_zero(const Estimate& mean);
TTest test_two_groups(const Estimate& first, const Estimate& second);
TTest test_against_zero(const JackknifeSample& sample);
TTest test_two_groups(const JackknifeSample& first, const JackknifeSample& second);
TTest test_correlation(const JackknifeSample& sample, std::span<const double> covariate);
// The samples are [group][cell], and `levels` those of each within factor.
std::vector<FTest> test_effects(const std::vector<std::vector<JackknifeSample>>& samples,
                                const std::vector<std::size_t>& levels);

}  // namespace erpmeter::engine
