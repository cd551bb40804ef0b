// Fetches the next tile into cache while this one is measured.
#pragma once

#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

// A core has room for only a few dozen lines in flight, and stalls on a longer burst of prefetches.
// So a tile comes in portions, one at each pause in the work. They go across the waveforms, a cache
// line of each, which keeps the hardware prefetcher busy on all of them.
template <class Source>
class Lookahead {
 public:
  explicit Lookahead(const lanes::Plan& plan) : loads_(plan.loads) {
    for (int i = 0; i < plan.load_count; ++i)
      lines_ += loads_[i].last / line - loads_[i].first / line + 1;
  }

  void aim_at(const Source& source) {
    source_ = source;
    load_ = loads_;
    next_ = 0;
    lines_left_ = lines_;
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
  static constexpr int line = 64 / sizeof(*Source::first);

  void fetch_line() {
    if (next_ > load_->last) ++load_;
    if (next_ + line <= load_->first || next_ > load_->last) next_ = load_->first / line * line;
    for (int lane = 0; lane < source_.count; ++lane) {
      __builtin_prefetch(source_.first + lane * source_.stride + next_, 0, 2);
    }
    next_ += line;
    --lines_left_;
  }

  const lanes::Range* loads_;
  int lines_ = 0;
  int pauses_ = 0;

  Source source_{};
  const lanes::Range* load_ = nullptr;
  int next_ = 0;
  int lines_left_ = 0;
  int pauses_left_ = 0;
};

}  // namespace erpmeter::cpu
