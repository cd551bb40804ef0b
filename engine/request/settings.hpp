// From options as text to a request. Every front end and the plan file share this one reading.
#pragma once

#include <string_view>
#include <vector>

#include "erpmeter/option.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

// A measure's own settings lie between shared ones, which count only where it can use them.
struct LayeredSettings {
  std::vector<Setting> defaults;
  std::vector<Setting> own;
  std::vector<Setting> overrides;
};

Request parse_request(const LayeredSettings& settings);

// One for each measure of a list such as "mean,peak-latency", which then share their own settings.
std::vector<Request> parse_requests(const LayeredSettings& settings);

// The reverse. Defaults are spelled out, so that the record does not depend on them.
std::vector<Setting> settings_of(Request request);
std::vector<Setting> settings_of(Transform transform);

// Each refuses an unknown name, and the last two also an unreadable value.
const OptionHelp& help_of(std::string_view name);
void check_setting(const Setting& setting);
void check_override(const Setting& setting);

bool can_use(const Request& request, std::string_view option);
// Refuses a shared setting that would change none of the requests.
void check_is_used(const Setting& setting, const std::vector<Request>& requests);

}  // namespace erpmeter::engine
