// What a front end needs to offer an option.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter {

enum class OptionKind : std::uint8_t {
  flag,   // "true" or "false"
  count,  // a whole number
  number,
  choice,      // one of OptionHelp::choices
  interval,    // "300:600", one time, or a word such as "pre"
  list,        // items between separators
  selection,   // a list of bins or channels, in which 11 is a number and label:11 a label
  named_list,  // "Parietal=P3,Pz"
  text,
  input_file,
  people_table,  // "FILE" or "FILE:COLUMN", with a row for each person
  output_file,
};

// One option of a command. Its views are of text that lasts as long as the program.
struct OptionHelp {
  std::string_view name;           // without dashes: "keep-going"
  std::string_view placeholder{};  // for the value; empty for a flag
  std::string_view description;    // empty for an option that help leaves out
  OptionKind kind = OptionKind::text;
  std::span<const std::string_view> choices{};
  char separator = ',';  // between the items of one value
  char letter = '\0';    // of a short form, such as -o
  bool is_repeatable = false;
  bool is_positional = false;
  bool is_required = false;             // unless a plan has it
  bool takes_none = false;              // the word "none" turns it off
  std::vector<std::string> defaults{};  // its values if it is not given

  // What a list of items stands for: a value for each if the option is repeatable, and else one
  // value. So {"300", "600"} is the interval "300:600".
  [[nodiscard]] std::vector<std::string> values_of(std::vector<std::string> items) const;
};

}  // namespace erpmeter
