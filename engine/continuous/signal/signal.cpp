#include "engine/continuous/signal/signal.hpp"

#include <cmath>
#include <set>

#include "base/errors.hpp"
#include "base/os/memory.hpp"

namespace erpmeter::engine {

Buffer<float> Signal::frames(std::size_t first, std::size_t count) const {
  Buffer<float> loaded(count * channels.size());
  load(first, count, loaded.data());
  return loaded;
}

Signal Signal::with(FrameLoader other) const {
  return {channels, rate_hz, samples, std::move(other), is_costly};
}

Segments segments_of(const std::vector<Event>& events, std::size_t samples) {
  std::set<std::size_t> ends{samples};
  for (const Event& event : events) {
    const double start = std::ceil(event.latency) - 1;
    if (event.is_boundary() && start > 0 && start < static_cast<double>(samples))
      ends.insert(static_cast<std::size_t>(start));
  }
  Segments segments;
  std::size_t first = 0;
  for (const std::size_t end : ends) segments.push_back({first, end - std::exchange(first, end)});
  return segments;
}

Segments longer_than(std::size_t samples, Segments segments) {
  std::erase_if(segments, [&](Segment segment) { return segment.count <= samples; });
  return segments;
}

Segments all_but(const Segments& gaps, std::size_t samples) {
  Segments rest;
  std::size_t first = 0;
  for (const Segment gap : gaps) {
    rest.push_back({first, gap.first - first});
    first = gap.end();
  }
  rest.push_back({first, samples - first});
  return longer_than(0, rest);
}

std::size_t samples_in(const Segments& segments) {
  std::size_t samples = 0;
  for (const Segment segment : segments) samples += segment.count;
  return samples;
}

Segments blocks_of(const Segments& segments) {
  Segments blocks;
  for (const Segment segment : segments) {
    for (std::size_t first = segment.first; first < segment.end(); first += block_frames)
      blocks.push_back({first, std::min(block_frames, segment.end() - first)});
  }
  return blocks;
}

FrameStore::FrameStore(std::size_t samples, std::size_t channels)
    : channels_(channels),
      frames_(samples * channels),
      is_on_disk_(os::is_on_disk(frames_.data())) {}

void FrameStore::put_away(Segment frames) {
  if (!is_on_disk_) return;
  // With a page that is read, the system brings in its neighbours, up to a huge page of them.
  constexpr std::size_t around = (std::size_t{2} << 20) / sizeof(float);
  const std::size_t first = frames.first * channels_ - std::min(frames.first * channels_, around);
  const std::size_t end = std::min(frames.end() * channels_ + around, frames_.size());
  os::put_away(std::as_bytes(std::span(frames_).subspan(first, end - first)));
}

Signal spliced(const Signal& signal, Segments stretches) {
  Segments places;
  for (const Segment stretch : stretches)
    places.push_back({places.empty() ? 0 : places.back().end(), stretch.count});
  Signal result = signal.with([signal, places, stretches = std::move(stretches)](
                                  std::size_t first, std::size_t count, float* frames) {
    for_each_overlap(places, {first, count}, [&](std::size_t index, Segment part) {
      signal.load(stretches[index].first + part.first - places[index].first, part.count,
                  frames + (part.first - first) * signal.channels.size());
    });
  });
  result.samples = samples_in(places);
  return result;
}

Signal signal_in(std::shared_ptr<FrameStore> store, const Signal& like) {
  Signal signal =
      like.with([store = std::move(store)](std::size_t first, std::size_t count, float* frames) {
        std::copy(store->at(first), store->at(first + count), frames);
        store->put_away({first, count});
      });
  signal.is_costly = false;
  return signal;
}

Signal cheap_to_load(const Executor& executor, const Signal& signal, const Segments& segments) {
  if (!signal.is_costly) return signal;
  const auto store = std::make_shared<FrameStore>(signal.samples, signal.channels.size());
  const Segments blocks = blocks_of(segments);
  executor.for_each_piece(blocks.size(), 1, [&](std::size_t first, std::size_t end) {
    for (const Segment block : std::span(blocks).subspan(first, end - first)) {
      signal.load(block.first, block.count, store->at(block.first));
      store->put_away(block);
    }
  });
  return signal_in(store, signal);
}

void refuse_gap(const Signal& signal, std::size_t first, std::span<const float> frames,
                std::string_view what, const std::vector<bool>& used) {
  const std::size_t channels = signal.channels.size();
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (std::isfinite(frames[i]) || (!used.empty() && !used[i % channels])) continue;
    const std::size_t sample = first + i / channels;
    refuse_data(
        "channel {} is {} at sample {} ({:.3f} s), so it cannot be {}; mend the recording, or "
        "leave that channel out of `channels` at the top of the pipeline",
        trim(signal.channels[i % channels].label), std::isnan(frames[i]) ? "NaN" : "infinite",
        sample + 1, static_cast<double>(sample) / signal.rate_hz, what);
  }
  refuse_data("the samples from {} on are too large to be {}; check that the file is not damaged",
              first + 1, what);
}

}  // namespace erpmeter::engine
