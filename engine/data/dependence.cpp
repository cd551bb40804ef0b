#include "engine/data/dependence.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

namespace erpmeter::engine {

// By Gram and Schmidt's method.
std::optional<std::size_t> dependent_bin_in(const Tensor& tensor, std::size_t file) {
  // Of a wave's squares, this much may be left over after storing it as text with four decimals.
  constexpr double rounding = 1e-8;
  const Tensor::Shape& shape = tensor.shape();
  const auto dot = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  std::vector<std::vector<double>> basis;
  for (std::size_t bin = 0; bin < std::min(shape.bins, shape.samples / 2); ++bin) {
    const double* samples = tensor.at(file, bin);
    std::vector<double> rest(samples, samples + shape.channels * shape.samples);
    const double squares = dot(rest, rest);
    if (!(squares > 0)) continue;
    for (const std::vector<double>& earlier : basis) {
      const double weight = dot(rest, earlier) / dot(earlier, earlier);
      for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= weight * earlier[i];
    }
    if (dot(rest, rest) < rounding * squares) return bin;
    basis.push_back(std::move(rest));
  }
  return std::nullopt;
}

}  // namespace erpmeter::engine
