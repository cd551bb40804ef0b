#include "io/recordings/layouts.hpp"

#include <algorithm>
#include <memory>

namespace erpmeter::io {
namespace {

// What a thread converts at a time, so that it is still in cache.
constexpr std::size_t piece_bytes = std::size_t{1} << 20;

class MultiplexedLoader {
 public:
  MultiplexedLoader(std::vector<FrameRun> runs, std::span<const double> scales,
                    std::span<const std::size_t> chosen)
      : runs_(std::move(runs)), picks_{scales.size(), {chosen.begin(), chosen.end()}, {}} {
    for (const FrameRun& run : runs_) starts_.push_back(starts_.back() + run.frames);
    for (const std::size_t index : chosen) picks_.scales.push_back(scales[index]);
    const auto are_apart = [](std::size_t a, std::size_t b) { return b != a + 1; };
    picks_.are_adjacent = std::ranges::adjacent_find(chosen, are_apart) == chosen.end();
    takes_all_ = picks_.are_adjacent && chosen.size() == scales.size();
    is_scaled_ = std::ranges::count(picks_.scales, 1) != std::ssize(chosen);
  }

  void load(std::size_t first, std::size_t count, float* frames) const {
    std::size_t run = std::ranges::upper_bound(starts_, first) - starts_.begin() - 1;
    for (const std::size_t end = first + count; first < end; ++run) {
      const std::size_t taken = std::min(end, starts_.at(run + 1)) - first;
      load_from(runs_[run], first - starts_[run], taken, frames);
      first += taken;
      frames += taken * picks_.indices.size();
    }
  }

 private:
  void load_from(const FrameRun& run, std::size_t first, std::size_t count, float* frames) const {
    const std::size_t frame_bytes = picks_.stored_channels * run.encoding->bytes;
    const std::size_t offset = run.offset + first * frame_bytes;
    if (takes_all_ && run.encoding->is_native_float) {
      run.source->copy(offset, {reinterpret_cast<char*>(frames), count * frame_bytes});
      if (is_scaled_) scale(count, frames);
      return;
    }
    const std::size_t piece = piece_bytes / frame_bytes + 1;
    for (std::size_t done = 0; done < count; done += piece) {
      const std::size_t taken = std::min(piece, count - done);
      run.encoding->convert_frames(
          run.source->view(offset + done * frame_bytes, taken * frame_bytes).data(), taken, picks_,
          frames + done * picks_.indices.size());
    }
  }

  void scale(std::size_t count, float* frames) const {
    const std::span<const double> scales = picks_.scales;
    for (std::size_t i = 0; i < count; ++i, frames += scales.size()) {
      for (std::size_t c = 0; c < scales.size(); ++c)
        frames[c] = static_cast<float>(frames[c] * scales[c]);
    }
  }

  std::vector<FrameRun> runs_;
  std::vector<std::size_t> starts_{0};
  Picks picks_;
  bool takes_all_ = false;
  bool is_scaled_ = false;
};

class RecordLoader {
 public:
  RecordLoader(Records records, std::vector<ChannelInRecord> channels)
      : records_(std::move(records)), channels_(std::move(channels)) {}

  void load(std::size_t first, std::size_t count, float* frames) const {
    const std::size_t piece = piece_bytes / (channels_.size() * sizeof(float)) + 1;
    for (std::size_t done = 0; done < count; done += piece)
      load_piece(first + done, std::min(piece, count - done), frames + done * channels_.size());
  }

 private:
  // One read of whole records, unless a read for each channel in each record is less work.
  void load_piece(std::size_t first, std::size_t count, float* frames) const {
    constexpr std::size_t bytes_worth_a_read = 4096;
    const std::size_t width = records_.encoding->bytes;
    const std::size_t first_record = first / records_.samples;
    const std::size_t spanned = (first + count - 1) / records_.samples - first_record + 1;
    const std::size_t cost_apart =
        channels_.size() * (count * width + spanned * bytes_worth_a_read);
    const bool reads_whole = spanned * records_.bytes <= std::min(cost_apart, 4 * piece_bytes);
    const std::size_t start = records_.offset + first_record * records_.bytes;
    const char* whole =
        reads_whole ? records_.source->view(start, spanned * records_.bytes).data() : nullptr;

    std::size_t skipped = first % records_.samples;
    for (std::size_t record = 0; record < spanned; ++record, skipped = 0) {
      const std::size_t taken = std::min(count, records_.samples - skipped);
      const std::size_t place = record * records_.bytes + skipped * width;
      if (reads_whole) {
        convert([&](std::size_t c) { return whole + place + channels_[c].offset; }, taken, frames);
      } else {
        const char* runs = gather(start + place, taken * width);
        convert([&](std::size_t c) { return runs + c * taken * width; }, taken, frames);
      }
      count -= taken;
      frames += taken * channels_.size();
    }
  }

  [[nodiscard]] const char* gather(std::size_t offset, std::size_t run_bytes) const {
    thread_local std::vector<char> runs;
    runs.resize(std::max(runs.size(), channels_.size() * run_bytes));
    for (std::size_t c = 0; c < channels_.size(); ++c)
      records_.source->copy(offset + channels_[c].offset, {&runs[c * run_bytes], run_bytes});
    return runs.data();
  }

  // A few frames at a time, which stay in the first cache while every channel is written to them.
  template <class RunOf>
  void convert(RunOf run_of, std::size_t count, float* frames) const {
    constexpr std::size_t tile = 64;
    const Encoding& encoding = *records_.encoding;
    const std::size_t stride = channels_.size();
    for (std::size_t done = 0; done < count; done += tile) {
      for (std::size_t c = 0; c < stride; ++c) {
        encoding.convert_run(run_of(c) + done * encoding.bytes, std::min(tile, count - done),
                             channels_[c].calibration, stride, frames + done * stride + c);
      }
    }
  }

  Records records_;
  std::vector<ChannelInRecord> channels_;
};

// Copies of it share their tables.
template <class Loader>
engine::FrameLoader shared(Loader loader) {
  return std::bind_front(&Loader::load, std::make_shared<const Loader>(std::move(loader)));
}

}  // namespace

engine::FrameLoader multiplexed_loader(std::vector<FrameRun> runs, std::span<const double> scales,
                                       std::span<const std::size_t> chosen) {
  return shared(MultiplexedLoader(std::move(runs), scales, chosen));
}

engine::FrameLoader record_loader(Records records, std::vector<ChannelInRecord> channels) {
  return shared(RecordLoader(std::move(records), std::move(channels)));
}

}  // namespace erpmeter::io
