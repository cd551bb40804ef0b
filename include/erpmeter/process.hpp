// For programs that include it by this path.
#pragma once

#include "erpmeter/detail/process.hpp"
#include "erpmeter/detail/system.hpp"
