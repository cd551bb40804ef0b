#include "engine/statistics/reliability.hpp"

#include <algorithm>
#include <cmath>

namespace erpmeter::engine {
namespace {

double spearman_brown(double r) { return r > 0 ? 2 * r / (1 + r) : no_number; }

// Between the two nearest, as R and NumPy have it.
double quantile_of(const std::vector<double>& sorted, double share) {
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   place - static_cast<double>(below));
}

}  // namespace

Reliability::Reliability(const PersonScore& first, std::uint64_t draws)
    : topic_(first.topic),
      is_analytic_(first.is_analytic),
      by_trials_(first.smes_by_trials.size()),
      draws_(draws, Sums{}) {}

void Reliability::add(const PersonScore& score) {
  if (std::isnan(score.value) || std::isnan(score.sme)) {
    ++left_out_;
    return;
  }
  if (people() == 0) origin_ = score.value;
  values_.add(score.value);
  trials_.add(score.trials);
  fewest_trials_ = std::fmin(fewest_trials_, score.trials);
  squared_smes_.add(score.sme * score.sme);
  for (std::size_t i = 0; i < by_trials_.size(); ++i)
    by_trials_[i].add(score.smes_by_trials[i] * score.smes_by_trials[i]);
  for (std::size_t draw = 0; draw < draws_.size(); ++draw) {
    const double x = score.halves[draw] - origin_;
    const double y = score.halves[draws_.size() + draw] - origin_;
    if (std::isnan(x + y)) continue;
    Sums& sums = draws_[draw];
    sums = {sums.count + 1,  sums.x + x,      sums.y + y,
            sums.xx + x * x, sums.yy + y * y, sums.xy + x * y};
  }
}

double Reliability::root_of(const Moments& squares) {
  return squares.count > 0 ? std::sqrt(squares.mean) : no_number;
}

double Reliability::from_sme() const {
  return variance() > 0 ? 1 - squared_smes_.mean / variance() : no_number;
}

double Reliability::true_variance() const {
  return people() < 2 ? no_number : std::max(variance() - squared_smes_.mean, 0.0);
}

double Reliability::variance_at(std::size_t count) const {
  return true_variance() + by_trials_[count].mean;
}

Reliability::SplitHalf Reliability::split_half() const {
  // Two points always lie on a line.
  constexpr double fewest_people = 3;
  // Of the squares; a smaller variance is rounding.
  constexpr double least_share = 1e-12;
  SplitHalf result;
  std::vector<double> correlations;
  Moments mean;
  for (const Sums& sums : draws_) {
    result.unscored += people() - static_cast<std::uint64_t>(sums.count);
    const double xx = sums.xx - sums.x * sums.x / sums.count;
    const double yy = sums.yy - sums.y * sums.y / sums.count;
    if (sums.count < fewest_people || !(xx > least_share * sums.xx && yy > least_share * sums.yy))
      continue;
    const double r = (sums.xy - sums.x * sums.y / sums.count) / std::sqrt(xx * yy);
    mean.add(correlations.emplace_back(std::clamp(r, -1.0, 1.0)));
  }
  if (correlations.empty()) return result;
  std::ranges::sort(correlations);
  return {mean.mean, spearman_brown(mean.mean), quantile_of(correlations, 0.025),
          quantile_of(correlations, 0.975), result.unscored};
}

}  // namespace erpmeter::engine
