#include <toml++/toml.h>

#include <sstream>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "engine/request/settings.hpp"
#include "io/text/plan_file.hpp"

namespace erpmeter::io {
namespace {

std::string toml_value(const Setting& setting) {
  const bool is_text = setting.name == "label" || setting.name.ends_with("bins") ||
                       setting.name.ends_with("channels");
  if (!is_text && parse_number(setting.value)) return setting.value;
  if (setting.name == "remove-dc") return setting.value;
  std::ostringstream text;
  text << toml::toml_formatter(
      toml::value(valid_utf8(setting.value)),
      toml::format_flags::allow_unicode_strings | toml::format_flags::allow_multi_line_strings);
  return text.str();
}

// Settings that repeat become one list.
std::string toml_lines(const std::vector<Setting>& settings) {
  std::string text;
  for (auto setting = settings.begin(); setting != settings.end();) {
    const std::string& name = setting->name;
    std::vector<std::string> values;
    for (; setting != settings.end() && setting->name == name; ++setting)
      values.push_back(toml_value(*setting));
    text += values.size() == 1 ? fmt::format("{} = {}\n", name, values.front())
                               : fmt::format("{} = [{}]\n", name, fmt::join(values, ", "));
  }
  return text;
}

}  // namespace

std::string plan_text(const Plan& plan) {
  std::string text = fmt::format("# A plan for erpmeter {}. Use it with --plan.\n", version());
  for (const Request& request : plan.requests)
    text += "\n[[measure]]\n" + toml_lines(engine::settings_of(request));
  return text;
}

}  // namespace erpmeter::io
