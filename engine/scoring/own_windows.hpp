// Measuring in windows that are each person's own.
#pragma once

#include <vector>

#include "engine/data/window_row.hpp"
#include "engine/scoring/localizer.hpp"

namespace erpmeter::engine {

// Of each chosen waveform, [bin][channel]. It refuses one that has no row, or two.
std::vector<Window> windows_in_rows(const std::vector<WindowRow>& rows, const Selected& selected,
                                    bool is_difference, Warnings& warnings);

bool differs_between_bins(const std::vector<Window>& windows, std::size_t channels);

// Whether a localizer's window, and what the measure needs around it, lie in the epoch.
bool fits_epoch(const Measure& plain, const TimeAxis& axis);

// Like fill_in_scores(), with a window for each waveform. A NaN stands for a peak that a localizer
// did not find.
void fill_in_own_scores(const Executor& executor, const Measure& measure, const TimeAxis& axis,
                        const Tensor& waveforms, bool has_counts,
                        const std::vector<SelectedBin>& bins, const std::vector<Window>& windows,
                        RequestScores& described, Warnings& warnings);

}  // namespace erpmeter::engine
