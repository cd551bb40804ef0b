#include "engine/request/option.hpp"

#include <charconv>
#include <cmath>

#include "base/os/path.hpp"
#include "erpmeter/command.hpp"

namespace erpmeter::engine {
namespace {

[[noreturn]] void refuse_count(Text name, Text text) {
  refuse_usage("{} \"{}\" is not a whole number in range, such as 3", name, text);
}

Option file_option(OptionKind kind, Text name, Text placeholder, Text help,
                   std::filesystem::path& member) {
  const auto parse = [](Text called, Text text) {
    // An empty value is usually an unset shell variable.
    if (text.empty()) refuse_usage("{} is empty; name a file", called);
    return path_of(text);
  };
  return custom(kind, name, placeholder, help, member, parse,
                [](const std::filesystem::path& path) { return texts_of(utf8(path)); });
}

}  // namespace

void add_settings_of(const Option& option, std::vector<Setting>& settings) {
  for (std::string& text : option.write())
    settings.push_back({std::string(option.name), std::move(text)});
}

void refuse_key(Text typed, const Texts& known) {
  refuse_usage("unknown key \"{}\"; {}", typed, suggest_nearest(typed, known));
}

bool parse_truth(Text name, Text text) {
  const std::string word = keyword(text);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  refuse_usage("{} \"{}\" is not true or false", name, text);
}

void parse_into(int& member, Text name, Text text) {
  const std::optional<int> value = parse_integer(text);
  if (!value) refuse_count(name, text);
  member = *value;
}

// A double cannot hold every seed.
void parse_into(std::uint64_t& member, Text name, Text text) {
  const auto parsed = std::from_chars(text.data(), text.data() + text.size(), member);
  if (parsed.ec == std::errc() && parsed.ptr == text.data() + text.size()) return;
  const double value = parse_number(text).value_or(-1);
  if (value < 0 || value > 0x1p53 || value != std::floor(value)) refuse_count(name, text);
  member = static_cast<std::uint64_t>(value);
}

void parse_into(double& member, Text name, Text text) {
  const std::optional<double> value = parse_number(text);
  if (!value) refuse_usage("{} \"{}\" is not a number, such as 50 or 2.5", name, text);
  member = *value;
}

Option flag(Text name, Text help, bool& member, bool if_given) {
  return {{name, "", help, OptionKind::flag},
          [&member, if_given](Text called, Text text) {
            member = parse_truth(called, text) == if_given;
          },
          [&member, if_given] { return texts_of(member == if_given ? "true" : ""); }};
}

Option as_typed(OptionKind kind, Text name, Text placeholder, Text help, std::string& member) {
  return custom(
      kind, name, placeholder, help, member, [](Text, Text text) { return text; },
      [](const std::string& text) { return texts_of(text); });
}

Option as_typed(OptionKind kind, Text name, Text placeholder, Text help, Texts& member) {
  return {{.name = name,
           .placeholder = placeholder,
           .description = help,
           .kind = kind,
           .is_repeatable = true},
          [&member](Text, Text text) { member.emplace_back(text); },
          [&member] { return member; }};
}

Option input_file(Text name, Text placeholder, Text help, std::filesystem::path& member) {
  return file_option(OptionKind::input_file, name, placeholder, help, member);
}

Option input_files(Text name, Text placeholder, Text help,
                   std::vector<std::filesystem::path>& member) {
  const auto write = [&member] {
    Texts texts;
    for (const std::filesystem::path& path : member) texts.push_back(utf8(path));
    return texts;
  };
  return {{.name = name,
           .placeholder = placeholder,
           .description = help,
           .kind = OptionKind::input_file,
           .is_repeatable = true},
          [&member](Text, Text text) { member.push_back(path_of(text)); },
          write};
}

Option output_file(Text name, Text placeholder, Text help, std::filesystem::path& member) {
  return file_option(OptionKind::output_file, name, placeholder, help, member);
}

}  // namespace erpmeter::engine

namespace erpmeter {

const OptionHelp* Command::find(std::string_view typed) const {
  const std::string wanted = keyword(typed);
  for (const OptionGroup& group : groups) {
    const auto found = std::ranges::find(group.options, wanted, &OptionHelp::name);
    if (found != group.options.end()) return &*found;
  }
  return nullptr;
}

const OptionHelp& Command::option(std::string_view typed) const {
  return engine::option_in(groups, typed);
}

std::vector<std::string> OptionHelp::values_of(std::vector<std::string> items) const {
  if (is_repeatable) return items;
  return {fmt::format("{}", fmt::join(items, std::string_view(&separator, 1)))};
}

}  // namespace erpmeter
