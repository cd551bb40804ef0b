// Fetches the next tile into cache while this one is measured.
//
// A core has room for only a few dozen lines in flight, and stalls on a longer burst of prefetches.
// So each unit of a tile's work fetches a line or two, from a list that is stretched to last as
// long as the first tile's work did. The list takes a line of each lane in turn.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/lanes/plan.hpp"

namespace erpmeter::cpu {

// `Owner` only keeps each instruction set's copy of this code apart.
template <class Owner>
class Lookahead {
 public:
  void aim_at(const void* tile) {
    tile_ = static_cast<const char*>(tile);
    work_ = 0;
  }

  void fetch_for(int work) {
    const std::int32_t* offsets = offsets_ + work_ % capacity;
    const int lines = work * lines_per_work;
    work_ += lines;
    // Into L1: on Zen 5, fetching only into L2 takes a third longer.
    for (int i = 0; i < lines; ++i) __builtin_prefetch(tile_ + offsets[i]);
  }

  // Call it after a tile. The list suits tiles whose lanes lie as far apart as these waveforms do.
  template <class Sample>
  void spread_over_work(const lanes::Plan& plan, const Sample* const* waveforms) {
    constexpr std::size_t sample_bytes = sizeof(Sample);
    const lanes::Range whole{0, plan.samples - 1};
    const auto lines_of = [=](lanes::Range range) {
      return static_cast<int>(((range.last - range.first) * sample_bytes + 2 * line_bytes - 1) /
                              line_bytes);
    };
    int lines = 0;
    for (int i = 0; i < plan.load_count; ++i) lines += lines_of(plan.loads[i]);
    // The CPU fetches short gaps by itself, at a time when that holds up the tile's own loads.
    const bool is_whole = 2 * lines > lines_of(whole);
    if (is_whole) lines = lines_of(whole);
    const int entries = work_ < capacity ? static_cast<int>(work_) : capacity;
    const double entries_per_line = 1.0 * entries / (lines * Owner::width);
    int entry = 0;
    double due = 0;
    for (int i = 0; i < (is_whole ? 1 : plan.load_count); ++i) {
      const lanes::Range range = is_whole ? whole : plan.loads[i];
      const std::size_t last = range.last * sample_bytes;
      for (int line = 0; line < lines_of(range); ++line) {
        const std::size_t offset = range.first * sample_bytes + line * line_bytes;
        for (int lane = 0; lane < Owner::width; ++lane) {
          const std::size_t start = (waveforms[lane] - waveforms[0]) * sample_bytes;
          for (due += entries_per_line; entry < due; ++entry)
            offsets_[entry] = static_cast<std::int32_t>(start + (offset < last ? offset : last));
        }
      }
    }
  }

 private:
  static constexpr std::size_t line_bytes = 64;
  // Longer work goes round again.
  static constexpr int capacity = 2048;
  // A wider tile has more lines to fetch, but no more units of work.
  static constexpr int lines_per_work = (Owner::width + 7) / 8;
  static constexpr int most_work_at_once = 16;

  const char* tile_ = nullptr;
  unsigned work_ = 0;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array would be shared by all instruction sets
  std::int32_t offsets_[capacity + most_work_at_once * lines_per_work]{};
};

}  // namespace erpmeter::cpu
