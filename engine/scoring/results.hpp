// Scores as the kernels write them.
#pragma once

#include <cstdint>

#include "engine/plan/compiled_plan.hpp"
#include "erpmeter/scores.hpp"
#include "kernels/lanes/batch.hpp"

namespace erpmeter::engine {

Scores room_for_scores(const CompiledPlan& plan, std::size_t waveforms);
lanes::Results results_in(Scores& scores);

// Kernels write statuses as bytes.
std::uint8_t* as_bytes(Status* statuses);

}  // namespace erpmeter::engine
