// Averages ERPsets one at a time.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::engine {

class GrandAverager {
 public:
  // `first` gives the result its labels and notes. It still has to be added.
  GrandAverager(const Erpset& first, const GrandAverage& options);

  // The ERPset must conform to the first.
  void add(const Erpset& erpset, std::vector<std::string>& warnings);
  [[nodiscard]] Erpset result() const;

 private:
  struct BinSums {
    std::size_t erpsets = 0;
    double weights = 0;
    double squared_weights = 0;
  };

  // Sums of deviations from the first value, so that a large common offset costs the SEM no digits.
  struct SampleSums {
    double origin = 0;
    double by_weight = 0;
    double by_squared_weight = 0;
    double squares_by_squared_weight = 0;
  };

  [[nodiscard]] double weight_of(const Erpset& erpset, std::size_t bin,
                                 std::vector<std::string>& warnings) const;
  void add_quality(const Erpset& erpset, std::vector<std::string>& warnings);

  GrandAverage options_;
  Erpset pattern_;  // holds the running trial counts, and the sums of squared data quality
  std::size_t erpsets_ = 0;
  std::vector<BinSums> bin_sums_;
  std::vector<SampleSums> sample_sums_;
};

}  // namespace erpmeter::engine
