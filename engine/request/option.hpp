// An option that is bound to the member that it sets. Each kind reads its text and writes it back.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "base/names.hpp"
#include "erpmeter/option.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

using Text = std::string_view;
using Texts = std::vector<std::string>;

struct Option : OptionHelp {
  // `name` is what a message calls the option.
  std::function<void(Text name, Text text)> read;
  // What read() would need to give the member its value. Nothing for one that is unset.
  std::function<Texts()> write;

  // As in `number(...).with(&Option::letter, 'n')`.
  template <class T>
  Option with(T OptionHelp::*trait, T value) && {
    this->*trait = value;
    return std::move(*this);
  }
};

void add_settings_of(const Option& option, std::vector<Setting>& settings);

// Refuses an unknown name, and suggests the nearest.
[[noreturn]] void refuse_key(Text typed, const Texts& known);

// In groups that each have `options`. It refuses an unknown name.
template <class Groups>
const auto& option_in(const Groups& groups, Text typed) {
  const std::string name = keyword(typed);
  for (const auto& group : groups) {
    const auto option = std::ranges::find(group.options, name, &OptionHelp::name);
    if (option != group.options.end()) return *option;
  }
  Texts known;
  for (const auto& group : groups) {
    for (const OptionHelp& option : group.options) {
      if (!option.description.empty()) known.emplace_back(option.name);
    }
  }
  refuse_key(typed, known);
}

bool parse_truth(Text name, Text text);
void parse_into(int& member, Text name, Text text);
void parse_into(std::uint64_t& member, Text name, Text text);
void parse_into(double& member, Text name, Text text);
template <class T>
void parse_into(std::optional<T>& member, Text name, Text text) {
  parse_into(member.emplace(), name, text);
}

template <class T>
Texts texts_of(const T& value) {
  std::string text = fmt::format("{}", value);
  return text.empty() ? Texts() : Texts{std::move(text)};
}
template <class T>
Texts texts_of(const std::optional<T>& value) {
  return value ? texts_of(*value) : Texts();
}

// For a member whose text needs code of its own: parse(name, text) and show(member).
template <class T, class Parse, class Show>
Option custom(OptionKind kind, Text name, Text placeholder, Text help, T& member, Parse parse,
              Show show) {
  const char separator = kind == OptionKind::interval ? ':' : ',';
  return {{name, placeholder, help, kind, {}, separator},
          [&member, parse](Text called, Text text) { member = parse(called, text); },
          [&member, show] { return show(member); }};
}

// Giving it sets the member to `if_given`.
Option flag(Text name, Text help, bool& member, bool if_given = true);

// A count, if the member is a whole number.
template <class T>
Option number(Text name, Text placeholder, Text help, T& member) {
  const bool is_real = std::is_same_v<T, double> || std::is_same_v<T, std::optional<double>>;
  return {{name, placeholder, help, is_real ? OptionKind::number : OptionKind::count},
          [&member](Text called, Text text) { parse_into(member, called, text); },
          [&member] { return texts_of(member); }};
}

// The member may be optional. The names must be static.
template <class T, class Enum, std::size_t count>
Option choice(Text name, Text placeholder, Text help, T& member, const Names<Enum, count>& names) {
  return {{name, placeholder, help, OptionKind::choice, names.words},
          [&member, &names](Text, Text text) { member = names.parse(text); },
          [&member, &names] {
            const std::optional<Enum> value = member;
            return value ? texts_of(names[*value]) : Texts();
          }};
}

// These are kept as typed, for whoever has the data to read them against. The second is repeatable.
Option as_typed(OptionKind kind, Text name, Text placeholder, Text help, std::string& member);
Option as_typed(OptionKind kind, Text name, Text placeholder, Text help, Texts& member);

Option input_file(Text name, Text placeholder, Text help, std::filesystem::path& member);
Option input_files(Text name, Text placeholder, Text help,
                   std::vector<std::filesystem::path>& member);
Option output_file(Text name, Text placeholder, Text help, std::filesystem::path& member);

}  // namespace erpmeter::engine
