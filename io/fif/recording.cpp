#include "io/fif/recording.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "io/fif/parts.hpp"
#include "io/fif/sensors.hpp"
#include "io/recordings/channels.hpp"
#include "io/recordings/events.hpp"
#include "io/recordings/layouts.hpp"

namespace erpmeter::io {
namespace fif {
namespace {

namespace fs = std::filesystem;

// One file of a recording.
class Part {
 public:
  Part(fs::path path, SharedBytes bytes) : path_(std::move(path)), bytes_(std::move(bytes)) {
    if (!has_raw_data(*bytes_)) refuse_as_not_continuous("no raw data");
    root_ = parse_tree(*bytes_, storage_);
  }

  [[nodiscard]] const SharedBytes& bytes() const { return bytes_; }
  [[nodiscard]] const Node& root() const { return root_; }

  [[nodiscard]] const Node& info() const {
    const std::vector<const Node*> infos = root_.blocks(Block::measurement_info);
    if (infos.empty()) refuse_damaged("it does not describe its channels");
    return *infos.front();
  }

  [[nodiscard]] const Node& data() const {
    for (const Block block : {Block::raw_data, Block::continuous_data}) {
      if (const std::vector<const Node*> found = root_.blocks(block); !found.empty())
        return *found.front();
    }
    refuse_data("its data were recorded with active shielding; process them with MaxFilter first");
  }

  // Empty if it is the last.
  [[nodiscard]] fs::path next_path() const { return next_part(root_, path_); }

  // The name that it gives the part before is of no use, as MNE renames that afterwards for BIDS.
  [[nodiscard]] bool is_later() const {
    return reference_to(Neighbour::previous, root_) != nullptr;
  }

 private:
  fs::path path_;
  SharedBytes bytes_;
  TagStorage storage_;
  Node root_;
};

const Encoding& encoding_of_buffer(std::int32_t type) {
  constexpr std::endian big = std::endian::big;
  const std::size_t width = bytes_per_number(type);
  if (width == 2) return encoding_of<std::int16_t, big>;
  if (width == 8) return encoding_of<double, big>;
  return type == float32 ? encoding_of<float, big> : encoding_of<std::int32_t, big>;
}

// Where the samples are, and when they were taken.
struct Samples {
  std::size_t channels = 0;
  std::vector<FrameRun> runs{};
  std::size_t count = 0;
  Timeline timeline{};

  void add(const Part& part, engine::Recording& recording) {
    double time = whole_number(part.data().find(Kind::first_sample), -most_time);
    if (count > 0 && time != timeline.end()) {
      refuse_data("it starts at sample {}, but the part before ends at {}; copy the parts again",
                  time, timeline.end());
    }
    const std::size_t count_before = count;
    double skipped_buffers = 0;
    for (const Tag& tag : part.data().tags) {
      if (tag.kind == Kind::skipped_buffers) skipped_buffers += whole_number(&tag, 0);
      if (tag.kind == Kind::skipped_samples) time += whole_number(&tag, 0);
      if (tag.kind != Kind::data_buffer || tag.size == 0) continue;
      const Encoding& encoding = encoding_of_buffer(tag.type);
      if (tag.size % (channels * encoding.bytes) != 0)
        refuse_damaged("a buffer of samples does not fit the channels");
      const std::size_t frames = tag.size / (channels * encoding.bytes);
      time += std::exchange(skipped_buffers, 0) * static_cast<double>(frames);
      if (time > most_time) refuse_damaged("it skips more samples than any recording has");
      timeline.append(time, frames, recording);
      runs.push_back({part.bytes(), tag.offset, frames, &encoding});
      count += frames;
      time = timeline.end();
    }
    if (count == count_before) refuse_damaged("it has no samples");
  }

 private:
  static constexpr double most_time = most_recorded_samples;

  static double whole_number(const Tag* tag, double least) {
    if (tag == nullptr) return 0;
    const std::vector<double> values = tag->numbers().all();
    if (values.size() != 1 || !(values[0] >= least && values[0] <= most_time))
      refuse_damaged("its first sample or a skip is no number of samples");
    return std::round(values[0]);
  }
};

// The channels of a raw file, with the factors from their stored numbers.
struct RawChannels {
  std::vector<Channel> channels;
  std::vector<double> scales;

  explicit RawChannels(const Sensors& sensors) : channels(sensors.channels()) {
    for (std::size_t c = 0; c < channels.size(); ++c) {
      const bool is_in_volts = channels[c].unit == "V";
      scales.push_back(sensors.raw_scale(c) * (is_in_volts ? 1e6 : 1));
      if (is_in_volts) channels[c].unit = "µV";
    }
  }
  bool operator==(const RawChannels&) const = default;
};

void add_later_parts(const Part& first, const RawChannels& channels, Samples& samples,
                     engine::Recording& recording) {
  for (fs::path path = first.next_path(); !path.empty();) {
    if (std::error_code error; !is_regular_file(path, error))
      refuse_data("it goes on in {}, which is missing; put that beside it", utf8(path.filename()));
    const SharedBytes bytes = open_data_file(path, recording);
    path = at_place("its part " + utf8(path.filename()), [&] {
      const Part part(path, bytes);
      if (RawChannels(Sensors(part.info(), Projecting::never, Detail::waveforms)) != channels)
        refuse_data("its channels differ from the first part's; copy the parts again");
      samples.add(part, recording);
      return part.next_path();
    });
  }
}

void read_triggers(const Samples& samples, const RawChannels& all, unsigned mask,
                   engine::Recording& recording) {
  constexpr std::size_t piece_values = std::size_t{1} << 17;
  std::vector<std::string>& warnings = recording.description.warnings;
  const std::optional<std::size_t> channel = find_stimulus_channel(all.channels, warnings);
  if (!channel) return;
  TriggerScanner scanner(mask, 1, recording);
  const std::size_t piece = piece_values / samples.channels;
  for (const FrameRun& run : samples.runs) {
    const std::size_t frame_bytes = samples.channels * run.encoding->bytes;
    for (std::size_t done = 0; done < run.frames; done += piece) {
      const std::string_view bytes = run.source->view(
          run.offset + done * frame_bytes, std::min(piece, run.frames - done) * frame_bytes);
      for (std::size_t i = *channel * run.encoding->bytes; i < bytes.size(); i += frame_bytes)
        scanner.add(run.encoding->number_at(&bytes[i]) * all.scales[*channel]);
    }
  }
  scanner.warn_of_brief_codes();
  if (mask == engine::Reading().trigger_mask && (scanner.used_bits() & ~mask) != 0) {
    warnings.push_back(
        fmt::format("{} has codes above {}, of which only the lower 16 bits are read; for all, set "
                    "trigger_mask = 0xFFFFFFFF at the top of the pipeline file",
                    all.channels[*channel].label, mask));
  }
}

void read_annotations(const Node& block, const Timeline& timeline, engine::Recording& recording) {
  const auto times_s = [&](Kind kind) {
    return block.find(kind) == nullptr ? std::vector<double>() : block.find(kind)->numbers().all();
  };
  const std::vector<double> starts_s = times_s(Kind::annotation_starts);
  const std::vector<double> ends_s = times_s(Kind::annotation_ends);
  std::vector<std::string> texts = names_in(block.text(Kind::comment));
  if (texts.empty() && starts_s.size() == 1) texts.emplace_back();
  if (ends_s.size() != starts_s.size() || texts.size() != starts_s.size())
    refuse_damaged("its annotations' starts, ends and texts differ in number");

  std::size_t incomplete = 0;
  std::size_t in_pauses = 0;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    if (!std::isfinite(starts_s[i]) || texts[i].empty()) {
      ++incomplete;
      continue;
    }
    const std::string key = lower_ascii(texts[i]);
    const double duration_s = std::isnan(ends_s[i]) ? 0 : ends_s[i] - starts_s[i];
    const auto event =
        timeline.event_at(starts_s[i] * recording.rate_hz, duration_s * recording.rate_hz, texts[i],
                          key.starts_with("bad"));
    if (event) add_event(*event, recording);
    // That is MNE's note of the pause itself, which has its boundary.
    if (!event && key != "bad_acq_skip") ++in_pauses;
  }
  warn_of_dropped(incomplete, "without an onset or a text", recording);
  warn_of_dropped(in_pauses, "in a gap where samples were skipped", recording);
}

void warn_of_projections(const Part& part, std::vector<std::string>& warnings) {
  if (!are_all_active(part.info().blocks(Block::projection))) {
    warnings.emplace_back(
        "its projections, which MNE would apply to epochs, are not applied; if you want them, "
        "call apply_proj() in MNE and save it again");
  }
}

engine::Recording read_raw(const RecordingFile& input) {
  const Part part(input.path, input.bytes);
  if (part.is_later())
    refuse_data("it is a later part of a split recording; give only the first part");
  const Sensors sensors(part.info(), Projecting::never, Detail::montage);
  check_channel_count(sensors.channels().size());
  const RawChannels all(sensors);
  engine::Recording recording;
  recording.description = sensors.description();
  recording.description.channels = all.channels;
  warn_of_projections(part, recording.description.warnings);
  const std::vector<std::size_t> chosen = choose_channels(input, recording.description);

  Samples samples{all.channels.size()};
  samples.add(part, recording);
  add_later_parts(part, all, samples, recording);
  set_length(samples.count, part.info().number(Kind::rate).value_or(0), "sampling frequency",
             recording);
  read_triggers(samples, all, input.reading.trigger_mask, recording);
  // Each part repeats those of the whole recording.
  for (const Node* block : part.root().blocks(Block::annotations))
    read_annotations(*block, samples.timeline, recording);
  drop_repeated_boundaries(recording);
  recording.load = multiplexed_loader(std::move(samples.runs), all.scales, chosen);
  return recording;
}

}  // namespace
}  // namespace fif

constinit const RecordingFormat fif_recording{fif::is_fif, fif::has_raw_data, fif::read_raw};

bool is_later_fif_part(const std::filesystem::path& path) {
  try {
    // Both ways of naming the parts have a dash, which spares most other files the reading.
    if (utf8(path.filename()).find('-') == std::string::npos || !is_regular_file(path))
      return false;
    const auto bytes = std::make_shared<const ByteSource>(os::File::open_for_reading(path));
    return fif::is_fif(bytes->start(fif::tag_header_bytes)) && fif::Part(path, bytes).is_later();
  } catch (const std::exception&) {
    return false;
  }
}

}  // namespace erpmeter::io
