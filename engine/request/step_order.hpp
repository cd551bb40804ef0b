// What the steps of a pipeline need of those before them, and of the file that they start from.
#pragma once

#include "engine/request/pipeline.hpp"

namespace erpmeter::engine {

bool needs_epochs(const Action& action);

// With a skipped ica go the steps on its copy.
void drop_skipped(std::vector<Step>& steps);

// Refuses a step that cannot come where it stands.
void check_order(const std::vector<Step>& steps);

bool makes_epochs(const std::vector<Step>& steps);

enum class Start : std::uint8_t { continuous, epochs, either };
// The kind of file that the steps can work on. They need not be whole.
Start start_of(const std::vector<TypedStep>& steps);

}  // namespace erpmeter::engine
