// merp's -filter and -lv, which keep the samples whole counts.
#pragma once

#include <span>
#include <vector>

#include "erpmeter/detail/merp.hpp"

namespace erpmeter::engine {

class Conditioner {
 public:
  Conditioner(const detail::merp::Conditioning& conditioning, std::size_t samples, double rate_hz);

  void apply(std::span<double> counts) const;

 private:
  std::vector<double> impulse_response_;  // circular; empty without a filter
  std::ptrdiff_t smoothing_;
};

}  // namespace erpmeter::engine
