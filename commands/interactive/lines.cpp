// A run as one would type it in a shell or in Python.
#include <algorithm>

#include "commands/job/saving.hpp"
#include "erpmeter/detail/interactive.hpp"

namespace erpmeter::detail {
namespace {

using engine::Texts;

std::string python_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '\n') {
      quoted += "\\n";
    } else if (static_cast<unsigned char>(c) < ' ') {
      quoted += fmt::format("\\x{:02x}", c);
    } else {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += c;
    }
  }
  return quoted + '"';
}

// Only a number that Python gives back as it was typed.
bool is_literal(std::string_view text) {
  const std::optional<double> number = parse_number(text);
  return number && fmt::format("{}", *number) == text;
}

std::string python_value(const OptionHelp& option, const std::string& value) {
  using enum OptionKind;
  if (option.kind == flag) return engine::parse_truth(option.name, value) ? "True" : "False";
  if ((option.kind == count || option.kind == number) && is_literal(value)) return value;
  const std::vector<std::string_view> ends = split(value, ':');
  if (option.kind == interval && option.separator == ':' && ends.size() == 2 &&
      std::ranges::all_of(ends, is_literal))
    return fmt::format("({}, {})", ends[0], ends[1]);
  return python_string(value);
}

// In the order of their first values.
std::vector<std::pair<const OptionHelp*, Texts>> python_values(const Invocation& invocation) {
  const Command& command = command_named(invocation.command);
  std::vector<std::pair<const OptionHelp*, Texts>> all;
  for (const Setting& setting : invocation.settings) {
    const OptionHelp* option = &command.option(setting.name);
    auto entry = std::ranges::find(all, option, &decltype(all)::value_type::first);
    if (entry == all.end()) entry = all.insert(entry, {option, {}});
    if (!option->is_repeatable) entry->second.clear();
    entry->second.push_back(python_value(*option, setting.value));
  }
  return all;
}

}  // namespace

std::string shell_line(const Invocation& invocation) {
  const Command& command = command_named(invocation.command);
  std::vector<Setting> settings = invocation.settings;
  std::ranges::stable_sort(settings, {}, [&](const Setting& setting) {
    return !command.option(setting.name).is_positional;
  });
  for (Setting& setting : settings) setting.name = command.option(setting.name).name;
  return fmt::format("erpmeter {}{}", command.name,
                     command::as_typed_words(command.name, settings));
}

std::string python_line(const Invocation& invocation) {
  const Command& command = command_named(invocation.command);
  const std::vector<std::string_view> name = words_of(command.name);
  Texts arguments;
  if (name.size() > 1) arguments.push_back(python_string(name[1]));
  const auto values = python_values(invocation);
  const OptionHelp* files = command.find("files");
  const bool lacks_files =
      std::ranges::count(values, files, &decltype(values)::value_type::first) == 0;
  if (files != nullptr && files->is_positional && lacks_files) arguments.emplace_back("[]");
  Texts keywords;
  for (const auto& [option, texts] : values) {
    const std::string joined = fmt::format("{}", fmt::join(texts, ", "));
    // Only files come as one list; the workloads of `bench` are an argument each.
    const bool is_bare = texts.size() == 1 || (option->is_positional && option != files);
    const std::string value = is_bare ? joined : "[" + joined + "]";
    option->is_positional ? arguments.push_back(value)
                          : keywords.push_back(replaced(option->name, '-', '_') + "=" + value);
  }
  arguments.insert(arguments.end(), keywords.begin(), keywords.end());
  const std::string function = "erpmeter." + replaced(name[0], '-', '_');
  const std::string line = fmt::format("{}({})", function, fmt::join(arguments, ", "));
  constexpr std::size_t longest_line = 88;
  return line.size() <= longest_line
             ? line
             : fmt::format("{}(\n    {},\n)", function, fmt::join(arguments, ",\n    "));
}

}  // namespace erpmeter::detail
