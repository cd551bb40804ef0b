#include "engine/continuous/ica/infomax.hpp"

#include <Random123/philox.h>

#include <cmath>
#include <deque>

namespace erpmeter::engine {
namespace {

double inner(const MatrixXd& a, const MatrixXd& b) { return a.cwiseProduct(b).sum(); }

// How much it changes the source that it changes most.
double size_of(const MatrixXd& step) { return step.rowwise().norm().maxCoeff(); }

// Means over the samples, for the sources y that some weights give. Source i has the density
// exp(-y²/2) / cosh(y)^s, where its sign s is 1 if it is peaked and -1 if it is flat.
struct SourceMeans {
  MatrixXd weights;
  MatrixXd products;        // y_i y_j
  MatrixXd tanh_products;   // tanh(y_i) y_j
  MatrixXd slope_products;  // tanh'(y_i) y_j²
  VectorXd log_cosh;
  VectorXd slopes;

  // The negative log-likelihood.
  [[nodiscard]] double loss(const VectorXd& signs) const {
    return signs.dot(log_cosh) + products.trace() / 2 - log_determinant(weights);
  }
  // Of that, for the weights (1 + step) × weights.
  [[nodiscard]] MatrixXd gradient(const VectorXd& signs) const {
    return signs.asDiagonal() * tanh_products + products -
           MatrixXd::Identity(signs.size(), signs.size());
  }
  // The one with which that source is a stable solution.
  [[nodiscard]] double best_sign(Index i) const {
    return slopes[i] * products(i, i) >= tanh_products(i, i) ? 1 : -1;
  }
};

SourceMeans means_of(const Executor& executor, const Signal& white, const MatrixXd& weights) {
  using cpu::SourceSums;
  const Index sources = weights.rows();
  const std::size_t size = white.channels.size();
  const auto padded = static_cast<Index>(size);
  Eigen::MatrixXf rounded = Eigen::MatrixXf::Zero(padded, padded);
  rounded.topLeftCorner(sources, sources) = weights.cast<float>();

  // The columns: tanh_products, slope_products, and then one each for ln cosh and tanh².
  const auto add = [&](Segment stretch, MatrixXd& sums) {
    // Frames of zeros add nothing.
    const std::size_t count = (stretch.count + SourceSums::rows_together - 1) /
                              SourceSums::rows_together * SourceSums::rows_together;
    Buffer<float> frames(count * size);
    white.load(stretch.first, stretch.count, frames.data());
    std::fill(frames.data() + stretch.count * size, frames.data() + count * size, 0.0F);
    Buffer<float> scratch((2 * SourceSums::most_frames + size) * size);
    VectorXd rests = VectorXd::Ones(padded);
    const SourceSums into{&sums(0, 2 * padded), rests.data(), &sums(0, 2 * padded + 1), sums.data(),
                          &sums(0, padded)};
    for (std::size_t first = 0; first < count; first += SourceSums::most_frames)
      executor.frame_kernels().unmix(rounded.data(), &frames[first * size],
                                     std::min(SourceSums::most_frames, count - first), size, into,
                                     scratch.data());
    for (Index i = 0; i < sources; ++i) into.sizes[i] += std::log(rests[i]);
  };
  const MatrixXd means =
      sum_over(executor, white, MatrixXd::Zero(padded, 2 * padded + 2), add).topRows(sources) /
      static_cast<double>(white.samples);
  const MatrixXd used = rounded.topLeftCorner(sources, sources).cast<double>();
  return {used,
          used * used.transpose(),
          means.leftCols(sources),
          means.middleCols(padded, sources),
          means.col(2 * padded),
          1 - means.col(2 * padded + 1).array()};
}

// If the sources were independent, the Hessian would couple element (i, j) of a step only with
// (j, i), by the block [h_ij 1; 1 h_ji]. Each block is lifted until it is safely positive.
MatrixXd solve_sparse_hessian(const MatrixXd& h, const MatrixXd& gradient) {
  constexpr double least_eigenvalue = 0.01;
  return MatrixXd::NullaryExpr(h.rows(), h.cols(), [&](Index i, Index j) {
    if (i == j) return gradient(i, i) / (1 + h(i, i));
    const double lower = (h(i, j) + h(j, i) - std::hypot(h(i, j) - h(j, i), 2)) / 2;
    const double lift = std::max(least_eigenvalue - lower, 0.0);
    const double own = h(i, j) + lift;
    const double other = h(j, i) + lift;
    return (other * gradient(i, j) - gradient(j, i)) / (own * other - 1);
  });
}

class Solver {
 public:
  Solver(const Executor& executor, const Signal& white, const MatrixXd& start)
      : executor_(executor),
        white_(white),
        signs_(VectorXd::Ones(start.rows())),
        flips_(start.rows()) {
    arrive(means_of(executor, white, start));
  }

  [[nodiscard]] Unmixing result() const {
    return {here_.weights, iterations_, gradient_.cwiseAbs().maxCoeff()};
  }

  // Whether it found a better place.
  bool advance() {
    ++iterations_;
    if (search_along(direction())) return true;
    if (past_.empty()) return false;
    past_.clear();
    return search_along(direction());
  }

 private:
  struct PastStep {
    MatrixXd step;
    MatrixXd change;  // of the gradient
  };

  // A source that is all but Gaussian fits either sign, and could flip for ever.
  void arrive(SourceMeans means) {
    constexpr int most_flips = 12;
    here_ = std::move(means);
    for (Index i = 0; i < signs_.size(); ++i) {
      if (here_.best_sign(i) == signs_[i] || flips_[i] == most_flips) continue;
      signs_[i] = -signs_[i];
      ++flips_[i];
      past_.clear();
    }
    gradient_ = here_.gradient(signs_);
  }

  // The two loops of L-BFGS.
  [[nodiscard]] MatrixXd direction() const {
    MatrixXd direction = -gradient_;
    std::vector<double> shares(past_.size());
    for (std::size_t i = past_.size(); i-- > 0;) {
      shares[i] = inner(past_[i].step, direction) / inner(past_[i].step, past_[i].change);
      direction -= shares[i] * past_[i].change;
    }
    const MatrixXd curvatures = (signs_.asDiagonal() * here_.slope_products).rowwise() +
                                here_.products.diagonal().transpose();
    direction = solve_sparse_hessian(curvatures, direction);
    for (std::size_t i = 0; i < past_.size(); ++i)
      direction +=
          (shares[i] - inner(past_[i].change, direction) / inner(past_[i].step, past_[i].change)) *
          past_[i].step;
    return direction;
  }

  // Near the end, the loss changes by less than its rounding. The slopes at both ends still tell.
  bool search_along(MatrixXd step) {
    constexpr int most_halvings = 12;
    constexpr double rounding = 1e-6;
    constexpr std::size_t remembered = 7;
    if (const double size = size_of(step); size > reach_) step *= reach_ / size;
    const double loss = here_.loss(signs_);
    for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
      SourceMeans there = means_of(executor_, white_, here_.weights + step * here_.weights);
      const MatrixXd gradient = there.gradient(signs_);
      const double rise = there.loss(signs_) - loss;
      if (!((std::abs(rise) > rounding ? rise : inner(gradient_ + gradient, step)) < 0)) continue;
      if (inner(step, gradient - gradient_) > 0) past_.push_back({step, gradient - gradient_});
      if (past_.size() > remembered) past_.pop_front();
      reach_ = halving > 0 ? size_of(step) : std::min(1.5 * reach_, 1.0);
      arrive(std::move(there));
      return true;
    }
    return false;
  }

  const Executor& executor_;
  const Signal& white_;
  SourceMeans here_;
  MatrixXd gradient_;
  VectorXd signs_;
  std::vector<int> flips_;
  std::deque<PastStep> past_;
  // The largest step that is tried. Far from the solution, most longer ones would be halved anyway.
  double reach_ = 0.5;
  int iterations_ = 0;
};

MatrixXd random_start(Index sources, std::uint64_t seed) {
  return orthonormalized(MatrixXd::NullaryExpr(sources, sources, [&](Index i, Index j) {
    const auto bits = r123::Philox2x64()(
        {{static_cast<std::uint64_t>(i), static_cast<std::uint64_t>(j)}}, {{seed}});
    return static_cast<double>(bits[0] >> 11) * 0x1p-52 - 1;
  }));
}

}  // namespace

std::size_t padded_channels(const Executor& executor, std::size_t sources) {
  const std::size_t multiple =
      std::max<std::size_t>(executor.lane_width(), cpu::SourceSums::rows_together);
  return (sources + multiple - 1) / multiple * multiple;
}

Unmixing infomax(const Executor& executor, const Signal& white, Index sources,
                 const TrainIca& step) {
  Solver solver(executor, white, random_start(sources, step.seed));
  const auto is_done = [&](const Unmixing& so_far) {
    return so_far.gradient <= step.tolerance || so_far.iterations == step.most_iterations;
  };
  while (!is_done(solver.result()) && solver.advance()) executor.checkpoint();
  return solver.result();
}

}  // namespace erpmeter::engine
