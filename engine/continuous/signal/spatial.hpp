// Steps that combine the channels of each frame.
#pragma once

#include <string>
#include <vector>

#include "engine/continuous/signal/signal.hpp"
#include "engine/data/matrix.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

// For each channel, whether the typed list has it. An empty list has all.
std::vector<bool> chosen_channels(const Signal& signal, std::string_view list, Texts& warnings);
// The same, but an empty list has none.
std::vector<bool> ignored_channels(const Signal& signal, std::string_view list, Texts& warnings);
std::vector<std::size_t> places_of(const std::vector<bool>& chosen);

Signal only_channels(const Signal& signal, const std::vector<bool>& chosen);
// The reverse: `part` has the chosen channels.
Signal with_channels_replaced(const Signal& signal, const std::vector<bool>& chosen, Signal part);

// A mixing has a row for each output, with a weight for each of the signal's channels and then a
// constant. `what` is as for refuse_gap(), and must be static.
Signal mixed(const Executor& executor, const Signal& signal, const Matrix& mixing,
             std::vector<Channel> outputs, std::string_view what);
// The outputs replace the channels at those places.
Signal with_channels_mixed(const Executor& executor, const Signal& signal, const Matrix& mixing,
                           std::vector<std::size_t> places, std::string_view what);

// A frame with 1 in each channel in turn, and then one of zeros.
Signal impulses_for(const Signal& signal);
// From what some steps have made of those. It is empty if that is not finite.
Matrix mixing_of(const Signal& responses);

Signal rereferenced(const Executor& executor, const Signal& signal, const Rereference& step,
                    Texts& warnings);

// `equations` has only channel equations.
Signal through_equations(const Executor& executor, const Signal& signal, const Transform& equations,
                         Texts& warnings);

}  // namespace erpmeter::engine
