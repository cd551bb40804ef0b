#include "engine/run/machine.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "base/errors.hpp"
#include "base/os/limits.hpp"
#include "base/os/process.hpp"
#include "engine/run/ranks.hpp"
#include "kernels/cpu/dispatch.hpp"

namespace erpmeter::engine {
namespace {

constexpr int most_threads = 1024;
constexpr std::size_t least_memory = std::size_t{32} << 20;
constexpr std::size_t memory_per_thread = std::size_t{16} << 20;

// A fork takes along TBB's state, but not its threads, whose locks may then stay taken for ever.
std::atomic<std::int64_t> process_with_threads = 0;

bool has_lost_threads() {
  const std::int64_t owner = process_with_threads;
  return owner != 0 && owner != os::process_id();
}

void stop_threads() {
  tbb::task_scheduler_handle scheduler{tbb::attach{}};
  tbb::finalize(scheduler, std::nothrow);
}

int usable_cores() {
  static const int in_quota = os::cores_in_quota();
  return has_lost_threads() ? 1 : std::min(tbb::info::default_concurrency(), in_quota);
}

std::vector<std::string> cpu_backends() {
  std::vector<std::string> names;
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) names.emplace_back(kernels->name);
  return names;
}

}  // namespace

const cpu::Kernels& choose_kernels(std::string_view backend) {
  const std::string name = lower_ascii(backend);
  if (name == "auto" || name == "cuda") return *cpu::supported_kernels().back();
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) {
    if (name == kernels->name) return *kernels;
  }
  refuse_usage("back end \"{}\" is not available on this machine; choose from: auto, {}", backend,
               fmt::join(cpu_backends(), ", "));
}

Gpu::Use use_of_gpu(std::string_view backend) {
  if (lower_ascii(backend) == "cuda") return Gpu::Use::always;
  return lower_ascii(backend) == "auto" ? Gpu::Use::if_it_pays : Gpu::Use::never;
}

std::size_t choose_memory(std::size_t bytes) {
  if (bytes > 0 && bytes < least_memory)
    refuse_usage("memory of {} bytes is too little; give at least {}M", bytes, least_memory >> 20);
  if (bytes > 0) return bytes;
  static const std::size_t available = os::available_memory();
  const int sharers = ranks() == nullptr ? 1 : ranks()->count_on_this_machine();
  return std::max(available / 5 * 4 / sharers, least_memory);
}

void note_use_of_threads() {
  if (process_with_threads.exchange(os::process_id()) == 0) os::stop_threads_at_exit(stop_threads);
}

int choose_threads(int threads, std::size_t memory_bytes) {
  if (threads < 0 || threads > most_threads) {
    refuse_usage("threads {} is outside 1 to {}; leave it out to use every core", threads,
                 most_threads);
  }
  const std::size_t wanted = threads == 0 || has_lost_threads() ? usable_cores() : threads;
  return static_cast<int>(std::min(wanted, memory_bytes / memory_per_thread));
}

}  // namespace erpmeter::engine

namespace erpmeter {

std::size_t parse_memory(std::string_view size) {
  const std::string text = lower_ascii(trim(size));
  const std::size_t unit_start = std::min(text.find_first_of("kmgt"), text.size());
  const std::string unit = text.substr(unit_start);
  const double number = parse_number(trim(text.substr(0, unit_start))).value_or(0);
  const bool has_unit = unit.size() == 1 || (unit.size() == 2 && unit.ends_with("b")) ||
                        (unit.size() == 3 && unit.ends_with("ib"));
  const double bytes =
      has_unit
          ? std::ldexp(number, 10 * (1 + static_cast<int>(std::string_view("kmgt").find(unit[0]))))
          : 0;
  if (bytes < 1 || bytes > 0x1p62)
    refuse_usage("memory \"{}\" is not a size; write it with a unit, like 512M or 16G", size);
  return static_cast<std::size_t>(bytes);
}

Machine describe_machine() {
  Machine machine;
  machine.backends = engine::cpu_backends();
  machine.default_backend = machine.backends.back();
  try {
    machine.gpus = cuda::describe_devices();
    cuda::open_device();
    machine.backends.emplace_back("cuda");
  } catch (const cuda::DeviceError& error) {
    machine.why_no_cuda = error.what();
  }
  machine.threads = engine::usable_cores();
  machine.memory_bytes = engine::choose_memory(0);
  return machine;
}

std::string_view version() { return ERPMETER_VERSION; }

}  // namespace erpmeter
