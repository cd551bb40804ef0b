#include "engine/run/executor.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <atomic>

#include "engine/run/machine.hpp"
#include "erpmeter/buffer.hpp"
#include "erpmeter/error.hpp"
#include "kernels/cpu/weight_coder.hpp"

namespace erpmeter::engine {
namespace {

// A multiple of every tile width, and some 100 µs of work: enough to repay a task.
constexpr std::size_t waveforms_per_grain = 512;
constexpr std::size_t series_per_grain = 4;

std::uint64_t new_mixture_id() {
  static std::atomic<std::uint64_t> next = 0;
  return next++;
}

}  // namespace

Executor::Executor(const Execution& execution, DeviceOpener open_device)
    : is_cancelled_(execution.is_cancelled),
      kernels_(choose_kernels(execution.backend)),
      gpu_(use_of_gpu(execution.backend), std::move(open_device), execution,
           choose_memory(execution.memory_bytes) / 4),
      memory_(choose_memory(execution.memory_bytes)),
      watch_(execution),
      threads_(choose_threads(execution.threads, memory_.bytes())),
      arena_(threads_) {
  if (threads_ > 1 && threads_ > tbb::info::default_concurrency()) {
    oversubscription_.emplace(tbb::global_control::max_allowed_parallelism, threads_);
  }
}

void Executor::checkpoint() const {
  watch_.look();
  if (is_cancelled_ && is_cancelled_()) throw Cancelled();
}

void Executor::for_each_piece(std::size_t count, std::size_t grain,
                              const std::function<void(std::size_t, std::size_t)>& work) const {
  if (count <= grain) return work(0, count);
  const auto work_on = [&](const tbb::blocked_range<std::size_t>& piece) {
    constexpr std::size_t grains_between_checks = 32;
    for (std::size_t first = piece.begin(); first < piece.end(); first += grains_between_checks) {
      checkpoint();
      work(first * grain,
           std::min(std::min(first + grains_between_checks, piece.end()) * grain, count));
    }
  };
  const tbb::blocked_range<std::size_t> grains(0, (count + grain - 1) / grain);
  threads_ == 1 ? work_on(grains) : within_limit([&] { tbb::parallel_for(grains, work_on); });
}

void Executor::undisturbed(const std::function<void()>& work) const {
  threads_ == 1 ? work() : within_limit([&] { tbb::this_task_arena::isolate(work); });
}

// Kernels never wait for other tasks, so a thread's scratch memory has one user at a time.
double* Executor::scratch_for(std::size_t rows) const {
  thread_local Buffer<double> scratch;
  const std::size_t size = rows * kernels_.width;
  if (scratch.size() < size) scratch = Buffer<double>(size);
  return scratch.data();
}

bool Executor::prefers_gpu(const lanes::Plan& plan, std::size_t waveforms) const {
  return gpu_.takes(repays_transfer(plan, waveforms));
}

bool Executor::measured_on_gpu(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                               const lanes::LeaveOneOut* pools,
                               const lanes::Results& results) const {
  return waveforms.places == nullptr && prefers_gpu(plan, waveforms.count) &&
         gpu_.try_to(
             [&](cuda::Backend& backend) { backend.measure(plan, waveforms, pools, results); });
}

void Executor::measure(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
                       const lanes::Results& results) const {
  const lanes::Plan view = plan.view();
  if (measured_on_gpu(view, waveforms, nullptr, results)) return;
  for_each_piece(waveforms.count, waveforms_per_grain, [&](std::size_t first, std::size_t end) {
    kernels_.measure(view, waveforms, first, end, results, scratch_for(view.layout.rows));
  });
}

void Executor::jackknife(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
                         const lanes::LeaveOneOut& pools, const lanes::Results& results) const {
  const lanes::Plan view = plan.view();
  if (measured_on_gpu(view, waveforms, &pools, results)) return;
  const std::size_t file_for_each_lane = pools.channels * pools.blocks_per_file * kernels_.width;
  const std::size_t grain = (waveforms_per_grain / file_for_each_lane + 1) * file_for_each_lane;
  for_each_piece(waveforms.count, grain, [&](std::size_t first, std::size_t end) {
    kernels_.jackknife(view, waveforms, pools, first, end, results,
                       scratch_for(cpu::jackknife_rows(view)));
  });
}

void Executor::filter(const lanes::Filter& filter, std::span<double* const> waveforms,
                      std::size_t samples) const {
  for_each_piece(waveforms.size(), waveforms_per_grain, [&](std::size_t first, std::size_t end) {
    kernels_.filter(filter, waveforms.data() + first, end - first, static_cast<int>(samples),
                    scratch_for(samples + std::size_t{2} * filter.padding));
  });
}

Executor::PreparedMixture Executor::prepare_mixture(const CompiledPlan& plan,
                                                    const lanes::Mixture& mixture,
                                                    std::uint64_t draws) const {
  const bool is_on_gpu = gpu_.takes(repays_transfer(plan.view(), mixture, draws));
  // A batch should be long enough to repay its tables, or to keep a whole GPU busy.
  const std::size_t scores_per_draw = plan.steps.size() * mixture.series * mixture.sides;
  const std::size_t multiples =
      is_on_gpu ? std::clamp<std::size_t>(
                      (1 << 21) / (mixture.inputs + scores_per_draw) / draw_multiple, 1, 8192)
                : std::clamp<std::size_t>((1 << 17) / scores_per_draw / draw_multiple, 4, 64);
  return {plan, mixture, new_mixture_id(), is_on_gpu, multiples * draw_multiple};
}

void Executor::resample(const PreparedMixture& prepared, const lanes::Draws& draws,
                        std::uint64_t first, std::size_t count,
                        const lanes::Results& results) const {
  const CompiledPlan& plan = prepared.plan;
  const lanes::Mixture& mixture = prepared.mixture;
  const auto on_gpu = [&](cuda::Backend& backend) {
    backend.resample(plan.view(), mixture, prepared.id, draws, first, count, results);
  };
  if (prepared.is_on_gpu && gpu_.try_to(on_gpu)) return;

  cpu::WeightCoder coder(draws.shuffle, static_cast<int>(count), mixture.inputs);
  std::vector<double> weights(mixture.inputs);
  for (int draw = 0; draw < static_cast<int>(count); ++draw) {
    lanes::draw_weights(draws, first + draw, {weights.data()});
    coder.set(draw, weights.data());
  }
  const cpu::CodedWeights coded = coder.finish();
  const lanes::Plan view = plan.view();
  // There may be more threads than batches.
  for_each_piece(mixture.series, series_per_grain, [&](std::size_t start, std::size_t end) {
    const lanes::Mixture part =
        mixture.part(static_cast<int>(start), static_cast<int>(end - start));
    const std::size_t before = start * mixture.sides * count;
    kernels_.resample(view, part, coded,
                      {results.values + before, results.statuses + before, nullptr, results.stride},
                      scratch_for(cpu::resampling_rows(view, mixture, count / kernels_.width)));
  });
}

Executor::PreparedPoints Executor::prepare_points(const lanes::PointTest& test,
                                                  const lanes::Mixture& mixture,
                                                  std::uint64_t draws, bool keeps_strips) const {
  return {test, mixture, new_mixture_id(),
          gpu_.takes(repays_transfer(test, mixture, draws, keeps_strips))};
}

void Executor::map_points(const PreparedPoints& prepared, const lanes::Draws& draws,
                          std::uint64_t first, std::size_t count,
                          const lanes::PointMaps& maps) const {
  const lanes::PointTest& test = prepared.test;
  const auto on_gpu = [&](cuda::Backend& backend) {
    backend.map_points(test, prepared.mixture, prepared.id, draws, first, count, maps);
  };
  if (prepared.is_on_gpu && maps.tallies == nullptr && gpu_.try_to(on_gpu)) return;

  const int inputs = prepared.mixture.inputs;
  std::vector coders(test.terms(),
                     cpu::WeightCoder(draws.shuffle, static_cast<int>(count), inputs));
  std::vector<double> drawn(inputs);
  std::vector<double> weights(inputs);
  for (int draw = 0; draw < static_cast<int>(count); ++draw) {
    lanes::draw_weights(draws, first + draw, {drawn.data()});
    for (int term = 0; term < test.terms(); ++term) {
      std::ranges::transform(drawn, weights.begin(),
                             [&](double weight) { return test.weight_in(term, weight); });
      coders[term].set(draw, weights.data());
    }
  }
  std::vector<cpu::CodedWeights> coded(coders.size());
  std::ranges::transform(coders, coded.begin(), &cpu::WeightCoder::finish);
  kernels_.map_points(test, prepared.mixture, coded.data(), maps,
                      scratch_for(cpu::point_doubles(count) / kernels_.width));
}

}  // namespace erpmeter::engine
