// Fetches the next tile into cache while this one is measured.
#pragma once

#include <cstddef>

#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

template <class Owner>
class Lookahead {
 public:
  Lookahead() = default;
  Lookahead(const lanes::Plan& plan, std::size_t sample_bytes, std::size_t stride)
      : stride_bytes_(stride * sample_bytes) {
    (void)plan;
  }

  void aim_at(const void* first_waveform, int waveforms) {
    next_ = static_cast<const char*>(first_waveform);
    const std::size_t bytes = waveforms * stride_bytes_;
    if (work_ > 0) {
      repeats_ = (bytes / 64 + work_ - 1) / work_;
      step_ = repeats_ ? bytes / (work_ * repeats_) + 1 : 0;
    }
    work_ = 0;
  }

  void fetch_for(int work) {
    work_ += work;
    const char* next = next_;
    const std::size_t step = step_;
    for (int r = repeats_; r > 0; --r) {
      for (int i = 0; i < work; ++i, next += step) __builtin_prefetch(next, 0, 0);
    }
    next_ = next;
  }

 private:
  std::size_t stride_bytes_ = 0;
  const char* next_ = nullptr;
  std::size_t step_ = 0;
  int repeats_ = 0;
  int work_ = 0;
};

}  // namespace erpmeter::cpu
