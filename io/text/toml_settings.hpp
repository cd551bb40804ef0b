// Options as the keys of a TOML table. An option's kind says how its value is written.
#pragma once

#include <toml++/toml.h>

#include <functional>
#include <string>
#include <vector>

#include "erpmeter/option.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::io {

// It refuses an unknown name.
using HelpFinder = std::function<const OptionHelp&(std::string_view name)>;

toml::table parse_toml(const std::string& text);

// For at_place().
std::string line_of(const toml::node& node);

// Calls use() in the file's order. Messages name the line.
void for_each_setting(const toml::table& table, const HelpFinder& help_of,
                      const std::function<void(const Setting&)>& use);

// The same for a table whose keys each have a list of values, as [choices] has.
void for_each_level(const toml::table& choices,
                    const std::function<void(std::string_view key, const std::string& level)>& use);

// Settings that repeat become one list.
std::string toml_lines(const std::vector<Setting>& settings, const HelpFinder& help_of);

std::string toml_string(std::string_view text);

// Each removes a key from the table. Tables such as [[measure]] come in the file's order.
std::optional<std::string> take_text(toml::table& top, std::string_view key);
std::vector<toml::table> take_tables(toml::table& top, std::string_view key);
// It refuses a file, such as a "run file", of a later version than the newest.
void take_version(toml::table& top, std::string_view what, int newest);

// Those of a request.
std::vector<Setting> checked_settings(const toml::table& table);

// The overrides must have been checked.
std::vector<Request> requests_of(const std::vector<toml::table>& measures,
                                 const std::vector<Setting>& defaults,
                                 const std::vector<Setting>& overrides);

}  // namespace erpmeter::io
