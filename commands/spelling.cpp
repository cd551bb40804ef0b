// Messages in the words of Python and MATLAB.
#include <algorithm>

#include "base/errors.hpp"
#include "erpmeter/command.hpp"

namespace erpmeter {
namespace {

// From "--keep-going" or "-o". Without dashes, only a name that is no English word counts.
const OptionHelp* option_spelled(std::string_view word) {
  const bool has_dashes = word.starts_with("--");
  if (word == "-o") return commands().front().find("output");
  if (!has_dashes && word.find('-') == std::string_view::npos) return nullptr;
  for (const Command& command : commands()) {
    if (const OptionHelp* option = command.find(word.substr(has_dashes ? 2 : 0))) return option;
  }
  return nullptr;
}

std::string_view first_word(std::string_view text) {
  return text.substr(0, text.find_first_of(" ,;)"));
}

// Text in quotes is the user's, and counts as one word, unless it is a suggestion.
std::string_view next_word(std::string_view before, std::string_view rest) {
  if (before.ends_with("did you mean \""))
    return rest.substr(0, std::max<std::size_t>(rest.find('"'), 1));
  if (rest.starts_with('"') && !before.ends_with("did you mean ") && !rest.starts_with("\"?"))
    return rest.substr(0, std::min(rest.find('"', 1), rest.size() - 1) + 1);
  return rest.starts_with('"') || first_word(rest).empty() ? rest.substr(0, 1) : first_word(rest);
}

// As in "use --convention continuous", but not in "give --memory and --backend".
bool is_value_of(const OptionHelp& option, std::string_view word) {
  return option.kind != OptionKind::flag && !word.empty() &&
         ((word[0] >= '0' && word[0] <= '9') || word.ends_with('/') ||
          std::ranges::count(option.choices, word) > 0 ||
          std::ranges::count(option.defaults, word) > 0);
}

std::string spelled(const OptionHelp& option, std::string_view value, Spelling spelling) {
  const std::string name = replaced(option.name, '-', '_');
  const bool is_python = spelling == Spelling::python;
  std::string shown = value.empty() || parse_number(value)
                          ? std::string(value)
                          : fmt::format("{0}{1}{0}", is_python ? '"' : '\'', value);
  if (option.kind == OptionKind::flag) shown = is_python ? "True" : "true";
  return is_python ? name + "=" + shown
                   : fmt::format("'{}'{}{}", name, shown.empty() ? "" : ", ", shown);
}

}  // namespace

std::string respell(std::string_view message, Spelling spelling) {
  std::string text;
  while (!message.empty()) {
    const std::string_view word = next_word(text, message);
    message.remove_prefix(word.size());
    const OptionHelp* option = option_spelled(word);
    if (option == nullptr || !word.starts_with('-')) {
      text += option == nullptr ? std::string(word) : replaced(word, '-', '_');
      continue;
    }
    std::string_view value = message.starts_with(' ') ? first_word(message.substr(1)) : "";
    if (!is_value_of(*option, value)) value = "";
    message.remove_prefix(value.empty() ? 0 : value.size() + 1);
    text += spelled(*option, value, spelling);
  }
  return text;
}

}  // namespace erpmeter
