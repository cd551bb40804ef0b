// ERPLAB's pop_basicfilter.
#pragma once

#include "base/caller.hpp"
#include "engine/continuous/signal/signal.hpp"
#include "erpmeter/transform.hpp"

namespace erpmeter::engine {

// Of the transform it uses the filter and its channels. Segments that are too short stay as they
// are, with a warning.
Signal filtered(const Executor& executor, const Signal& signal, const Segments& segments,
                const Transform& filter, Warnings& warnings);

}  // namespace erpmeter::engine
