// How work is run. No setting here changes a measured value, but for the rounding of resampled
// averages on a GPU.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter {

// Every function that does much work takes one. The default uses all cores, and tells nobody of
// warnings.
struct Execution {
  std::string backend = "auto";  // or one of Machine::backends
  int threads = 0;               // 0 for every core that the process may use
  bool strict = false;           // a NaN score is an error

  // Callbacks run one at a time, but on any thread. An exception from one ends the run.
  std::function<void(std::string_view message)> on_warning{};
  std::function<void(std::size_t done, std::size_t total)> on_progress{};
  // Asked often, and from any number of threads. If it says yes, the run throws Cancelled.
  std::function<bool()> is_cancelled{};

  // Beyond this, waveforms and scores go to temporary files. 0 for Machine::memory_bytes.
  std::size_t memory_bytes = 0;

  // Where relative paths start, if not in the current folder. Tables and messages give them as they
  // are.
  std::filesystem::path folder{};

  // Called, perhaps more than once and from any thread, for a file that the run is going to
  // replace, add to or remove. It forbids that by throwing.
  std::function<void(const std::filesystem::path& path)> before_replacing{};
};

// The bytes in a size such as "512M" or "16G". The units are powers of 1024, and a size without one
// throws UsageError.
std::size_t parse_memory(std::string_view size);

// What describe_machine() returns.
struct Machine {
  std::vector<std::string> backends;
  std::string default_backend;  // on the CPU
  int threads = 0;              // the cores that the process may use
  std::vector<std::string> gpus;
  std::string why_no_cuda;       // empty if it is among the back ends
  std::size_t memory_bytes = 0;  // four fifths of what the process may use
};

// What this process can use. It opens the GPU, if there is one, to find out whether that works.
Machine describe_machine();

// erpmeter's version, such as "0.1.0". The text lasts as long as the program.
std::string_view version();

}  // namespace erpmeter
