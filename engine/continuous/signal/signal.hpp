// The samples of a recording on their way through a pipeline. A step that can work on any range by
// itself only wraps the loader, so that several steps pass over a block while it is in cache.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/data/recording.hpp"
#include "engine/run/executor.hpp"

namespace erpmeter::engine {

struct Signal {
  std::vector<Channel> channels;
  double rate_hz = 0;
  std::size_t samples = 0;
  FrameLoader load{};
  bool is_costly = false;  // loading computes much, and should not be done twice

  [[nodiscard]] Buffer<float> frames(std::size_t first, std::size_t count) const;
  // The same signal with other samples.
  [[nodiscard]] Signal with(FrameLoader other) const;
};

// A stretch without a jump in time. No filter reaches beyond one.
struct Segment {
  std::size_t first = 0;
  std::size_t count = 0;

  [[nodiscard]] std::size_t end() const { return first + count; }
};
using Segments = std::vector<Segment>;  // in order

// They cover all samples.
Segments segments_of(const std::vector<Event>& events, std::size_t samples);
Segments longer_than(std::size_t samples, Segments segments);
Segments all_but(const Segments& gaps, std::size_t samples);
std::size_t samples_in(const Segments& segments);

// Calls visit(index, part) for the part of each segment that lies in `range`.
template <class Visit>
void for_each_overlap(const Segments& segments, Segment range, Visit visit) {
  auto segment = std::ranges::upper_bound(segments, range.first, {}, &Segment::end);
  for (; segment != segments.end() && segment->first < range.end(); ++segment) {
    const std::size_t first = std::max(range.first, segment->first);
    visit(static_cast<std::size_t>(segment - segments.begin()),
          Segment{first, std::min(range.end(), segment->end()) - first});
  }
}

// The pieces in which work is shared out. They start anew in each segment, and never depend on the
// number of threads.
inline constexpr std::size_t block_frames = 1024;
Segments blocks_of(const Segments& segments);

// Room for a whole signal, which beyond the bound on memory is on disk.
class FrameStore {
 public:
  FrameStore(std::size_t samples, std::size_t channels);

  [[nodiscard]] float* at(std::size_t sample) { return frames_.data() + sample * channels_; }
  // Lets the system take those frames out of memory, if they are on disk.
  void put_away(Segment frames);

 private:
  std::size_t channels_;
  Buffer<float> frames_;
  bool is_on_disk_;
};

// Only those stretches, one after another.
Signal spliced(const Signal& signal, Segments stretches);

// A signal like `like`, with the samples of the store.
Signal signal_in(std::shared_ptr<FrameStore> store, const Signal& like);
// The signal itself, unless it is costly.
Signal cheap_to_load(const Executor& executor, const Signal& signal, const Segments& segments);

// For frames from sample `first` in which a kernel has met NaN or infinity. `what` is as in
// "cannot be filtered". Only channels that are `used` count, or all if that is empty.
[[noreturn]] void refuse_gap(const Signal& signal, std::size_t first, std::span<const float> frames,
                             std::string_view what, const std::vector<bool>& used = {});

}  // namespace erpmeter::engine
