// The GPU back end: it cuts work into chunks that fit the device, and overlaps copying with
// computing.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "kernels/cuda/pipeline.hpp"

namespace erpmeter::cuda {

// For one thread at a time. After a DeviceError it is fit only to be destroyed.
class Backend {
 public:
  // Chunks pass through pinned memory on the host, which always has room for one block of threads.
  explicit Backend(std::unique_ptr<Device> device, std::size_t most_pinned_bytes = SIZE_MAX);

  // With `pools`, measures the leave-one-out averages.
  void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms,
               const lanes::LeaveOneOut* pools, const lanes::Results& results);

  // Results are [measure][series][side][draw]. Calls with the same `mixture_id` must pass the same
  // mixture, which is then uploaded only once if it fits.
  void resample(const lanes::Plan& plan, const lanes::Mixture& mixture, std::uint64_t mixture_id,
                const lanes::Draws& draws, std::uint64_t first_draw, std::size_t count,
                const lanes::Results& results);

  // The same holds for its mixture. It fills the maps as the CPU does, but keeps every strip.
  void map_points(const lanes::PointTest& test, const lanes::Mixture& mixture,
                  std::uint64_t mixture_id, const lanes::Draws& draws, std::uint64_t first_draw,
                  std::size_t count, const lanes::PointMaps& maps);

 private:
  // What a chunk needs for each block of threads.
  struct Needs {
    std::size_t input_bytes = 0;
    std::size_t scratch_bytes = 0;
    std::size_t result_bytes = 0;
    bool operator==(const Needs&) const = default;
  };

  lanes::Plan upload_plan(const lanes::Plan& plan);
  lanes::LeaveOneOut upload_pools(const lanes::Plan& plan, const lanes::LeaveOneOut& pools,
                                  std::size_t waveforms, std::size_t columns);
  lanes::Mixture upload_series(const lanes::Mixture& mixture, std::uint64_t mixture_id, int first,
                               int count);
  std::size_t blocks_per_chunk(const Needs& needs);

  // Some series, which are on the device, in some draws, whose weights are on their way.
  struct Chunk {
    Slot& slot;
    lanes::Mixture mixture;
    std::size_t first_series;
    std::size_t first;  // among the draws that were asked for
    std::size_t draws;
    double* weights;
  };
  // `needs` are beyond the weights.
  void for_each_chunk(const lanes::Mixture& mixture, std::uint64_t mixture_id, lanes::Draws draws,
                      std::uint64_t first_draw, std::size_t count, Needs needs,
                      const std::function<void(const Chunk&)>& launch);

  // The slot whose turn it is, once it has delivered its last chunk.
  Slot& next_slot();
  void finish_all();

  std::unique_ptr<Device> device_;
  std::size_t share_bytes_;         // for each slot, and for what they share
  std::size_t pinned_share_bytes_;  // for each slot
  std::array<Slot, stream_count> slots_;
  int turn_ = 0;
  Needs last_needs_;

  Store averages_;
  Store steps_;
  Store reals_;
  Store indices_;
  Store columns_;
  Store pool_of_block_;
  Store scales_;
  Store strata_;
  Store offsets_;
  Store inputs_;  // totals or features

  struct ResidentSeries {
    std::uint64_t mixture_id;
    int first;
    lanes::Mixture mixture;
  };
  std::optional<ResidentSeries> resident_;
};

}  // namespace erpmeter::cuda
