// A pipeline: steps that take one person's recording to epochs. These checks need no data.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/request/reading.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

// A step as it was typed. A person's own values replace some of its settings.
struct TypedStep {
  std::string place;  // the file and line, for messages
  std::string kind;
  std::string name{};
  std::vector<Setting> settings{};
};

struct Step {
  std::string place;
  std::string name;
  Action action;
  bool is_skipped = false;
  bool is_on_copy = false;

  [[nodiscard]] Text label() const { return name.empty() ? name_of(action) : name; }
};

// Who is left out of group results.
struct Exclusion {
  std::optional<double> most_rejected{};  // a share of the trials
  std::optional<int> least_trials{};      // in each bin
  std::string bins{};                     // that those two look at; empty for all
  Texts people{};

  [[nodiscard]] bool has_rule() const { return most_rejected || least_trials; }
};

struct Pipeline {
  std::filesystem::path path{};
  std::filesystem::path people{};  // a table of their own values
  Reading reading{};
  std::string task{};        // of a BIDS tree; empty for all
  std::string runs = "run";  // the word before a run's number in a file's name
  Exclusion exclusion{};
  std::vector<TypedStep> steps{};
};

// The keys at the top of a pipeline file, and those of a step. They are bound to the argument.
std::vector<Option> options_of(Pipeline& pipeline);
std::vector<Option> options_of(Step& step);
// It refuses an unknown name, and lists the known ones.
const Option& key_named(const std::vector<Option>& keys, Text typed);

// A step for "none" of the channels or events is skipped. Messages leave the place to the caller.
Step parse_step(const TypedStep& typed);

// With the defaults spelled out, so that the record does not depend on them.
std::vector<Setting> settings_of(Step step);

}  // namespace erpmeter::engine
