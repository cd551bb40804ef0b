// Taking one person through their steps, with the files that those read.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "engine/continuous/eeg.hpp"
#include "engine/request/pipeline.hpp"

namespace erpmeter::command {

// It is called after each step that has an output.
using Saver =
    std::function<void(const engine::Action& action, const engine::Eeg& eeg, Warnings& warnings)>;

// The event list that a step imports, if it does.
const engine::StepFile* import_of(const engine::Action& action);
// The .set file that a step takes its weights from. It is empty if there is none.
std::filesystem::path weights_of(const engine::Action& action);

// All that decides what a step does: its settings, and the texts of its files.
std::string signature_of(engine::Step step);

// Parses the texts of its files, and refuses a fault in them.
void check_texts_of(const engine::Action& action);

struct PersonSteps {
  const engine::Executor& executor;
  std::function<std::filesystem::path(const std::filesystem::path&)> locate;  // a step's file
  Saver saver;  // without one, nothing is saved

  void run(const std::vector<engine::Step>& steps, engine::Eeg& eeg, Warnings& warnings) const;

 private:
  void run_one(const engine::Step& step, engine::Eeg& eeg, Warnings& warnings) const;
  void apply(const engine::Step& step, engine::Eeg& eeg, Warnings& warnings) const;
};

}  // namespace erpmeter::command
