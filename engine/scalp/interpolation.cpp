#include "engine/scalp/interpolation.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "engine/algebra/algebra.hpp"

namespace erpmeter::engine {
namespace {

Eigen::Vector3d direction_of(Position position) {
  return Eigen::Vector3d(position.x, position.y, position.z).stableNormalized();
}

// Perrin's g, with seven terms. Where his has the cosine, 1 - d²/2, EEGLAB's has 1 - d.
double spline_at(double distance) {
  const double x = 1 - distance;
  double earlier = 1;
  double legendre = x;
  double sum = 0;
  for (int n = 1; n <= 7; ++n) {
    sum += (2 * n + 1) / std::pow(n * (n + 1), 4) * legendre;
    earlier = std::exchange(legendre, ((2 * n + 1) * x * legendre - n * earlier) / (n + 1));
  }
  return sum / (4 * std::numbers::pi);
}

MatrixXd splines_between(const std::vector<Position>& rows, const std::vector<Position>& columns) {
  return MatrixXd::NullaryExpr(std::ssize(rows), std::ssize(columns), [&](Index i, Index j) {
    return spline_at((direction_of(rows[i]) - direction_of(columns[j])).norm());
  });
}

}  // namespace

// The splines are fitted to what is left of the known values without their mean, which is added
// again. A further row asks that their coefficients sum to 0.
Matrix interpolation_weights(const std::vector<Position>& known,
                             const std::vector<Position>& wanted) {
  const Index count = std::ssize(known);
  MatrixXd system = MatrixXd::Ones(count + 1, count);
  system.topRows(count) = splines_between(known, known);
  MatrixXd weights = splines_between(wanted, known) * pseudo_inverse(system).leftCols(count);
  const VectorXd of_mean = (1 - weights.rowwise().sum().array()) / static_cast<double>(count);
  weights.colwise() += of_mean;
  return to_plain(weights);
}

}  // namespace erpmeter::engine
