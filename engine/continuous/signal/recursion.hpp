// Butterworth filters on a whole signal.
#pragma once

#include "engine/continuous/signal/signal.hpp"
#include "engine/transform/filter_design.hpp"

namespace erpmeter::engine {

// Once forward and once backward, over each segment that has more than `too_short` samples. The
// result is stored, as each of its samples depends on all of its segment.
Signal recursively_filtered(const Executor& executor, const Signal& signal,
                            const Segments& segments, const DesignedFilter& filter,
                            std::size_t too_short);

}  // namespace erpmeter::engine
