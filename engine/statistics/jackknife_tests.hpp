// Tests on leave-one-out scores.
#pragma once

#include <span>
#include <vector>

#include "engine/statistics/topic.hpp"

namespace erpmeter::engine {

struct JackknifeSample {
  double whole = 0;              // the score with nobody left out
  std::vector<double> left_out;  // the score without each ERPset
  double size = 0;  // of the largest score that went into these, to tell rounding from spread
};

JackknifeSample difference(const JackknifeSample& a, const JackknifeSample& b);

double mean_of(std::span<const double> values);
// Exactly 0 where the scores differ by rounding alone.
double standard_error(const JackknifeSample& sample);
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
};

struct FTest {
  double df1 = no_number;
  double df2 = no_number;
  double f = no_number;
  double p = no_number;
  bool lacks_variance = false;
};

TTest test_against_zero(const JackknifeSample& sample);
TTest test_two_groups(const JackknifeSample& first, const JackknifeSample& second);
TTest test_correlation(const JackknifeSample& sample, std::span<const double> covariate);
FTest test_across_bins(std::span<const JackknifeSample> bins);

}  // namespace erpmeter::engine
