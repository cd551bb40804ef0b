// Chooses the back end, and shares work among threads.
#pragma once

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>

#include "base/os/memory.hpp"
#include "engine/plan/compiled_plan.hpp"
#include "engine/run/gpu.hpp"
#include "engine/run/machine.hpp"
#include "engine/run/memory_watch.hpp"
#include "erpmeter/execution.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/lanes/batch.hpp"
#include "kernels/lanes/draws.hpp"

namespace erpmeter::engine {

class Executor {
 public:
  explicit Executor(const Execution& execution, DeviceOpener open_device = cuda::open_device);

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] std::size_t memory_bytes() const { return memory_.bytes(); }
  // Work that cuts across the files of a study takes them in stretches, so that a study on disk is
  // still read once and in order. An item is this many doubles.
  [[nodiscard]] std::size_t items_per_stretch(std::size_t doubles) const {
    return std::max<std::size_t>(memory_bytes() / 8 / (doubles * sizeof(double)), 1);
  }

  // Throws if the caller has cancelled the run, and warns if it has outgrown its memory.
  void checkpoint() const;

  // Runs `work` so that any TBB algorithm in it keeps to the thread count. With one thread there is
  // no need for TBB, which may be unusable.
  template <class Work>
  void within_limit(Work work) const {
    note_use_of_threads();
    arena_.execute(work);
  }

  // Calls work(first, end) on pieces of 0..count, each a multiple of `grain` but for the last.
  void for_each_piece(std::size_t count, std::size_t grain,
                      const std::function<void(std::size_t, std::size_t)>& work) const;

  // Whether the GPU would take that many. It cannot take waveforms that are given by their places.
  [[nodiscard]] bool prefers_gpu(const lanes::Plan& plan, std::size_t waveforms) const;

  void measure(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
               const lanes::Results& results) const;

  void jackknife(const CompiledPlan& plan, const lanes::Waveforms& waveforms,
                 const lanes::LeaveOneOut& pools, const lanes::Results& results) const;

  // In place, and always on the CPU.
  void filter(const lanes::Filter& filter, std::span<double* const> waveforms,
              std::size_t samples) const;

  // For signals, whose steps share out their own work. The kernels run on the calling thread.
  [[nodiscard]] const cpu::FrameKernels& frame_kernels() const { return kernels_.frames; }
  [[nodiscard]] std::size_t lane_width() const { return kernels_.width; }

  // Runs `work` so that a thread that waits in it takes up nothing else, such as another person.
  void undisturbed(const std::function<void()>& work) const;

  // One mixture's draws, and where they are computed.
  struct PreparedMixture {
    const CompiledPlan& plan;
    lanes::Mixture mixture;
    std::uint64_t id;
    bool is_on_gpu;
    std::size_t draws_per_batch;
  };
  [[nodiscard]] PreparedMixture prepare_mixture(const CompiledPlan& plan,
                                                const lanes::Mixture& mixture,
                                                std::uint64_t draws) const;

  // Measures `count` draws from number `first`, without landmarks. The count is a
  // multiple of draw_multiple, and the results are [measure][series][side][draw].
  static constexpr std::size_t draw_multiple = 16;
  void resample(const PreparedMixture& prepared, const lanes::Draws& draws, std::uint64_t first,
                std::size_t count, const lanes::Results& results) const;

  // The same for the statistics of a point-wise test, whose mixture has a series for each channel.
  struct PreparedPoints {
    lanes::PointTest test;
    lanes::Mixture mixture;
    std::uint64_t id;
    bool is_on_gpu;
  };
  [[nodiscard]] PreparedPoints prepare_points(const lanes::PointTest& test,
                                              const lanes::Mixture& mixture, std::uint64_t draws,
                                              bool keeps_strips) const;
  // On the calling thread.
  void map_points(const PreparedPoints& prepared, const lanes::Draws& draws, std::uint64_t first,
                  std::size_t count, const lanes::PointMaps& maps) const;

 private:
  [[nodiscard]] double* scratch_for(std::size_t rows) const;
  [[nodiscard]] bool measured_on_gpu(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
                                     const lanes::LeaveOneOut* pools,
                                     const lanes::Results& results) const;

  std::function<bool()> is_cancelled_;
  const cpu::Kernels& kernels_;
  mutable Gpu gpu_;
  os::MemoryBound memory_;
  mutable MemoryWatch watch_;
  int threads_;
  std::optional<tbb::global_control> oversubscription_;
  mutable tbb::task_arena arena_;
};

}  // namespace erpmeter::engine
