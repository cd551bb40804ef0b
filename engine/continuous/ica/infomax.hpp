// Extended infomax (Lee, Girolami and Sejnowski), solved as in Picard (Ablin, Cardoso and
// Gramfort): by L-BFGS on relative steps, starting each from a sparse approximation of the Hessian.
#pragma once

#include "engine/continuous/signal/covariance.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

struct Unmixing {
  MatrixXd weights;
  int iterations = 0;
  double gradient = 0;  // its largest element, at the end
};

// How many channels the signal must have for so many sources. The spare ones are zero.
std::size_t padded_channels(const Executor& executor, std::size_t sources);

// The first `sources` channels have mean 0 and variance 1, and are uncorrelated.
Unmixing infomax(const Executor& executor, const Signal& white, Index sources,
                 const TrainIca& step);

}  // namespace erpmeter::engine
