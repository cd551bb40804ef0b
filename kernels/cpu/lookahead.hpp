// Fetches the next tile into cache while this one is measured.
#pragma once

#include <cstddef>

#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

// A core has room for only a few dozen lines in flight, and stalls on a longer burst of prefetches.
// So a tile comes in portions, one at each pause in the work. They go across the waveforms, a cache
// line of each, which keeps the hardware prefetcher busy on all of them.
// `Owner` only keeps each instruction set's copy of this code apart.
template <class Owner>
class Lookahead {
 public:
  Lookahead(const lanes::Plan& plan, std::size_t sample_bytes, std::size_t stride)
      : whole_{0, plan.samples - 1},
        loads_(plan.loads),
        sample_bytes_(sample_bytes),
        stride_bytes_(stride * sample_bytes) {
    for (int i = 0; i < plan.load_count; ++i)
      lines_ += line_of(loads_[i].last) - line_of(loads_[i].first) + 1;
    // The hardware fetches short gaps by itself, at a time when that holds up the tile's own loads.
    if (2 * lines_ <= line_of(whole_.last)) return;
    loads_ = &whole_;
    lines_ = line_of(whole_.last) + 1;
  }
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;

  void aim_at(const void* first_waveform, int waveforms) {
    first_ = static_cast<const char*>(first_waveform);
    waveforms_ = waveforms;
    load_ = loads_;
    lines_left_ = lines_;
    if (lines_ > 0) next_ = line_of(load_->first);
    // Every tile pauses as often as the one before.
    pauses_left_ = pauses_;
    pauses_ = 0;
  }

  void fetch_portion() {
    ++pauses_;
    if (pauses_left_ == 0) return;
    for (int lines = (lines_left_ + pauses_left_ - 1) / pauses_left_; lines > 0; --lines)
      fetch_line();
    --pauses_left_;
  }

 private:
  static constexpr std::size_t line_bytes = 64;

  [[nodiscard]] int line_of(int sample) const {
    return static_cast<int>(sample * sample_bytes_ / line_bytes);
  }

  void fetch_line() {
    if (next_ > line_of(load_->last)) next_ = line_of((++load_)->first);
    for (int i = 0; i < waveforms_; ++i)
      __builtin_prefetch(first_ + i * stride_bytes_ + next_ * line_bytes, 0, 2);
    ++next_;
    --lines_left_;
  }

  lanes::Range whole_;
  const lanes::Range* loads_;
  std::size_t sample_bytes_;
  std::size_t stride_bytes_;
  int lines_ = 0;
  int pauses_ = 0;

  const char* first_ = nullptr;
  int waveforms_ = 0;
  const lanes::Range* load_ = nullptr;
  int next_ = 0;
  int lines_left_ = 0;
  int pauses_left_ = 0;
};

}  // namespace erpmeter::cpu
