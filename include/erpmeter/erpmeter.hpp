// The whole public API.
#pragma once

#include "erpmeter/erpset.hpp"
#include "erpmeter/error.hpp"
#include "erpmeter/execution.hpp"
#include "erpmeter/group.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"
#include "erpmeter/simulation.hpp"
#include "erpmeter/study.hpp"
