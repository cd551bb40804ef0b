// Which waveforms make each tile.
//
// A lane takes a run of consecutive waveforms, one in each tile. Memory then sees a long stream for
// each lane, and the CPU's own prefetcher helps. The last runs are shorter, so that no lane idles.
#pragma once

#include <cstddef>

namespace erpmeter::cpu {

// `Owner` gives the width, and keeps each instruction set's copy of this code apart.
template <class Owner>
class TileOrder {
 public:
  TileOrder(std::size_t first, std::size_t end, std::size_t longest_run)
      : start_(first), end_(end), run_(longest_run) {
    shorten_runs();
  }

  [[nodiscard]] bool is_done() const { return start_ >= end_; }
  [[nodiscard]] std::size_t run() const { return run_; }
  // It may lie beyond the end.
  [[nodiscard]] std::size_t waveform_of(int lane) const { return start_ + lane * run_ + step_; }

  [[nodiscard]] int lanes() const {
    int count = Owner::width;
    while (waveform_of(count - 1) >= end_) --count;
    return count;
  }

  // A waveform of a tile that is still some way off, from each lane in turn.
  [[nodiscard]] std::size_t upcoming() const {
    constexpr std::size_t lead = std::size_t{2} * Owner::width;
    const std::size_t later_runs = step_ + lead < run_ ? 0 : (Owner::width - 1) * run_;
    return waveform_of(static_cast<int>(step_ % Owner::width)) + lead + later_runs;
  }

  void advance() {
    if (++step_ < run_) return;
    step_ = 0;
    start_ += Owner::width * run_;
    shorten_runs();
  }

 private:
  void shorten_runs() {
    if (!is_done() && end_ - start_ < Owner::width * run_)
      run_ = (end_ - start_ + Owner::width - 1) / Owner::width;
  }

  std::size_t start_;
  std::size_t end_;
  std::size_t run_;
  std::size_t step_ = 0;
};

}  // namespace erpmeter::cpu
