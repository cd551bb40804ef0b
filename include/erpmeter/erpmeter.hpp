// The whole public API.
#pragma once

#include "erpmeter/arrays.hpp"
#include "erpmeter/command.hpp"
#include "erpmeter/convert.hpp"
#include "erpmeter/epochs.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/error.hpp"
#include "erpmeter/execution.hpp"
#include "erpmeter/group.hpp"
#include "erpmeter/pack.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"
#include "erpmeter/simulation.hpp"
#include "erpmeter/study.hpp"
#include "erpmeter/transform.hpp"
