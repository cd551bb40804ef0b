// The tails of t and F. Their library takes long to compile, and so is in one file.
#pragma once

namespace erpmeter::engine {

// The chance of a greater value. It is NaN if any argument is.
double upper_tail_of_t(double t, double df);
double upper_tail_of_f(double f, double df1, double df2);

// The value that has that upper tail.
double critical_t(double upper_tail, double df);
double critical_f(double upper_tail, double df1, double df2);

// Of a two-tailed t test. It is NaN if the noncentrality is.
double power_of_t(double noncentrality, double df, double alpha);

// Of a difference between two means, from their squared standard errors.
inline double welch_df(double variance1, double count1, double variance2, double count2) {
  return (variance1 + variance2) * (variance1 + variance2) /
         (variance1 * variance1 / (count1 - 1) + variance2 * variance2 / (count2 - 1));
}

}  // namespace erpmeter::engine
