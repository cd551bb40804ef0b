#include "io/text/plan_file.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <set>

#include "base/names.hpp"
#include "engine/request/settings.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::io {
namespace {

std::string line_of(const toml::node& node) {
  return fmt::format("line {}", node.source().begin.line);
}

std::string scalar_text(std::string_view key, const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (node.is_boolean() && key == "remove-dc") return node.value_or(false) ? "true" : "false";
  engine::check_name(key);
  refuse_usage("{} must be a number, text in quotes, or a list of those", key);
}

// As the command line would have it: [300, 600] is 300:600, and ["Fz", "Cz"] is Fz,Cz.
std::string value_text(std::string_view key, const toml::node& node) {
  const toml::array* list = node.as_array();
  if (list == nullptr) return scalar_text(key, node);
  std::vector<std::string> items;
  for (const toml::node& item : *list) items.push_back(scalar_text(key, item));
  return fmt::format("{}", fmt::join(items, key == "window" || key == "baseline" ? ":" : ","));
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

// Clusters are "Name=A,B", a list of those, or a table of names and channels.
std::vector<std::string> values_of(const std::string& key, const toml::node& node) {
  std::vector<std::string> values;
  if (key == "cluster" && node.is_table()) {
    for (const auto& [name, channels] : entries_of(*node.as_table())) {
      values.push_back(fmt::format("{}={}", name, value_text(key, *channels)));
    }
  } else if ((key == "cluster" || key == "equation") && node.is_array()) {
    for (const toml::node& item : *node.as_array()) values.push_back(scalar_text(key, item));
  } else {
    values.push_back(value_text(key, node));
  }
  return values;
}

bool is_measure_list(std::string_view key, const toml::node& node) {
  return keyword(key) == "measure" && (node.is_array_of_tables() || node.is_table());
}

std::vector<Setting> settings_of(const toml::table& table, bool is_top) {
  std::vector<Setting> settings;
  std::set<std::string> seen;
  for (const auto& entry : entries_of(table)) {
    const toml::node& node = *entry.second;
    if (is_top && is_measure_list(entry.first, node)) continue;
    at_place(line_of(node), [&] {
      const std::string key = keyword(entry.first);
      if (!seen.insert(key).second) refuse_usage("{} is given twice; keep one", key);
      for (const std::string& value : values_of(key, node)) {
        settings.push_back({std::string(entry.first), value});
        engine::check_setting(settings.back());
      }
    });
  }
  return settings;
}

std::vector<const toml::table*> measure_tables(const toml::table& top) {
  std::vector<const toml::table*> tables;
  for (const auto& [key, node] : top) {
    if (!is_measure_list(key.str(), node)) continue;
    if (node.is_table()) {
      tables.push_back(node.as_table());
    } else {
      for (const toml::node& item : *node.as_array()) tables.push_back(item.as_table());
    }
  }
  std::ranges::sort(
      tables, [](const auto* a, const auto* b) { return a->source().begin < b->source().begin; });
  return tables;
}

toml::table parse_toml(const std::string& text) {
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::size_t>(error.source().begin.line, 1, lines.size());
    refuse_usage(
        "line {}: cannot read `{}` ({}); write key = value, with decimal points, and text in "
        "straight quotes, as in "
        "window = \"300:600\"",
        line, lines[line - 1], error.description());
  }
}

}  // namespace

Plan read_plan_file(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                    const Caller& caller) {
  std::ranges::for_each(overrides, engine::check_override);
  return at_place(path.string(), [&] {
    const toml::table top = parse_toml(read_text_file(path, caller));
    const std::vector<Setting> defaults = settings_of(top, true);
    Plan plan;
    plan.path = path;
    for (const toml::table* table : measure_tables(top)) {
      const std::vector<Setting> own = settings_of(*table, false);
      plan.requests.push_back(at_place(line_of(*table), [&] {
        return engine::parse_request({defaults, own, overrides});
      }));
    }
    if (plan.requests.empty()) {
      refuse_usage(
          "the plan has no measure; add a line [[measure]], then measure = \"mean\" and a window");
    }
    for (const Setting& setting : overrides) engine::check_override_is_used(setting, plan);
    return plan;
  });
}

}  // namespace erpmeter::io
