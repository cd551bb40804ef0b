// Describing the scores of chosen waveforms, and filling them in with a compiled plan.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/caller.hpp"
#include "engine/data/selected.hpp"
#include "engine/plan/compiled_plan.hpp"
#include "engine/run/executor.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

// Refuses measures that make no sense for this kind of data, and warns of its oddities.
void check_datatype(const Erpset& erpset, std::span<const Measure> measures, Warnings& warnings);

inline constexpr std::array numbers_of_scores{
    &RequestScores::values, &RequestScores::baseline_levels, &RequestScores::first_times_ms,
    &RequestScores::second_times_ms, &RequestScores::floor_levels};

Window window_as_measured(const Measure& measure, const Placement& placement);
void blank_empty_bins(const std::vector<SelectedBin>& bins, RequestScores& scores);

// Each measure's bins, channels, units and window, as yet without scores.
std::vector<RequestScores> describe_scores(const Erpset& erpset, const Selected& selected,
                                           std::span<const Measure> measures,
                                           const CompiledPlan& plan);

// Measures one ERPset's waveforms, [bin][channel], into the description of each of the measures.
void fill_in_scores(const Executor& executor, const CompiledPlan& plan,
                    const lanes::Waveforms& waveforms, const std::vector<SelectedBin>& bins,
                    std::span<RequestScores> described, bool has_landmarks = true);

}  // namespace erpmeter::engine
