// A plan with lists of choices, and the cells that are all their combinations.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "erpmeter/option.hpp"
#include "erpmeter/plan.hpp"

namespace erpmeter::engine {

inline constexpr std::size_t most_cells = 200'000;

// The key is that of a plan, or else window-start or window-end.
struct ChoiceList {
  std::string key;
  std::vector<std::string> levels{};
};

bool can_be_choice(std::string_view key);
// Both refuse an unknown key. The second checks the level, and takes a range of numbers apart.
const OptionHelp& help_of_choice(std::string_view key);
void add_level(std::vector<ChoiceList>& choices, std::string_view key, std::string_view level);

struct TypedMultiverse {
  std::vector<Setting> defaults;
  std::vector<std::vector<Setting>> measures;  // several of them are one more choice
  std::vector<ChoiceList> choices;
  std::vector<Setting> overrides;
  double shortest_window_ms = 0;  // if not 0, shorter ones are no cells

  // What is typed beside a plan takes the place of its choices of the same keys.
  void override_with(std::vector<Setting> settings, std::vector<ChoiceList> lists);
};

// Cells that differ only in their window share a request, so that thousands need no parsing.
struct Multiverse {
  struct Cell {
    std::size_t request;
    Window window;
  };
  static constexpr int unused = -1;

  std::vector<ChoiceList> choices;
  Plan plan;
  std::vector<Cell> cells;  // the last choice changes fastest
  std::vector<int> levels;  // [cell][choice]; a cell's measure or filter may not use a choice

  [[nodiscard]] int level_of(std::size_t cell, std::size_t choice) const {
    return levels[cell * choices.size() + choice];
  }
  // "cell 7 (measure mean, window 300:500)".
  [[nodiscard]] std::string name_of(std::size_t cell) const;
  [[nodiscard]] std::size_t first_cell_of(std::size_t request) const;
};

// It refuses too many cells at once, and an invalid one by name.
Multiverse expand(TypedMultiverse typed);

}  // namespace erpmeter::engine
