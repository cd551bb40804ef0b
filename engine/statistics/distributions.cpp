#include "engine/statistics/distributions.hpp"

#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/non_central_t.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace erpmeter::engine {
namespace {

// Long doubles would make a p for every point take longer than all the draws.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using StudentsT = boost::math::students_t_distribution<double, InDoubles>;
using FishersF = boost::math::fisher_f_distribution<double, InDoubles>;

}  // namespace

double upper_tail_of_t(double t, double df) {
  return std::isnan(t + df) ? std::nan("") : cdf(complement(StudentsT(df), t));
}

double upper_tail_of_f(double f, double df1, double df2) {
  return std::isfinite(f + df1 + df2) ? cdf(complement(FishersF(df1, df2), f)) : std::nan("");
}

double critical_t(double upper_tail, double df) {
  return quantile(complement(StudentsT(df), upper_tail));
}

double power_of_t(double noncentrality, double df, double alpha) {
  // Boost's series cannot start from much further out.
  constexpr double most = 1000;
  if (std::isnan(noncentrality)) return noncentrality;
  const boost::math::non_central_t_distribution<double, InDoubles> shifted(
      df, std::min(std::abs(noncentrality), most));
  const double critical = critical_t(alpha / 2, df);
  return std::min(cdf(complement(shifted, critical)) + cdf(shifted, -critical), 1.0);
}

double critical_f(double upper_tail, double df1, double df2) {
  return quantile(complement(FishersF(df1, df2), upper_tail));
}

}  // namespace erpmeter::engine
