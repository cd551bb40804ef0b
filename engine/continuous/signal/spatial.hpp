// Steps that combine the channels of each frame.
#pragma once

#include <string>
#include <vector>

#include "engine/continuous/signal/signal.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

// For each channel, whether the typed list has it. An empty list has all.
std::vector<bool> chosen_channels(const Signal& signal, std::string_view list, Texts& warnings);

Signal only_channels(const Signal& signal, const std::vector<bool>& chosen);
// The reverse: `part` has the chosen channels.
Signal with_channels_replaced(const Signal& signal, const std::vector<bool>& chosen, Signal part);

Signal rereferenced(const Executor& executor, const Signal& signal, const Rereference& step,
                    Texts& warnings);

// `equations` has only channel equations.
Signal through_equations(const Executor& executor, const Signal& signal, const Transform& equations,
                         Texts& warnings);

}  // namespace erpmeter::engine
