// Finding the stretches of a recording that are to be deleted. They come in order, and may overlap.
#pragma once

#include "engine/continuous/eeg.hpp"

namespace erpmeter::engine {

// ERPLAB's pop_erplabDeleteTimeSegments.
Segments find_breaks(const DeleteBreaks& step, const Eeg& eeg, Texts& warnings);

// ERPLAB's pop_continuousartdet.
Segments find_bad_stretches(const Executor& executor, const RejectContinuous& step, Eeg& eeg,
                            Warnings& warnings);

// A span joins the one before if its first sample is less than `gap` after that one's last.
Segments joined_spans(const Segments& spans, double gap);

}  // namespace erpmeter::engine
