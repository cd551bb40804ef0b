#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "base/encoding.hpp"
#include "base/text.hpp"

namespace erpmeter::report {

using Json = nlohmann::json;

template <class Items, class Describe>
Json list_of(const Items& items, Describe describe) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(describe(item));
  return list;
}

// On one line, and with nothing that could end the element that it is in.
inline std::string script_json(const Json& json) {
  return replaced(json.dump(-1, ' ', false, Json::error_handler_t::replace), "<", "\\u003c");
}

}  // namespace erpmeter::report
