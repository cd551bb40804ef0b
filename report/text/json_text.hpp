#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace erpmeter::report {

// Bytes that are not UTF-8, as in some file names, are replaced.
inline std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace erpmeter::report
