// Every option of a request: its name, its help, and how it is read and written.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/request/measure_catalog.hpp"

namespace erpmeter::engine {

using Texts = std::vector<std::string>;

struct Option {
  std::string_view name;
  std::string_view placeholder;
  std::string_view description;  // empty for an option that help does not show
  Uses group;
  void (*apply)(Request& request, std::string_view text);
  Texts (*show)(const Request& request);  // what `apply` would need; nothing for "all" or none
};

std::span<const Option> all_options();

// Refuses an unknown name.
const Option& option_named(std::string_view typed);

}  // namespace erpmeter::engine
