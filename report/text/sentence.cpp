#include "report/text/sentence.hpp"

#include <cmath>

#include "base/names.hpp"

namespace erpmeter {
namespace {

constexpr Names<Tail, 3> tail_names{"tail", {"two", "greater", "less"}};

// APA style has no leading zero on a number that cannot exceed 1.
std::string bounded(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  const std::size_t digit = text.starts_with('-') ? 1 : 0;
  return text[digit] == '0' ? text.erase(digit, 1) : text;
}

std::string p_text(double p) {
  return p < 0.001 ? "p < .001" : "p = " + bounded(p, p < 0.1 ? 3 : 2);
}

std::string df_text(double df) { return fmt::format("{:.{}f}", df, df == std::round(df) ? 0 : 1); }

std::string amount(double value, std::string_view unit) {
  if (unit == "ms") return fmt::format("{:.1f}", value);
  return fmt::format("{:.{}f}", value, unit.ends_with("·s") ? 3 : 2);
}

std::string numbers_of(const TestResult& result) {
  const std::string& unit = result.channel.unit;
  const std::string estimate = report::amount_text(result.estimate, unit);
  if (std::isnan(result.p)) {
    return fmt::format("{}no test ({})", std::isnan(result.estimate) ? "" : estimate + ", ",
                       result.status);
  }
  if (result.draws > 0) {
    return fmt::format("{}, {}, corrected {} ({}{} permutations{})", estimate, p_text(result.p),
                       p_text(result.p_corrected), result.is_exact ? "all " : "", result.draws,
                       result.tail == Tail::two ? "" : ", one-tailed");
  }
  if (!std::isnan(result.f))
    return fmt::format("F({}, {}) = {:.2f}, {}", result.df, result.df2, result.f, p_text(result.p));
  if (result.test == "correlation")
    return fmt::format("r({}) = {}, {}", result.df, bounded(result.estimate, 2), p_text(result.p));
  return fmt::format("{}, SE {}, t({}) = {:.2f}, {}", estimate, amount(result.se, unit),
                     df_text(result.df), result.t, p_text(result.p));
}

}  // namespace

Tail parse_tail(std::string_view name) { return tail_names.parse(name); }

std::string report::amount_text(double value, std::string_view unit) {
  return std::isnan(value) ? "NaN" : fmt::format("{} {}", amount(value, unit), unit);
}

std::string_view report::name_of(Tail tail) { return tail_names[tail]; }

std::string report::sentence_of(const TestResult& result, std::string_view measure) {
  std::string subject = measure.empty() ? "" : fmt::format("{}, ", measure);
  subject += fmt::format("{} at {}", result.bin_label, trim(result.channel.label));
  if (!result.groups.empty())
    subject += (result.test == "correlation" ? ", with " : ", ") + result.groups;
  return one_line(fmt::format("{}: {}", subject, numbers_of(result)));
}

}  // namespace erpmeter
