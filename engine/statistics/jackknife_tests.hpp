// Tests on leave-one-out scores. Each fills in the numbers of a TestResult.
#pragma once

#include <span>
#include <vector>

#include "erpmeter/group.hpp"

namespace erpmeter::engine {

inline constexpr std::string_view no_variance = "no-variance";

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

void test_against_zero(const JackknifeSample& sample, TestResult& result);
void test_two_groups(const JackknifeSample& first, const JackknifeSample& second,
                     TestResult& result);
void test_correlation(const JackknifeSample& sample, std::span<const double> covariate,
                      TestResult& result);
void test_across_bins(std::span<const JackknifeSample> bins, TestResult& result);

}  // namespace erpmeter::engine
