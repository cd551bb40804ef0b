#include "engine/scalp/interpolation.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/algebra/algebra.hpp"
#include "engine/data/positions.hpp"

namespace erpmeter::engine {
namespace {

Eigen::Vector3d direction_of(Position position) {
  return Eigen::Vector3d(position.x, position.y, position.z).stableNormalized();
}

// Perrin's g of each value, with so many terms of its series.
MatrixXd perrins_g(MatrixXd values, int terms) {
  for (auto column : values.colwise()) {
    const Eigen::ArrayXd x = column;
    Eigen::ArrayXd earlier = Eigen::ArrayXd::Ones(x.size());
    Eigen::ArrayXd legendre = x;
    column.setZero();
    for (int n = 1; n <= terms; ++n) {
      column.array() += (2 * n + 1) / std::pow(n * (n + 1), 4) * legendre;
      earlier = ((2.0 * n + 1) * x * legendre - 1.0 * n * earlier) / (n + 1.0);
      earlier.swap(legendre);
    }
  }
  return values / (4 * std::numbers::pi);
}

MatrixXd distances_between(const std::vector<Position>& rows,
                           const std::vector<Position>& columns) {
  const auto directions_of = [](const std::vector<Position>& positions) {
    std::vector<Eigen::Vector3d> directions(positions.size());
    std::ranges::transform(positions, directions.begin(), direction_of);
    return directions;
  };
  const std::vector<Eigen::Vector3d> from = directions_of(rows);
  const std::vector<Eigen::Vector3d> to = directions_of(columns);
  return MatrixXd::NullaryExpr(std::ssize(from), std::ssize(to),
                               [&](Index i, Index j) { return (from[i] - to[j]).norm(); });
}

// Where Perrin has the cosine, 1 - d²/2, EEGLAB has 1 - d.
MatrixXd splines_between(const std::vector<Position>& rows, const std::vector<Position>& columns) {
  return perrins_g(1 - distances_between(rows, columns).array(), 7);
}

MatrixXd map_splines_between(const std::vector<Position>& rows,
                             const std::vector<Position>& columns) {
  return perrins_g(1 - distances_between(rows, columns).array().square() / 2, 50);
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

// The last unknown is a constant, and the last row asks that the others sum to 0.
Matrix map_weights(const std::vector<Position>& known, const std::vector<Position>& wanted) {
  // MNE's 1e-5, which is meant for repairing channels, would show a lone peak at 60% of its height.
  constexpr double smoothing = 1e-8;
  constexpr double same_place_degrees = 1;

  std::vector<Position> places;
  std::vector<Index> place_of_known;
  for (const Position& position : known) {
    const auto same = std::ranges::find_if(places, [&](const Position& place) {
      return degrees_between(place, position) < same_place_degrees;
    });
    place_of_known.push_back(same - places.begin());
    if (same == places.end()) places.push_back(position);
  }

  const Index count = std::ssize(places);
  MatrixXd system = MatrixXd::Ones(count + 1, count + 1);
  system.topLeftCorner(count, count) = map_splines_between(places, places);
  system.diagonal().array() += smoothing;
  system(count, count) = 0;
  const MatrixXd inverse = pseudo_inverse(system);
  MatrixXd coefficients(count + 1, std::ssize(known));
  for (Index i = 0; i < coefficients.cols(); ++i) {
    const Index place = place_of_known[i];
    coefficients.col(i) =
        inverse.col(place) / static_cast<double>(std::ranges::count(place_of_known, place));
  }
  MatrixXd splines = MatrixXd::Ones(std::ssize(wanted), count + 1);
  splines.leftCols(count) = map_splines_between(wanted, places);
  return to_plain(splines * coefficients);
}

}  // namespace erpmeter::engine
