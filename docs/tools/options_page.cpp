// Prints docs/options.md from the table of commands. A test compares the two.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <erpmeter/erpmeter.hpp>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/text.hpp"

namespace {

using erpmeter::Command;
using erpmeter::OptionHelp;

constexpr std::string_view introduction = R"(# Every command and option

<!-- Do not edit. To renew it: build/release/bin/options_page > docs/options.md -->

This page lists what `erpmeter COMMAND --help` prints, for each command. It is made from the program's own table of
commands, so it is always current. [The command line](command-line.md) explains how to type a command, and leads to
the page that teaches each one. [`erpmeter gui`](gui.md) offers all of them as forms.

A word in capitals, such as `FILE` or `N`, stands for a value that you give. An option without such a word is a switch,
which you turn on by naming it. Many commands share options. Each shared option is explained under the first command that
has it, and the later commands link to that place.
)";

// Help is plain text, apart from its backticks.
std::string as_markdown(std::string_view help) {
  std::string text;
  bool is_code = false;
  for (const char c : help) {
    if (c == '`') is_code = !is_code;
    if (!is_code && std::string_view("*|[_").find(c) != std::string_view::npos) text += '\\';
    text += c;
  }
  return text;
}

std::string name_of(const OptionHelp& option) {
  return fmt::format("{}{}", option.is_positional ? "" : "--", option.name);
}

std::string usage_of(const OptionHelp& option) {
  if (option.is_positional) return fmt::format("`{}`", option.placeholder);
  const std::string value =
      option.placeholder.empty() ? "" : fmt::format(" {}", option.placeholder);
  const std::string short_form =
      option.letter == '\0' ? "" : fmt::format("`-{}{}` or ", option.letter, value);
  return fmt::format("{}`{}{}`", short_form, name_of(option), value);
}

std::string link_to(std::string_view command) {
  std::string anchor(command);
  std::ranges::replace(anchor, ' ', '-');
  return fmt::format("[`{}`](#{})", command, anchor);
}

// Keeps the order in which the keys first came.
template <class Item>
class Grouped {
 public:
  void add(std::string_view key, Item item) {
    auto group = std::ranges::find(groups_, key, &Group::first);
    if (group == groups_.end()) group = groups_.insert(group, {key, {}});
    group->second.push_back(std::move(item));
  }

  [[nodiscard]] auto begin() const { return groups_.begin(); }
  [[nodiscard]] auto end() const { return groups_.end(); }

 private:
  using Group = std::pair<std::string_view, std::vector<Item>>;
  std::vector<Group> groups_;
};

class OptionsPage {
 public:
  void print(const Command& command) {
    fmt::print("\n## `{}`\n\n{}.\n\n```text\n", command.name, as_markdown(command.summary));
    fmt::print("{}\n```\n", fmt::join(erpmeter::split(command.examples, '\n'), "\n"));

    Grouped<const OptionHelp*> by_title;
    for (const erpmeter::OptionGroup& group : command.groups) {
      for (const OptionHelp& option : group.options) {
        if (!option.description.empty()) by_title.add(group.title, &option);
      }
    }
    for (const auto& [title, options] : by_title) print_group(command.name, title, options);
  }

 private:
  void print_group(std::string_view command, std::string_view title,
                   const std::vector<const OptionHelp*>& options) {
    std::string rows;
    Grouped<std::string> explained_under;
    for (const OptionHelp* option : options) {
      const std::string row =
          fmt::format("| {} | {}. |\n", usage_of(*option), as_markdown(option->description));
      // What a command takes as its inputs is worth saying every time.
      const std::string_view first = first_with_row_.try_emplace(row, command).first->second;
      if (first == command || option->is_positional) {
        rows += row;
      } else {
        explained_under.add(first, fmt::format("`{}`", name_of(*option)));
      }
    }
    fmt::print("\n**{}**\n", title);
    if (!rows.empty()) fmt::print("\n| Option | Meaning |\n|---|---|\n{}", rows);
    for (const auto& [first, names] : explained_under)
      fmt::print("\nSee {} for {}.\n", link_to(first), fmt::join(names, ", "));
  }

  std::map<std::string, std::string_view> first_with_row_;
};

}  // namespace

int main() {
  fmt::print("{}", introduction);
  OptionsPage page;
  for (const Command& command : erpmeter::commands()) page.print(command);
}
