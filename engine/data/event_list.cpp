#include "engine/data/event_list.hpp"

#include <fmt/ranges.h>

#include <cmath>

#include "base/text.hpp"

namespace erpmeter::engine {

void EventRow::set_code(double number) {
  code = number;
  type = std::isnan(code) ? label : code_text(code);
}

std::string EventRow::bin_label() const {
  if (bins.empty()) return std::string(no_label);
  return fmt::format("B{}({})", fmt::join(bins, ","), label == no_label ? code_text(code) : label);
}

std::string ListedBin::stored_description() const { return replaced(description, "  ", ""); }

std::vector<double> EventList::rows_per_bin() const {
  std::vector<double> counts(bins.size());
  for (const EventRow& row : rows) {
    for (const int bin : row.bins) ++counts[bin - 1];
  }
  return counts;
}

std::string code_text(double code) { return std::isnan(code) ? "NaN" : fmt::format("{}", code); }

std::string unpadded(std::string_view type) {
  std::string text = one_line(type);
  std::erase(text, ' ');
  return text;
}

}  // namespace erpmeter::engine
