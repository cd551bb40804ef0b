#include "engine/run/executor.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>

#include "engine/support/errors.hpp"
#include "erpmeter/buffer.hpp"
#include "kernels/cpu/dispatch.hpp"

namespace erpmeter::engine {
namespace {

constexpr int most_threads = 1024;
// A multiple of every tile width, and some 100 µs of work: enough to repay a task.
constexpr std::size_t waveforms_per_grain = 512;

const cpu::Kernels& choose_kernels(std::string_view backend) {
  const std::string name = folded(backend);
  if (name == "auto") return *cpu::supported_kernels().back();
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) {
    if (name == kernels->name) return *kernels;
  }
  refuse_usage("back end \"{}\" is not available on this machine; choose from: auto, {}", backend,
               fmt::join(describe_machine().backends, ", "));
}

int choose_threads(int threads) {
  if (threads < 0 || threads > most_threads) {
    refuse_usage("threads {} is outside 1 to {}; leave it out to use every core", threads,
                 most_threads);
  }
  return threads == 0 ? tbb::info::default_concurrency() : threads;
}

}  // namespace

Executor::Executor(const Execution& execution)
    : kernels_(choose_kernels(execution.backend)),
      threads_(choose_threads(execution.threads)),
      arena_(threads_) {
  if (threads_ > tbb::info::default_concurrency()) {
    oversubscription_.emplace(tbb::global_control::max_allowed_parallelism, threads_);
  }
}

void Executor::for_each_piece(std::size_t count, std::size_t grain,
                              const std::function<void(std::size_t, std::size_t)>& work) const {
  if (count <= grain) return work(0, count);
  within_limit([&] {
    const tbb::blocked_range<std::size_t> grains(0, (count + grain - 1) / grain);
    tbb::parallel_for(grains, [&](const tbb::blocked_range<std::size_t>& piece) {
      work(piece.begin() * grain, std::min(piece.end() * grain, count));
    });
  });
}

// Kernels never wait for other tasks, so a thread's scratch memory has one user at a time.
double* Executor::scratch_for(std::size_t rows) const {
  thread_local Buffer<double> scratch;
  const std::size_t size = rows * kernels_.width;
  if (scratch.size() < size) scratch = Buffer<double>(size);
  return scratch.data();
}

void Executor::measure(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
                       const lanes::Results& results) const {
  const lanes::Plan view = plan.view();
  for_each_piece(waveforms.count, waveforms_per_grain, [&](std::size_t first, std::size_t end) {
    kernels_.measure(view, waveforms, first, end, results, scratch_for(view.layout.rows));
  });
}

void Executor::jackknife(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
                         const lanes::LeaveOneOut& pools, const lanes::Results& results) const {
  const lanes::Plan view = plan.view();
  for_each_piece(waveforms.count, waveforms_per_grain, [&](std::size_t first, std::size_t end) {
    kernels_.jackknife(view, waveforms, pools, first, end, results, scratch_for(view.layout.rows));
  });
}

void Executor::resample(const CompiledPlan& plan, const lanes::Mixture& mixture,
                        const lanes::Draws& draws, std::uint64_t first, std::size_t count,
                        const lanes::Results& results) const {
  const std::size_t width = kernels_.width;
  const std::size_t tiles = count / width;
  const std::size_t kernel_rows = plan.layout.rows + mixture.padded_features;
  double* scratch = scratch_for(kernel_rows + tiles * mixture.inputs);
  double* weights = scratch + kernel_rows * width;
  for (std::size_t i = 0; i < count; ++i) {
    // The last tile can reach beyond the arrangements.
    const std::uint64_t draw =
        draws.arrangements == 0 ? first + i : (first + i) % draws.arrangements;
    lanes::draw_weights(draws, draw,
                        {weights + i / width * width * mixture.inputs + i % width, kernels_.width});
  }
  kernels_.resample(plan.view(), mixture, weights, tiles, results, scratch);
}

}  // namespace erpmeter::engine

namespace erpmeter {

Machine describe_machine() {
  Machine machine;
  for (const cpu::Kernels* kernels : cpu::supported_kernels())
    machine.backends.emplace_back(kernels->name);
  machine.default_backend = machine.backends.back();
  machine.threads = tbb::info::default_concurrency();
  return machine;
}

std::string_view version() { return ERPMETER_VERSION; }

}  // namespace erpmeter
