#include "engine/algebra/algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace erpmeter::engine {

MatrixXd from_plain(const Matrix& matrix) {
  return MatrixXd::Map(matrix.values.data(), static_cast<Index>(matrix.rows),
                       static_cast<Index>(matrix.columns));
}

Matrix to_plain(const MatrixXd& matrix) {
  return {static_cast<std::size_t>(matrix.rows()),
          static_cast<std::size_t>(matrix.cols()),
          {matrix.data(), matrix.data() + matrix.size()}};
}

MatrixXd pseudo_inverse(const MatrixXd& matrix) {
  return Eigen::CompleteOrthogonalDecomposition<MatrixXd>(matrix).pseudoInverse();
}

double log_determinant(const MatrixXd& square) {
  return Eigen::ColPivHouseholderQR<MatrixXd>(square).logAbsDeterminant();
}

MatrixXd orthonormalized(const MatrixXd& square) {
  return Eigen::ColPivHouseholderQR<MatrixXd>(square).householderQ();
}

Index PrincipalAxes::count_above(double share) const {
  return (variances.array() > share * variances[0]).count();
}

PrincipalAxes principal_axes(const MatrixXd& covariance) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(covariance);
  return {solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()};
}

}  // namespace erpmeter::engine
