#pragma once

#include <vector>

#include "commands/job/shared_options.hpp"

namespace erpmeter::command {

// From the settings that name the files, say how to read them, and choose their epochs.
inline Inputs inputs_from(const std::vector<Setting>& settings) {
  Inputs inputs;
  const Groups groups{input_group(inputs), epoch_group(inputs.epochs)};
  for (const Setting& setting : settings) apply_setting(groups, setting);
  return inputs;
}

}  // namespace erpmeter::command
