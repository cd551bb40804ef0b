#include "io/text/toml_settings.hpp"

#include <algorithm>
#include <set>
#include <sstream>

#include "base/encoding.hpp"
#include "base/names.hpp"
#include "engine/request/multiverse.hpp"
#include "engine/request/settings.hpp"

namespace erpmeter::io {
namespace {

std::string scalar_text(const OptionHelp& option, const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (option.kind != OptionKind::flag)
    refuse_usage("{} must be a number, text in quotes, or a list of those", option.name);
  if (!node.is_boolean()) refuse_usage("{} must be true or false", option.name);
  return node.value_or(false) ? "true" : "false";
}

std::vector<std::string> items_of(const OptionHelp& option, const toml::node& node) {
  if (!node.is_array()) return {scalar_text(option, node)};
  std::vector<std::string> items;
  for (const toml::node& item : *node.as_array()) items.push_back(scalar_text(option, item));
  return items;
}

// In the order of the file; toml++ sorts keys by name.
std::vector<std::pair<std::string_view, const toml::node*>> entries_of(const toml::table& table) {
  std::vector<std::pair<std::string_view, const toml::node*>> entries;
  for (const auto& [key, node] : table) entries.emplace_back(key.str(), &node);
  std::ranges::sort(entries, [](const auto& a, const auto& b) {
    return a.second->source().begin < b.second->source().begin;
  });
  return entries;
}

// A named list is "Name=A,B", a list of those, or a table of names and lists.
std::vector<std::string> values_of(const OptionHelp& option, const toml::node& node) {
  if (option.kind != OptionKind::named_list || !node.is_table())
    return option.values_of(items_of(option, node));
  std::vector<std::string> values;
  for (const auto& [name, list] : entries_of(*node.as_table()))
    values.push_back(fmt::format("{}={}", name, fmt::join(items_of(option, *list), ",")));
  return values;
}

std::string toml_value(const OptionHelp& option, const std::string& value) {
  using enum OptionKind;
  constexpr std::size_t most_digits = 18;  // that TOML's integers are sure to hold
  const bool is_number = option.kind == number || option.kind == interval ||
                         (option.kind == count && value.size() <= most_digits);
  return option.kind == flag || (is_number && parse_number(value)) ? value : toml_string(value);
}

}  // namespace

toml::table parse_toml(const std::string& text) {
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    if (lines[line - 1].find('\\') != std::string_view::npos)
      refuse_usage("line {}: cannot read `{}` ({}); in a path, write / for each backslash", line,
                   lines[line - 1], error.description());
    refuse_usage(
        "line {}: cannot read `{}` ({}); write key = value, with decimal points, and text in "
        "straight quotes, as in window = \"300:600\"",
        line, lines[line - 1], error.description());
  }
}

std::string line_of(const toml::node& node) {
  return fmt::format("line {}", node.source().begin.line);
}

void for_each_setting(const toml::table& table, const HelpFinder& help_of,
                      const std::function<void(const Setting&)>& use) {
  std::set<std::string_view> seen;
  for (const auto& entry : entries_of(table)) {
    at_place(line_of(*entry.second), [&] {
      const OptionHelp& option = help_of(entry.first);
      if (!seen.insert(option.name).second)
        refuse_usage("{} is given twice; keep one", option.name);
      for (const std::string& value : values_of(option, *entry.second))
        use({std::string(option.name), value});
    });
  }
}

void for_each_level(
    const toml::table& choices,
    const std::function<void(std::string_view key, const std::string& level)>& use) {
  const auto use_levels = [&](std::string_view key, const toml::node& node) {
    const OptionHelp& option = engine::help_of_choice(key);
    if (!node.is_array()) {
      for (const std::string& level : values_of(option, node)) use(key, level);
      return;
    }
    if (node.as_array()->empty()) refuse_usage("{} has no values; list some, or remove it", key);
    for (const toml::node& item : *node.as_array())
      use(key, fmt::format("{}", fmt::join(items_of(option, item),
                                           std::string_view(&option.separator, 1))));
  };
  std::set<std::string> seen;
  for (const auto& entry : entries_of(choices)) {
    at_place(line_of(*entry.second), [&] {
      if (!seen.insert(keyword(entry.first)).second)
        refuse_usage("{} is given twice; keep one", entry.first);
      if (keyword(entry.first) != "window" || !entry.second->is_table())
        return use_levels(entry.first, *entry.second);
      for (const auto& [end, node] : entries_of(*entry.second->as_table()))
        use_levels(fmt::format("window-{}", end), *node);
    });
  }
}

std::string toml_lines(const std::vector<Setting>& settings, const HelpFinder& help_of) {
  std::string text;
  for (auto setting = settings.begin(); setting != settings.end();) {
    const OptionHelp& option = help_of(setting->name);
    std::vector<std::string> values;
    for (; setting != settings.end() && setting->name == option.name; ++setting)
      values.push_back(toml_value(option, setting->value));
    text += values.size() == 1 ? fmt::format("{} = {}\n", option.name, values.front())
                               : fmt::format("{} = [{}]\n", option.name, fmt::join(values, ", "));
  }
  return text;
}

std::string toml_string(std::string_view text) {
  std::ostringstream quoted;
  quoted << toml::toml_formatter(
      toml::value(valid_utf8(text)),
      toml::format_flags::allow_unicode_strings | toml::format_flags::allow_multi_line_strings);
  return quoted.str();
}

std::optional<std::string> take_text(toml::table& top, std::string_view key) {
  const toml::node* node = top.get(key);
  if (node == nullptr) return std::nullopt;
  if (!node->is_string()) refuse_usage("{}: {} must be text in quotes", line_of(*node), key);
  const std::string text = node->as_string()->get();
  top.erase(key);
  return text;
}

void take_version(toml::table& top, std::string_view what, int newest) {
  const toml::node* node = top.get("version");
  if (node == nullptr) return;
  const std::int64_t version = node->is_string()
                                   ? parse_integer(node->as_string()->get()).value_or(0)
                                   : node->value<std::int64_t>().value_or(0);
  if (version < 1)
    refuse_usage("{}: the version is no whole number; write version = {}", line_of(*node), newest);
  if (version > newest) {
    refuse_data("it is a {} of version {}, and this erpmeter reads version {}; install a newer one",
                what, version, newest);
  }
  top.erase("version");
}

std::vector<toml::table> take_tables(toml::table& top, std::string_view key) {
  std::vector<toml::table> tables;
  for (auto entry = top.begin(); entry != top.end();) {
    toml::node& node = entry->second;
    if (keyword(entry->first.str()) != key || !(node.is_table() || node.is_array_of_tables())) {
      ++entry;
      continue;
    }
    if (node.is_table()) {
      tables.push_back(std::move(*node.as_table()));
    } else {
      for (toml::node& item : *node.as_array()) tables.push_back(std::move(*item.as_table()));
    }
    entry = top.erase(entry);
  }
  std::ranges::sort(
      tables, [](const auto& a, const auto& b) { return a.source().begin < b.source().begin; });
  return tables;
}

std::vector<Setting> checked_settings(const toml::table& table) {
  std::vector<Setting> settings;
  for_each_setting(table, engine::help_of, [&](const Setting& setting) {
    engine::check_setting(settings.emplace_back(setting));
  });
  return settings;
}

std::vector<Request> requests_of(const std::vector<toml::table>& measures,
                                 const std::vector<Setting>& defaults,
                                 const std::vector<Setting>& overrides) {
  std::vector<Request> requests;
  for (const toml::table& table : measures) {
    const std::vector<Setting> own = checked_settings(table);
    at_place(line_of(table), [&] {
      std::ranges::move(engine::parse_requests({defaults, own, overrides}),
                        std::back_inserter(requests));
    });
  }
  for (const Setting& setting : overrides) engine::check_is_used(setting, requests);
  return requests;
}

}  // namespace erpmeter::io
