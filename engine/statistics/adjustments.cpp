#include "engine/statistics/adjustments.hpp"

#include <algorithm>
#include <cmath>

namespace erpmeter::engine {
namespace {

std::vector<std::size_t> places_in_rising_order(std::span<const double> p) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < p.size(); ++i) {
    if (!std::isnan(p[i])) places.push_back(i);
  }
  std::ranges::sort(places, {}, [&](std::size_t place) { return p[place]; });
  return places;
}

std::vector<double> false_discovery_rates(std::span<const double> p, bool has_any_dependence) {
  const std::vector<std::size_t> places = places_in_rising_order(p);
  double harmonic_sum = 1;
  for (std::size_t rank = 2; has_any_dependence && rank <= places.size(); ++rank)
    harmonic_sum += 1 / static_cast<double>(rank);
  const double factor = harmonic_sum * static_cast<double>(places.size());

  std::vector<double> adjusted(p.begin(), p.end());
  double least = 1;
  for (std::size_t rank = places.size(); rank > 0; --rank) {
    least = std::min(least, factor * p[places[rank - 1]] / static_cast<double>(rank));
    adjusted[places[rank - 1]] = least;
  }
  return adjusted;
}

}  // namespace

std::vector<double> holm(std::span<const double> p) {
  const std::vector<std::size_t> places = places_in_rising_order(p);
  std::vector<double> adjusted(p.begin(), p.end());
  double largest = 0;
  for (std::size_t before = 0; before < places.size(); ++before) {
    largest = std::max(largest, static_cast<double>(places.size() - before) * p[places[before]]);
    adjusted[places[before]] = std::min(largest, 1.0);
  }
  return adjusted;
}

std::vector<double> benjamini_hochberg(std::span<const double> p) {
  return false_discovery_rates(p, false);
}

std::vector<double> benjamini_yekutieli(std::span<const double> p) {
  return false_discovery_rates(p, true);
}

}  // namespace erpmeter::engine
