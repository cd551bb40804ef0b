// A GPU on the host, as awkward as the Device contract allows. It runs the real kernel bodies over
// the real grid. Each allocation is exact, for AddressSanitizer, and full of NaN. Queued work waits
// until its own stream is waited for, so a missing wait reads stale data.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <map>

#include "kernels/cuda/device.hpp"

namespace erpmeter::testing {

// Outlives the device, for a test to set and inspect.
struct DeviceLog {
  std::size_t capacity = std::size_t{1} << 30;
  int failing_call = -1;

  int calls = 0;
  std::size_t bytes_in_use = 0;
  std::size_t uploaded_bytes = 0;
  std::size_t pageable_uploaded_bytes = 0;
  std::size_t largest_pinned_bytes = 0;
  int launches = 0;
  bool has_overlapped_streams = false;
};

class ModelDevice final : public cuda::Device {
 public:
  explicit ModelDevice(DeviceLog& log) : log_(log) {}

  [[nodiscard]] std::size_t free_bytes() const override {
    return log_.capacity - log_.bytes_in_use;
  }

  cuda::Memory allocate(std::size_t bytes) override {
    if (bytes > free_bytes()) throw cuda::DeviceError("out of memory");
    return reserve(bytes, false);
  }
  cuda::Memory allocate_pinned(std::size_t bytes) override { return reserve(bytes, true); }

  void upload(int stream, void* device, const void* host, std::size_t bytes) override {
    EXPECT_TRUE(is_in(device, false));
    log_.uploaded_bytes += bytes;
    if (!is_in(host, true)) log_.pageable_uploaded_bytes += bytes;
    enqueue(stream, [=] { std::memcpy(device, host, bytes); });
  }

  void download(int stream, void* host, const void* device, std::size_t bytes) override {
    EXPECT_TRUE(is_in(device, false) && is_in(host, true));
    enqueue(stream, [=] { std::memcpy(host, device, bytes); });
  }

  void launch(int stream, const cuda::Kernel& kernel) override {
    ++log_.launches;
    std::visit([this](const auto& body) { expect_on_device(body); }, kernel);
    enqueue(stream, [kernel] { std::visit([](const auto& body) { run_grid(body); }, kernel); });
  }

  void wait(int stream) override {
    count_call();
    for (const auto& work : std::exchange(queues_.at(stream), {})) work();
  }

 private:
  struct Block {
    std::ptrdiff_t index;
    double* shared;

    // Threads have no order, so none may rely on an earlier one of the same phase.
    template <class Work>
    void for_each_thread(Work work) const {
      for (int i = 0; i < cuda::block_threads; ++i) work((i * 37 + 5) % cuda::block_threads);
    }
  };

  struct Allocation {
    std::size_t bytes;
    bool is_pinned;
  };

  template <class Body>
  static void run_grid(const Body& body) {
    EXPECT_GT(body.blocks(), 0);
    for (std::ptrdiff_t index = body.blocks(); index-- > 0;) {
      std::vector<double> shared(cuda::staging_doubles, lanes::not_a_number);
      body.run(Block{index, shared.data()});
    }
  }

  // On a GPU, following a pointer to the host's memory is a fault.
  void expect_on_device(std::initializer_list<const void*> pointers) const {
    for (const void* pointer : pointers) EXPECT_TRUE(pointer == nullptr || is_in(pointer, false));
  }
  void expect_on_device(const lanes::Plan& plan, const lanes::Results& results) const {
    expect_on_device({plan.loads, plan.averages, plan.steps, plan.reals, plan.indices,
                      results.values, results.statuses, results.landmarks});
  }
  void expect_on_device(const cuda::MeasureKernel& k) const {
    expect_on_device(k.plan, k.results);
    expect_on_device({k.packed, k.sample_of_column, k.pools.pool_of_block, k.pools.totals,
                      k.pools.scales, k.scratch});
  }
  void expect_on_device(const cuda::WeightKernel& k) const { expect_on_device({k.weights}); }
  void expect_on_device(const cuda::ResampleKernel& k) const {
    expect_on_device(k.plan, k.results);
    expect_on_device({k.mixture.features, k.mixture.offsets, k.weights, k.scratch});
  }
  void expect_on_device(const cuda::PointKernel& k) const {
    expect_on_device({k.mixture.features, k.weights, k.results});
  }

  [[nodiscard]] bool is_in(const void* pointer, bool pinned) const {
    return std::ranges::any_of(allocations_, [&](const auto& entry) {
      const auto offset =
          reinterpret_cast<std::uintptr_t>(pointer) - reinterpret_cast<std::uintptr_t>(entry.first);
      return offset < entry.second.bytes && entry.second.is_pinned == pinned;
    });
  }

  void count_call() {
    if (log_.calls++ == log_.failing_call) throw cuda::DeviceError("a planned failure");
  }

  void enqueue(int stream, std::function<void()> work) {
    count_call();
    queues_.at(stream).push_back(std::move(work));
    if (!queues_[0].empty() && !queues_[1].empty()) log_.has_overlapped_streams = true;
  }

  cuda::Memory reserve(std::size_t bytes, bool is_pinned) {
    count_call();
    void* memory = std::memset(std::malloc(bytes), 0xFF, bytes);
    allocations_[memory] = {bytes, is_pinned};
    if (is_pinned) log_.largest_pinned_bytes = std::max(log_.largest_pinned_bytes, bytes);
    log_.bytes_in_use += is_pinned ? 0 : bytes;
    return {memory, [this, bytes, is_pinned](void* released) {
              log_.bytes_in_use -= is_pinned ? 0 : bytes;
              allocations_.erase(released);
              std::free(released);
            }};
  }

  DeviceLog& log_;
  std::map<const void*, Allocation> allocations_;
  std::array<std::vector<std::function<void()>>, cuda::stream_count> queues_;
};

}  // namespace erpmeter::testing
