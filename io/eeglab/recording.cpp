#include "io/eeglab/recording.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/data/choices.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/eeglab/decomposition.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/erplab/fields.hpp"
#include "io/hdf5/mat_7_3.hpp"
#include "io/mat/abridged.hpp"
#include "io/recordings/channels.hpp"
#include "io/recordings/events.hpp"
#include "io/recordings/layouts.hpp"

namespace erpmeter::io {
namespace eeglab {
namespace {

bool is_mat(std::string_view start) { return mat::is_level_5(start) || mat::is_version_7_3(start); }

bool is_hdf5(const ByteSource& bytes) {
  return mat::is_version_7_3(bytes.start(mat::header_bytes));
}

bool has_shape(const mat::Struct& eeg) { return eeg.has("nbchan") && eeg.has("pnts"); }

std::shared_ptr<const mat::Reader> open_variables(const ByteSource& bytes) {
  if (bytes.file() == nullptr) refuse_data("a continuous dataset cannot be zipped; unzip it first");
  return variables_of(*bytes.file());
}

bool holds_recording(const ByteSource& bytes) {
  static constexpr auto deciding =
      std::to_array<std::string_view>({"EEG", "nbchan", "pnts", "trials", "xmin", "epoch"});
  if (bytes.file() == nullptr) return false;
  const mat::Reader start(is_hdf5(bytes) ? as_level_5_without_samples(*bytes.file(), deciding)
                                         : mat::abridged(bytes));
  const mat::Struct eeg = eeg_record(start);
  if (!has_shape(eeg)) return false;
  // EEGLAB puts these before the samples, but other programs may not.
  const auto is_cut = [&](std::string_view name) { return eeg.has(name) && eeg[name].empty(); };
  if (!is_cut("trials") && !is_cut("xmin")) return is_unepoched(eeg);
  return is_unepoched(eeg_record(*open_variables(bytes)));
}

DataShape shape_of_recording(const mat::Struct& eeg) {
  const auto count = [&](std::string_view name, std::size_t most) {
    const double number = number_of(eeg[name]).value_or(0);
    if (!(number >= 1) || number != std::floor(number))
      refuse_data("its {} is {}; run eeg_checkset in EEGLAB and save it again", name, number);
    if (number > static_cast<double>(most))
      refuse_data("its {} is {}, and the limit is {}; save it in parts", name, number, most);
    return static_cast<std::size_t>(number);
  };
  if (count("trials", most_values) > 1) refuse_as_not_continuous("epochs");
  return {count("nbchan", most_recorded_channels), count("pnts", most_recorded_samples), 1};
}

FrameRun run_in_fdt(const std::filesystem::path& set, const std::string& stored, DataShape shape,
                    engine::Recording& recording) {
  const std::filesystem::path path = find_fdt(set, stored, recording.description.warnings);
  const SharedBytes bytes = open_data_file(path, recording);
  check_fdt_size(path, bytes->size(), shape);
  return {bytes, 0, shape.samples, &encoding_of<float>};
}

FrameRun run_in_array(const SharedBytes& file, const std::shared_ptr<const mat::Reader>& variables,
                      const mat::Array& data, DataShape shape) {
  check_data_dimensions(data.dimensions(), shape);
  const mat::Element stored = data.stored_numbers();
  FrameRun run{file, 0, shape.samples};
  mat::visit_number_type(stored.type, [&]<class T>(T /*type*/) { run.encoding = &encoding_of<T>; });
  if (const std::optional<std::size_t> offset = variables->offset_in_file(stored.data)) {
    run.offset = *offset;
  } else {
    run.source = std::make_shared<const ByteSource>(variables, stored.data);
  }
  return run;
}

FrameRun run_in_hdf5(const SharedBytes& file, DataShape shape) {
  FloatMatrix floats = find_samples(*file->file(), [=](const std::vector<std::size_t>& dimensions) {
    check_data_dimensions(dimensions, shape);
  });
  return {floats.copy ? std::make_shared<const ByteSource>(std::move(*floats.copy)) : file,
          floats.offset, shape.samples, &encoding_of<float>};
}

// Empty if it has none.
std::string type_of(const mat::Array& field) {
  if (std::isnan(scalar_in(field).value_or(0))) return "";
  const std::string type(trim(text_of(field)));
  return names_boundary(type) && type != "-99" ? "boundary" : type;
}

void read_events(const mat::Array& events, engine::Recording& recording) {
  check_event_count(events.size());
  std::size_t incomplete = 0;
  events.for_each_record([&](const mat::Struct& record) {
    const std::string type = type_of(record["type"]);
    const double latency = scalar_in(record["latency"]).value_or(std::nan(""));
    if (type.empty() || std::isnan(latency)) {
      ++incomplete;
      return;
    }
    const double duration = scalar_in(record["duration"]).value_or(0);
    // EEGLAB's importer keeps BrainVision's kind of marker in `code`.
    const bool is_bad = names_bad_stretch(type) || note_of(record["code"]) == "Bad Interval";
    add_event({type, latency, duration, is_bad && duration > 0}, recording);
    add_erplabs_fields([&](std::string_view name) { return record[name]; },
                       recording.events.back());
  });
  warn_of_dropped(incomplete, "without a type or a latency", recording);
}

// A pipeline can do without it.
void read_stored_list(const mat::Array& field, engine::Recording& recording) {
  if (field.array_class() != mat::Class::structure) return;
  try {
    engine::EventList list = decode_event_list(only_record(field), recording.rate_hz);
    if (!list.rows.empty())
      recording.event_list = std::make_shared<engine::EventList>(std::move(list));
  } catch (const DataError& error) {
    recording.description.warnings.push_back(
        fmt::format("only its events are used, as {}", error.what()));
  }
}

engine::Recording read(const RecordingFile& input) {
  const std::shared_ptr<const mat::Reader> variables = open_variables(*input.bytes);
  const mat::Struct eeg = eeg_record(*variables);
  if (!has_shape(eeg) || !eeg.has("data")) refuse_as_not_continuous("no EEGLAB dataset");
  const DataShape shape = shape_of_recording(eeg);
  engine::Recording recording;
  set_length(shape.samples, number_of(eeg["srate"]).value_or(0), "srate", recording);
  read_channels(eeg, shape.channels, Detail::everything, recording.description);
  read_notes(eeg, recording.description);
  recording.ica = decode_decomposition(eeg, engine::labels_of(recording.description.channels));
  const std::vector<std::size_t> chosen = choose_channels(input, recording.description);
  read_events(eeg["event"], recording);
  read_stored_list(eeg["EVENTLIST"], recording);

  const mat::Array data = data_of(eeg, *variables);
  FrameRun run;
  if (data.array_class() == mat::Class::character) {
    run = run_in_fdt(input.path, text_of(data), shape, recording);
  } else if (data.empty() && is_hdf5(*input.bytes)) {
    run = run_in_hdf5(input.bytes, shape);
  } else {
    run = run_in_array(input.bytes, variables, data, shape);
  }
  recording.load = multiplexed_loader({run}, std::vector<double>(shape.channels, 1), chosen);
  return recording;
}

}  // namespace
}  // namespace eeglab

constinit const RecordingFormat eeglab_recording{eeglab::is_mat, eeglab::holds_recording,
                                                 eeglab::read};

}  // namespace erpmeter::io
