// The whole public API. Each function's contract stands above it, and these hold for all:
//
// - A request that is wrong whatever the data throws UsageError. A file that cannot be read or
//   written, or data that does not fit the request, throws DataError. A cancelled run throws
//   Cancelled.
// - A function that writes files replaces all of them or, if it throws, none; only process_files()
//   keeps those of the people who are done. No output may replace an input, unless
//   Inputs::overwrite allows it.
// - A score that cannot be had is NaN with a Status. That is no error, unless Execution::strict or
//   IfNoPeak::error makes it one.
// - Any number of threads may call any function at once. Arguments are needed only until it
//   returns.
// - Text is UTF-8, times are in ms, and bins and channels count from 1, unless a comment says
//   otherwise.
#pragma once

#include "erpmeter/arrays.hpp"
#include "erpmeter/command.hpp"
#include "erpmeter/convert.hpp"
#include "erpmeter/epochs.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/error.hpp"
#include "erpmeter/execution.hpp"
#include "erpmeter/figure.hpp"
#include "erpmeter/group.hpp"
#include "erpmeter/pack.hpp"
#include "erpmeter/pipeline.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/scores.hpp"
#include "erpmeter/simulation.hpp"
#include "erpmeter/study.hpp"
#include "erpmeter/transform.hpp"
