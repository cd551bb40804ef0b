#include "engine/run/gpu.hpp"

#include "base/errors.hpp"

namespace erpmeter::engine {
namespace {

// The CPU figures are from the spline and permute benchmarks. The device figures are guesses.
constexpr double cores = 8;
constexpr double seconds_per_point = 1.5e-9;
constexpr double seconds_per_product = 0.05e-9;
constexpr double start_up_seconds = 0.5;
constexpr double seconds_per_byte = 1 / 4e9;  // packed by one thread, then copied
constexpr double margin = 2;

double points_of(const lanes::Plan& plan) {
  double points = 0;
  for (int i = 0; i < plan.step_count; ++i)
    points += plan.steps[i].builds_trace ? plan.steps[i].trace.length : 0;
  return points;
}

bool pays(double core_seconds, double bytes) {
  return core_seconds / cores > start_up_seconds + margin * bytes * seconds_per_byte;
}

}  // namespace

bool repays_transfer(const lanes::Plan& plan, std::size_t waveforms) {
  double doubles = plan.step_count;
  for (int i = 0; i < plan.load_count; ++i) doubles += plan.loads[i].last - plan.loads[i].first + 1;
  const auto count = static_cast<double>(waveforms);
  return pays(count * points_of(plan) * seconds_per_point, count * doubles * sizeof(double));
}

bool repays_transfer(const lanes::Plan& plan, const lanes::Mixture& mixture, std::uint64_t draws) {
  const double products = 1.0 * mixture.inputs * mixture.padded_features;
  const double sums = static_cast<double>(draws) * mixture.series;
  return pays(
      sums * (products * seconds_per_product + mixture.sides * points_of(plan) * seconds_per_point),
      (mixture.series * products + sums * mixture.sides * plan.step_count) * sizeof(double));
}

bool repays_transfer(const lanes::PointTest& test, const lanes::Mixture& mixture,
                     std::uint64_t draws, bool keeps_strips) {
  const double channels = static_cast<double>(draws) * mixture.series;
  const double features = 1.0 * mixture.series * mixture.inputs * mixture.padded_features;
  return pays(channels * test.padded_samples * test.terms() * mixture.inputs * seconds_per_product,
              (features + channels * (keeps_strips ? test.padded_samples : 1)) * sizeof(double));
}

Gpu::Gpu(Use use, DeviceOpener open, const Execution& execution, std::size_t most_pinned_bytes)
    : use_(use),
      open_(std::move(open)),
      execution_(execution),
      most_pinned_bytes_(most_pinned_bytes) {
  if (use_ != Use::always) return;
  try {
    backend_ = std::make_unique<cuda::Backend>(open_(), most_pinned_bytes_);
    has_looked_ = true;
  } catch (const cuda::DeviceError& error) {
    refuse_usage("back end \"cuda\" is not available: {}; use --backend auto", error.what());
  }
}

bool Gpu::takes(bool would_pay) {
  if (use_ == Use::always) return true;
  if (use_ == Use::never || !would_pay) return false;
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(has_looked_, true)) {
    try {
      backend_ = std::make_unique<cuda::Backend>(open_(), most_pinned_bytes_);
    } catch (const cuda::DeviceError&) {
      // Most machines have no GPU, and that is nothing to warn of.
      return false;
    }
  }
  return backend_ != nullptr;
}

bool Gpu::try_to(const std::function<void(cuda::Backend&)>& work) {
  const std::scoped_lock lock(mutex_);
  if (backend_) {
    try {
      work(*backend_);
      return true;
    } catch (const cuda::DeviceError& error) {
      backend_.reset();
      failure_ = error.what();
      if (use_ != Use::always)
        Caller(execution_)
            .warn(fmt::format("the GPU failed ({}), so the CPU does the rest", failure_));
    }
  }
  // Not a DataError, which --keep-going would blame on the file.
  if (use_ == Use::always)
    throw Error(fmt::format("the GPU failed ({}); use --backend auto, which falls back to the CPU",
                            failure_));
  return false;
}

}  // namespace erpmeter::engine
