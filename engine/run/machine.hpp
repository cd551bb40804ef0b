// What this machine offers, and what a run takes of it.
#pragma once

#include <cstddef>
#include <string_view>

#include "engine/run/gpu.hpp"
#include "kernels/cpu/kernels.hpp"

namespace erpmeter::engine {

// Each takes a setting of an Execution, and refuses one that cannot be had.
const cpu::Kernels& choose_kernels(std::string_view backend);
Gpu::Use use_of_gpu(std::string_view backend);
std::size_t choose_memory(std::size_t bytes);
int choose_threads(int threads, std::size_t memory_bytes);

// A process that is forked from one that has used threads gets only one, and must not call TBB.
void note_use_of_threads();

}  // namespace erpmeter::engine
