#include "engine/continuous/signal/covariance.hpp"

namespace erpmeter::engine {

Covariance covariance_of(const Executor& executor, const Signal& signal, std::string_view what) {
  const Index channels = std::ssize(signal.channels);
  // Sums about the first frame lose no digits to an amplifier's offsets.
  const Buffer<float> first = signal.frames(0, 1);
  const VectorXd origin = Eigen::VectorXf::Map(first.data(), channels).cast<double>();
  if (!origin.allFinite()) refuse_gap(signal, 0, first, what);
  const auto add = [&](Segment stretch, MatrixXd& sums) {
    const Buffer<float> frames = signal.frames(stretch.first, stretch.count);
    const MatrixXd values =
        Eigen::MatrixXf::Map(frames.data(), channels, static_cast<Index>(stretch.count))
            .cast<double>()
            .colwise() -
        origin;
    sums.col(channels) += values.rowwise().sum();
    if (!sums.col(channels).allFinite()) refuse_gap(signal, stretch.first, frames, what);
    sums.leftCols(channels).selfadjointView<Eigen::Lower>().rankUpdate(values);
  };
  const MatrixXd means = sum_over(executor, signal, MatrixXd::Zero(channels, channels + 1), add) /
                         static_cast<double>(signal.samples);
  const MatrixXd products = means.leftCols(channels).selfadjointView<Eigen::Lower>();
  return {origin + means.col(channels),
          products - means.col(channels) * means.col(channels).transpose()};
}

}  // namespace erpmeter::engine
