#include "engine/request/factors.hpp"

#include "base/errors.hpp"

namespace erpmeter::engine {

Factors parse_factors(std::string_view option, std::string_view text) {
  if (trim(text).empty()) return {};
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || trim(text.substr(equals + 1)).empty()) {
    refuse_usage("{} \"{}\" needs a name, then = and a list, as in condition=1,2", option, text);
  }
  const auto refuse_names = [&] {
    refuse_usage(
        "{} \"{}\" must start with one factor's name, or with each factor's name and its number of "
        "levels, two at least, as in load:2,congruency:2=1,2,3,4",
        option, text);
  };
  Factors parsed{{}, std::string(trim(text.substr(equals + 1)))};
  const std::vector<std::string_view> names = split(text.substr(0, equals), ',');
  for (const std::string_view name : names) {
    const std::vector<std::string_view> parts = split(name, ':');
    const int levels = parts.size() == 2 ? parse_integer(parts[1]).value_or(0) : 0;
    const bool is_lone = names.size() == 1 && parts.size() == 1;
    if (parts[0].empty() || (!is_lone && levels < 2)) refuse_names();
    parsed.factors.push_back({std::string(parts[0]), static_cast<std::size_t>(levels)});
  }
  if (parsed.cells.find('=') != std::string::npos && parsed.factors[0].levels == 0) refuse_names();
  return parsed;
}

}  // namespace erpmeter::engine
