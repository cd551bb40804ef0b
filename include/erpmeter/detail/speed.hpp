// What `erpmeter bench` calls. It is not part of the API.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "erpmeter/execution.hpp"

namespace erpmeter::detail {

// An empty list means all workloads; all back ends; and one thread and all.
struct SpeedTest {
  std::vector<std::string> workloads;
  std::vector<std::string> backends;
  std::vector<int> threads;
  double scale = 1;  // of the files and draws
};

struct Timing {
  std::string workload;
  std::string backend;
  int threads = 0;
  std::size_t waveforms = 0;
  double seconds = 0;
  double read_bytes_per_second = 0;  // of a plain read on as many threads
  double bandwidth_share = 0;        // NaN for a workload whose input is not one pass over memory
};

void time_workloads(const SpeedTest& test, const std::function<void(const Timing&)>& report);

}  // namespace erpmeter::detail
