// What the descriptions of ERPsets and of recordings share.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::report {

// A label must not be able to send commands to the terminal.
std::string printable(std::string_view text);

nlohmann::ordered_json channels_as_json(const std::vector<Channel>& channels);
std::size_t count_located(const std::vector<Channel>& channels);
// With how many have a location.
std::string channels_as_text(const std::vector<Channel>& channels);

}  // namespace erpmeter::report
