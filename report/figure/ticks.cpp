#include "report/figure/ticks.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace erpmeter::report {
namespace {

// In steps: rounding must not cost an axis its last tick.
constexpr double tick_slack = 1e-6;

}  // namespace

const std::vector<RoundStep>& round_steps() {
  static const std::vector<RoundStep> steps = [] {
    std::vector<RoundStep> all;
    for (int power = -30; power <= 30; ++power) {
      for (const double factor : {1, 2, 5})
        all.push_back({factor * std::pow(10, power), factor * 1.25 * std::pow(10, power)});
    }
    return all;
  }();
  return steps;
}

double round_step(double spacing) {
  const std::vector<RoundStep>& steps = round_steps();
  return std::ranges::lower_bound(steps.begin(), steps.end() - 1, spacing, {},
                                  &RoundStep::serves_up_to)
      ->step;
}

std::vector<double> multiples_in(Extent range, double step) {
  const double first = std::ceil(range.low / step - tick_slack);
  const double last = std::floor(range.high / step + tick_slack);
  std::vector<double> multiples;
  for (int i = 0; i <= last - first; ++i) multiples.push_back((first + i) * step + 0.0);
  return multiples;
}

Extent rounded_out(Extent range, double step) {
  return {step * std::floor(range.low / step + tick_slack),
          step * std::ceil(range.high / step - tick_slack)};
}

Extent opened(Extent range) {
  if (range.is_empty()) return {-1, 1};
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  if (size < 1e-25) return {-1, 1};
  if (range.size() > 1e-6 * size) return range;
  return {range.low - size / 20, range.high + size / 20};
}

std::string tick_text(double value) {
  return replaced(fmt::format("{:.9g}", value + 0.0), "-", "−");
}

}  // namespace erpmeter::report
