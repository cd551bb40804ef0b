// How the channels of a signal vary together.
#pragma once

#include "engine/algebra/algebra.hpp"
#include "engine/continuous/signal/signal.hpp"

namespace erpmeter::engine {

struct Covariance {
  VectorXd means;
  MatrixXd matrix;
};

// It refuses a sample that is not finite, for which `what` is as in "cannot be filtered".
Covariance covariance_of(const Executor& executor, const Signal& signal, std::string_view what);

// The sum of what add(stretch, sum) adds to a copy of `zero`, for stretches that cover the signal.
// Its terms are grouped alike for any number of threads.
template <class Add>
MatrixXd sum_over(const Executor& executor, const Signal& signal, const MatrixXd& zero, Add add) {
  constexpr std::size_t stretch_frames = 512;
  constexpr std::size_t most_parts = 64;
  const std::size_t stretches = (signal.samples + stretch_frames - 1) / stretch_frames;
  std::vector<MatrixXd> parts(std::min(stretches, most_parts), zero);
  executor.for_each_piece(parts.size(), 1, [&](std::size_t first, std::size_t end) {
    for (std::size_t part = first; part < end; ++part) {
      for (std::size_t i = part * stretches / parts.size();
           i < (part + 1) * stretches / parts.size(); ++i)
        add(Segment{i * stretch_frames,
                    std::min(stretch_frames, signal.samples - i * stretch_frames)},
            parts[part]);
    }
  });
  MatrixXd sum = zero;
  for (const MatrixXd& part : parts) sum += part;
  return sum;
}

}  // namespace erpmeter::engine
