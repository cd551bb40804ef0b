#include "io/recordings/readers.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "io/bids/electrodes.hpp"
#include "io/bids/sidecars.hpp"
#include "io/bids/tables.hpp"
#include "io/brainvision/recording.hpp"
#include "io/edf/recording.hpp"
#include "io/eeglab/recording.hpp"
#include "io/fif/recording.hpp"
#include "io/files/inflate.hpp"
#include "io/readers.hpp"

namespace erpmeter::io {
namespace {

constexpr std::array recording_formats{&edf_recording, &eeglab_recording, &fif_recording,
                                       &brainvision_recording};
constexpr std::size_t signature_bytes = 128;

// Null for none.
const RecordingFormat* format_of(const ByteSource& bytes) {
  const std::string start = bytes.start(signature_bytes);
  const auto* found = std::ranges::find_if(
      recording_formats, [&](const RecordingFormat* format) { return format->recognises(start); });
  return found == recording_formats.end() ? nullptr : *found;
}

bool is_continuous(const ByteSource& bytes) {
  const RecordingFormat* format = format_of(bytes);
  return format != nullptr && format->is_continuous(bytes);
}

SharedBytes open_unzipped(const std::filesystem::path& path) {
  std::error_code error;
  if (is_symlink(path, error) && !exists(path, error))
    refuse_data("it is a link that leads nowhere; fetch its content, as with datalad get");
  if (exists(path, error) && !is_regular_file(path, error))
    refuse_data("a recording must be an ordinary file, not a pipe or folder; save it as one");
  auto bytes = std::make_shared<const ByteSource>(os::File::open_for_reading(path));
  refuse_if_placeholder(*bytes, "the file");
  if (!is_gzip(bytes->start(signature_bytes))) return bytes;
  const std::shared_ptr<const void> zipped = bytes->file()->map_for_reading();
  return std::make_shared<const ByteSource>(
      gunzip({static_cast<const char*>(zipped.get()), bytes->size()}));
}

// Its own boundaries are then all that the recording says of its pauses.
void warn_of_pauses(const engine::Recording& recording, std::vector<std::string>& warnings) {
  if (std::ranges::any_of(recording.events, [](const engine::Event& event) {
        return event.is_boundary() && event.duration > 0;
      }))
    warnings.emplace_back(
        "it has pauses, and the onsets in its _events.tsv are taken not to count them; check an "
        "event after a pause");
}

}  // namespace

engine::Recording read_recording(const std::filesystem::path& path,
                                 const engine::Reading& reading) {
  const SharedBytes bytes = open_unzipped(path);
  const RecordingFormat* format = format_of(*bytes);
  if (format == nullptr) {
    refuse_data(
        "this is no continuous recording that erpmeter reads; give an EEGLAB .set, an EDF or BDF "
        "file, a BrainVision .vhdr or a raw FIF file");
  }
  const std::filesystem::path channel_table = bids::find_sidecar(path, "channels.tsv");
  const std::filesystem::path event_table = bids::find_sidecar(path, "events.tsv");
  engine::Recording recording = format->read({path, bytes, reading, channel_table});
  Erpset& description = recording.description;
  description.path = path;
  description.name = utf8(unzipped_name(path).stem());
  recording.files.insert(recording.files.begin(), path);
  if (!channel_table.empty()) recording.files.push_back(channel_table);
  // A dataset's locations are those that its owner has seen and edited in EEGLAB.
  const auto has_position = [](const Channel& channel) { return channel.position.has_value(); };
  if (format != &eeglab_recording || std::ranges::none_of(description.channels, has_position))
    bids::apply_electrodes(path, recording);

  if (!event_table.empty()) {
    // EEGLAB's boundaries are for data that were cut out, whose time its own onsets never count.
    if (format != &eeglab_recording) warn_of_pauses(recording, description.warnings);
    bids::apply_event_table(event_table, reading.event_column, recording);
    recording.files.push_back(event_table);
    recording.event_list = nullptr;
  } else if (!reading.event_column.empty()) {
    refuse_data(
        "event_column is \"{}\", but it has no BIDS _events.tsv; put that beside it, or remove "
        "event_column from the pipeline file",
        reading.event_column);
  }
  if (std::ranges::all_of(recording.events, &engine::Event::is_boundary))
    description.warnings.emplace_back("it has no events");
  return recording;
}

bool is_recording(const std::filesystem::path& path) {
  // Enough for the header of any recording.
  constexpr std::size_t zipped_header_bytes = std::size_t{2} << 20;
  try {
    if (!is_regular_file(path)) return false;
    const ByteSource bytes(os::File::open_for_reading(path));
    if (!is_gzip(bytes.start(signature_bytes))) return is_continuous(bytes);
    return is_continuous(
        ByteSource(inflate_start(bytes.start(zipped_header_bytes), zipped_header_bytes)));
  } catch (const std::exception&) {
    // Whoever reads it will say what is wrong.
    return false;
  }
}

bool has_recording_name(const std::filesystem::path& path) {
  const std::string name = folded(utf8(unzipped_name(path)));
  // macOS leaves a "._" twin of each file on shared drives.
  if (name.starts_with("._")) return false;
  if (name.ends_with(".fif"))
    return !name.ends_with("epo.fif") && !name.ends_with("ave.fif") && !is_later_fif_part(path);
  return std::ranges::any_of(std::array{".set", ".edf", ".bdf", ".vhdr"},
                             [&](const char* ending) { return name.ends_with(ending); });
}

}  // namespace erpmeter::io
