#include "engine/statistics/anova.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "engine/statistics/distributions.hpp"

namespace erpmeter::engine {
namespace {

using Eigen::Index, Eigen::MatrixXd;

// Helmert's, as columns of length 1.
MatrixXd orthonormal_contrasts(Index levels) {
  MatrixXd contrasts = MatrixXd::Zero(levels, levels - 1);
  for (Index last = 1; last < levels; ++last) {
    contrasts.col(last - 1).head(last).setOnes();
    contrasts(last, last - 1) = -static_cast<double>(last);
    contrasts.col(last - 1).normalize();
  }
  return contrasts;
}

// The Kronecker product of contrasts for the effect's factors, and of a mean for the others.
MatrixXd contrasts_of_effect(const std::vector<std::size_t>& levels, unsigned factors) {
  MatrixXd product = MatrixXd::Ones(1, 1);
  for (std::size_t factor = 0; factor < levels.size(); ++factor) {
    const auto count = static_cast<Index>(levels[factor]);
    const MatrixXd own = (factors >> factor & 1) != 0
                             ? orthonormal_contrasts(count)
                             : MatrixXd::Constant(count, 1, 1 / std::sqrt(count));
    MatrixXd wider(product.rows() * count, product.cols() * own.cols());
    for (Index row = 0; row < product.rows(); ++row) {
      for (Index column = 0; column < product.cols(); ++column)
        wider.block(row * count, column * own.cols(), count, own.cols()) =
            product(row, column) * own;
    }
    product = std::move(wider);
  }
  return product;
}

// People's scores on the contrasts of some within factors, which share one error term.
class ErrorStratum {
 public:
  // The scores have a column for each person.
  ErrorStratum(const MatrixXd& scores, const AnovaLayout& layout, unsigned factors, double rounding)
      : factors_(factors), cells_(static_cast<double>(scores.rows())) {
    MatrixXd residuals = contrasts_of_effect(layout.levels, factors).transpose().eval() * scores;
    means_.resize(residuals.rows(), std::ssize(layout.group_sizes));
    sizes_.resize(means_.cols());
    for (Index group = 0, first = 0; group < means_.cols(); ++group) {
      auto own = residuals.middleCols(first, static_cast<Index>(layout.group_sizes[group]));
      means_.col(group) = own.rowwise().mean();
      own.colwise() -= means_.col(group);
      sizes_[group] = static_cast<double>(own.cols());
      first += own.cols();
    }
    const MatrixXd products = residuals * residuals.transpose().eval();
    squares_ = products.trace();
    epsilon_ = contrasts() == 1 ? 1 : squares_ * squares_ / (contrasts() * products.squaredNorm());
    lacks_variance_ = std::sqrt(squares_ / static_cast<double>(residuals.size())) <= rounding;
  }

  [[nodiscard]] FTest within_effect() const {
    FTest test = tested(means_.rowwise().sum().squaredNorm() / inverse_sizes(), contrasts());
    if (contrasts() == 1 && std::has_single_bit(factors_))
      set_difference(means_.sum(), 2 / groups(), test);
    return test;
  }

  [[nodiscard]] FTest group_effect() const {
    const Eigen::VectorXd mean = means_.lazyProduct(sizes_) / sizes_.sum();
    FTest test = tested((means_.colwise() - mean).colwise().squaredNorm().dot(sizes_),
                        contrasts() * (groups() - 1));
    test.has_group = true;
    if (factors_ == 0 && groups() == 2) set_difference(means_(0, 0) - means_(0, 1), 1, test);
    return test;
  }

 private:
  [[nodiscard]] double contrasts() const { return static_cast<double>(means_.rows()); }
  [[nodiscard]] double groups() const { return static_cast<double>(means_.cols()); }
  [[nodiscard]] double inverse_sizes() const { return sizes_.cwiseInverse().sum(); }

  [[nodiscard]] FTest tested(double effect_squares, double df) const {
    FTest test{.factors = factors_,
               .df1 = df,
               .df2 = contrasts() * (sizes_.sum() - groups()),
               .lacks_variance = lacks_variance_};
    if (lacks_variance_ || std::isnan(squares_)) return test;
    test.f = effect_squares / df / (squares_ / test.df2);
    test.p = upper_tail_of_f(test.f, df, test.df2);
    test.epsilon = epsilon_;
    test.p_gg = upper_tail_of_f(test.f, epsilon_ * df, epsilon_ * test.df2);
    test.partial_eta_squared = effect_squares / (effect_squares + squares_);
    return test;
  }

  // `sum` adds or subtracts each group's mean once.
  void set_difference(double sum, double factor, FTest& test) const {
    const double scale = factor / std::sqrt(cells_);
    test.difference = scale * sum;
    test.se = scale * std::sqrt(squares_ / test.df2 * inverse_sizes());
  }

  unsigned factors_;
  double cells_;
  MatrixXd means_;  // a column for each group
  Eigen::VectorXd sizes_;
  double squares_ = 0;
  double epsilon_ = 1;
  bool lacks_variance_ = false;
};

}  // namespace

std::vector<FTest> mixed_anova(std::span<const double> scores, const AnovaLayout& layout,
                               double rounding) {
  const auto people =
      static_cast<Index>(std::reduce(layout.group_sizes.begin(), layout.group_sizes.end()));
  const MatrixXd table = MatrixXd::Map(scores.data(), std::ssize(scores) / people, people);
  std::vector<unsigned> subsets(std::size_t{1} << layout.levels.size());
  std::iota(subsets.begin(), subsets.end(), 0);
  std::ranges::stable_sort(subsets, {}, [](unsigned factors) { return std::popcount(factors); });

  std::vector<FTest> effects;
  for (const unsigned factors : subsets) {
    const ErrorStratum stratum(table, layout, factors, rounding);
    if (factors != 0) effects.push_back(stratum.within_effect());
    if (layout.group_sizes.size() > 1) effects.push_back(stratum.group_effect());
  }
  return effects;
}

}  // namespace erpmeter::engine
