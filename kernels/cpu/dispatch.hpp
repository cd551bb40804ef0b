#pragma once

#include <vector>

#include "kernels/cpu/kernels.hpp"

namespace erpmeter::cpu {

// The back ends that this CPU and operating system can run, slowest first.
const std::vector<const Kernels*>& supported_kernels();

}  // namespace erpmeter::cpu
