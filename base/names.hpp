// Enumerations as the words that people type.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace erpmeter {

// Option names and keywords ignore letter case, and take `_` for `-`, and British spellings.
inline std::string keyword(std::string_view typed) {
  const std::string word = replaced(lower_ascii(trim(typed)), '_', '-');
  const bool is_british = word.starts_with("neighbour") || word.starts_with("colour");
  return is_british ? replaced(word, "our", "or") : word;
}

// The words are in the order of the enumeration.
template <class Enum, std::size_t count>
struct Names {
  std::string_view what;
  std::array<std::string_view, count> words;
  std::size_t nameless = count;  // a value that people cannot choose, and that has no word

  constexpr std::string_view operator[](Enum value) const {
    const auto number = static_cast<std::size_t>(value);
    return words.at(number > nameless ? number - 1 : number);
  }

  [[nodiscard]] Enum parse(std::string_view typed) const {
    const std::string word = keyword(typed);
    for (std::size_t i = 0; i < count; ++i) {
      if (words[i] == word) return static_cast<Enum>(i < nameless ? i : i + 1);
    }
    refuse_usage("unknown {} \"{}\"; {}", what, typed,
                 suggest(typed, std::vector<std::string>(words.begin(), words.end())));
  }
};

}  // namespace erpmeter
