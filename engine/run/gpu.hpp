// When work goes to the GPU, and what happens when that fails.
#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "base/caller.hpp"
#include "kernels/cuda/backend.hpp"

namespace erpmeter::engine {

using DeviceOpener = std::function<std::unique_ptr<cuda::Device>()>;

// Rough costs, for the choice alone. They assume eight cores whatever the thread count, so that
// the choice, and with it the rounding of weighted sums, does not depend on that.
bool repays_transfer(const lanes::Plan& plan, std::size_t waveforms);
bool repays_transfer(const lanes::Plan& plan, const lanes::Mixture& mixture, std::uint64_t draws);
bool repays_transfer(const lanes::PointTest& test, const lanes::Mixture& mixture,
                     std::uint64_t draws, bool keeps_strips);

class Gpu {
 public:
  enum class Use : std::uint8_t { never, if_it_pays, always };

  // With `always`, refuses at once if there is no usable device.
  Gpu(Use use, DeviceOpener open, const Execution& execution, std::size_t most_pinned_bytes);

  // Opens the device if it is wanted: until then, a run pays nothing for it.
  bool takes(bool would_pay);

  // False if the device failed, now or before, and the CPU must do the work. Threads take turns.
  bool try_to(const std::function<void(cuda::Backend&)>& work);

 private:
  Use use_;
  DeviceOpener open_;
  Execution execution_;
  std::size_t most_pinned_bytes_;
  std::mutex mutex_;
  bool has_looked_ = false;
  std::string failure_;
  std::unique_ptr<cuda::Backend> backend_;
};

}  // namespace erpmeter::engine
