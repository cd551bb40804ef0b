// Eigen's decompositions. They take long to compile, and so are all in one file.
#pragma once

#include <Eigen/Core>

#include "engine/data/matrix.hpp"

namespace erpmeter::engine {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd from_plain(const Matrix& matrix);
Matrix to_plain(const MatrixXd& matrix);

MatrixXd pseudo_inverse(const MatrixXd& matrix);

// Of the determinant's absolute value.
double log_determinant(const MatrixXd& square);

// A rotation or reflection, which is as random as `square` is.
MatrixXd orthonormalized(const MatrixXd& square);

struct PrincipalAxes {
  VectorXd variances;  // the largest first
  MatrixXd axes;       // as columns

  // How many have more than that share of the first one's variance.
  [[nodiscard]] Index count_above(double share) const;
};
PrincipalAxes principal_axes(const MatrixXd& covariance);

}  // namespace erpmeter::engine
