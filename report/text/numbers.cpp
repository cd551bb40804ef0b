#include "report/text/numbers.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"

namespace erpmeter::report {

std::string bounded_text(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  const std::size_t digit = text.starts_with('-') ? 1 : 0;
  return text[digit] == '0' ? text.erase(digit, 1) : text;
}

std::string p_text(double p) {
  return p < 0.001 ? "p < .001" : "p = " + bounded_text(p, p < 0.1 ? 3 : 2);
}

std::string level_text(double level) { return replaced(fmt::format("{:g}", level), "0.", "."); }

std::string digits_of(double value, std::string_view unit) {
  if (unit == "ms") return fmt::format("{:.1f}", value);
  // Volts, as of an EOG channel, would all be 0.00.
  if (unit.starts_with('V') || (value != 0 && std::abs(value) < 1e-4 && unit == "unknown"))
    return fmt::format("{:.3g}", value);
  return fmt::format("{:.{}f}", value, unit.ends_with("·s") ? 3 : 2);
}

std::string amount_text(double value, std::string_view unit) {
  return std::isnan(value) ? "NaN" : fmt::format("{} {}", digits_of(value, unit), unit);
}

std::string interval_text(double low, double high, std::string_view unit) {
  return fmt::format("95% CI [{}, {}]", digits_of(low, unit), digits_of(high, unit));
}

std::string frequency_text(double hz) { return fmt::format("{:.{}g}", hz, hz < 10 ? 3 : 4); }

std::string df_text(double df) { return fmt::format("{:.{}f}", df, df == std::round(df) ? 0 : 1); }

std::string draws_text(std::uint64_t draws, bool is_exact, std::uint64_t seed) {
  return is_exact ? fmt::format("all {} arrangements", draws)
                  : fmt::format("{} random draws, seed {}", draws, seed);
}

}  // namespace erpmeter::report
