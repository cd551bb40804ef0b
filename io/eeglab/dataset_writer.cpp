#include "io/eeglab/dataset_writer.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/data/choices.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/eeglab/decomposition.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/event_list_fields.hpp"
#include "io/erplab/fields.hpp"
#include "io/files/frames.hpp"

namespace erpmeter::io {
namespace {

using mat::Encoded, mat::Fields;

Encoded records_or_nothing(const std::vector<Fields>& records) {
  return records.empty() ? mat::nothing() : mat::structs(records);
}

void add_list_fields(const engine::EventRow& row, std::size_t item, Fields& fields) {
  fields.insert(fields.end(), {{"item", mat::count(item)},
                               {"codelabel", mat::text(row.label)},
                               {"binlabel", mat::text(row.bin_label())},
                               {"bini", encode_bins(row.bins)},
                               {"flag", mat::scalar(row.flag)},
                               {"enable", mat::scalar(row.enable)},
                               {"bepoch", mat::count(row.epoch)}});
}

// EEGLAB wants the types to be numbers throughout, or text throughout.
Encoded continuous_events(const engine::Recording& recording) {
  const engine::EventList* list = recording.event_list.get();
  const std::vector<engine::Event> events = list != nullptr ? list->events() : recording.events;
  const bool are_numbers = std::ranges::all_of(
      events, [](const engine::Event& event) { return parse_number(event.type).has_value(); });
  const bool have_marks = std::ranges::any_of(events, [](const engine::Event& event) {
    return event.flag != 0 || event.enable != 1 || event.label != engine::no_label;
  });
  std::vector<Fields> records;
  for (std::size_t i = 0; i < events.size(); ++i) {
    const engine::Event& event = events[i];
    Fields& fields = records.emplace_back(Fields{
        {"type", are_numbers ? mat::scalar(*parse_number(event.type)) : mat::text(event.type)},
        {"latency", mat::scalar(event.latency)},
        {"duration", mat::scalar(event.duration)}});
    if (list != nullptr) {
      add_list_fields(list->rows[i], i + 1, fields);
    } else if (have_marks) {
      fields.insert(fields.end(), {{"codelabel", mat::text(event.label)},
                                   {"flag", mat::scalar(event.flag)},
                                   {"enable", mat::scalar(event.enable)}});
    }
  }
  return records_or_nothing(records);
}

// EEG.event, and EEG.epoch, which repeats it for each epoch with times in ms.
class EpochEvents {
 public:
  explicit EpochEvents(const engine::Recording& recording)
      : list_(*recording.event_list),
        epoching_(*recording.epoching),
        sample_ms_(1000 / recording.rate_hz) {
    for (const engine::Epoching::Cut& cut : epoching_.cuts) add_epoch(cut);
  }

  [[nodiscard]] Encoded events() const { return records_or_nothing(events_); }

  [[nodiscard]] Encoded epochs() const {
    const bool needs_cells = events_.size() > in_epochs_.size();
    std::vector<Fields> records;
    std::size_t number = 0;
    for (const std::vector<Fields>& own : in_epochs_) {
      std::vector<double> numbers;
      while (numbers.size() < own.size()) numbers.push_back(static_cast<double>(++number));
      Fields& record = records.emplace_back(Fields{{"event", mat::row(numbers)}});
      for (std::size_t field = 0; field < own.front().size(); ++field) {
        std::vector<Encoded> values;
        values.reserve(own.size());
        for (const Fields& event : own) values.push_back(event[field].value);
        record.push_back({"event" + own.front()[field].name,
                          needs_cells ? mat::cells({1, values.size()}, values) : values.front()});
      }
    }
    return mat::structs(records);
  }

 private:
  // Without ERPLAB's bins, the types are what names the conditions.
  [[nodiscard]] bool has_bins() const { return !list_.bins.empty(); }
  [[nodiscard]] std::string type_of(const engine::EventRow& row) const {
    if (!has_bins()) return row.type;
    return row.bins.empty() ? engine::code_text(row.code) : row.bin_label();
  }

  void add_epoch(const engine::Epoching::Cut& cut) {
    const auto length = static_cast<double>(epoching_.length());
    const double zero = static_cast<double>(in_epochs_.size()) * length -
                        static_cast<double>(epoching_.first_sample) + 1;
    std::vector<Fields>& own = in_epochs_.emplace_back();
    for (std::size_t i = cut.first_row; i < cut.end_row; ++i) {
      const engine::EventRow& row = list_.rows[i];
      const double from_zero = row.latency - cut.zero;
      if (i != cut.home &&
          (zero + from_zero < 0.5 ||
           zero + from_zero > length * static_cast<double>(epoching_.cuts.size()) + 1))
        continue;
      Fields fields{{"type", mat::text(type_of(row))},
                    {"latency", mat::scalar(from_zero * sample_ms_)},
                    {"duration", mat::scalar(row.duration * sample_ms_)}};
      if (has_bins()) {
        add_list_fields(row, i + 1, fields);
        // In EEG.epoch, only the home row has a bepoch. In EEG.event, every row has.
        if (row.epoch != in_epochs_.size()) fields.back().value = mat::scalar(0);
      } else {
        fields.insert(fields.end(),
                      {{"flag", mat::scalar(row.flag)}, {"enable", mat::scalar(row.enable)}});
      }
      own.push_back(fields);
      fields[1].value = mat::scalar(zero + from_zero);
      fields[2].value = mat::scalar(row.duration);
      if (has_bins()) fields.back().value = mat::count(in_epochs_.size());
      fields.push_back({"epoch", mat::count(in_epochs_.size())});
      events_.push_back(std::move(fields));
    }
  }

  const engine::EventList& list_;
  const engine::Epoching& epoching_;
  double sample_ms_;
  std::vector<Fields> events_;
  std::vector<std::vector<Fields>> in_epochs_;
};

void set_marks(const engine::Marks& marks, const std::vector<Channel>& channels, Fields& fields) {
  std::vector<double> of_channels;
  for (const std::vector<std::string>& marked : marks.channels) {
    for (const Channel& channel : channels)
      of_channels.push_back(std::ranges::count(marked, channel.label) > 0 ? 1 : 0);
  }
  std::erase_if(fields, [&](const mat::Field& field) {
    return field.name == marks.name || field.name == marks.name + "E";
  });
  fields.push_back(
      {marks.name, mat::row(std::vector<double>(marks.epochs.begin(), marks.epochs.end()))});
  fields.push_back(
      {marks.name + "E", of_channels.empty()
                             ? mat::nothing()
                             : mat::numbers({channels.size(), marks.epochs.size()}, of_channels)});
}

Encoded encode_marks(const engine::Recording& recording) {
  Fields fields;
  for (const char* kind : {"manual", "jp", "kurt", "thresh", "const", "freq"}) {
    for (const char* form : {"rej{}", "rej{}E", "icarej{}", "icarej{}E"})
      fields.push_back({fmt::format(fmt::runtime(form), kind), mat::nothing()});
  }
  for (std::size_t i = 0; recording.epoching && i < recording.epoching->marks.size(); ++i)
    set_marks(recording.epoching->marks[i], recording.description.channels, fields);
  if (const engine::Decomposition* ica = recording.ica.get()) {
    std::vector<double> ticks(ica->ticked.begin(), ica->ticked.end());
    ticks.resize(ica->components());
    fields.push_back({"gcompreject", mat::row(ticks)});
  }
  return mat::structs({&fields, 1});
}

// A continuous dataset leaves its times to EEGLAB, as they would be most of the file.
Fields timing_of(const engine::Recording& recording) {
  const engine::Epoching* epoching = recording.epoching.get();
  if (epoching == nullptr) {
    return {{"trials", mat::scalar(1)},
            {"pnts", mat::count(recording.samples)},
            {"xmin", mat::scalar(0)},
            {"xmax", mat::scalar(static_cast<double>(recording.samples - 1) / recording.rate_hz)},
            {"times", mat::nothing()},
            {"event", continuous_events(recording)},
            {"epoch", mat::nothing()}};
  }
  const EpochEvents events(recording);
  const std::vector<double>& times_ms = epoching->axis.times_ms;
  return {{"trials", mat::count(epoching->cuts.size())},
          {"pnts", mat::count(epoching->length())},
          {"xmin", mat::scalar(times_ms.front() / 1000)},
          {"xmax", mat::scalar(times_ms.back() / 1000)},
          {"times", mat::row(times_ms)},
          {"event", events.events()},
          {"epoch", events.epochs()}};
}

}  // namespace

void write_dataset(const engine::Recording& recording, const std::filesystem::path& path,
                   OutputSet& outputs) {
  const Erpset& description = recording.description;
  const std::string data_file = utf8(fdt_of(path).filename());
  const Fields no_montage{{"nosedir", mat::text("+X")}};
  Fields eeg{{"setname", mat::text(description.name)},
             {"filename", mat::text(utf8(path.filename()))},
             {"subject", mat::text(description.subject)},
             {"nbchan", mat::count(description.channels.size())},
             {"srate", mat::scalar(recording.rate_hz)},
             {"data", mat::text(data_file)},
             {"datfile", mat::text(data_file)},
             {"chanlocs", encode_channels(description)},
             {"chaninfo", mat::structs({&no_montage, 1})},
             {"ref", mat::text(description.reference.empty() ? "common" : description.reference)},
             {"reject", encode_marks(recording)},
             {"history", mat::text(fmt::format("{}", fmt::join(description.history, "\n")))},
             {"saved", mat::text("yes")}};
  std::ranges::move(timing_of(recording), std::back_inserter(eeg));
  std::ranges::move(
      encode_decomposition(recording.ica.get(), engine::labels_of(description.channels)),
      std::back_inserter(eeg));
  for (const char* name :
       {"filepath", "group", "condition", "comments", "splinefile", "icasplinefile"})
    eeg.push_back({name, mat::text("")});
  for (const char* name : {"session", "run", "icaact", "urchanlocs", "urevent", "stats", "specdata",
                           "specicaact", "dipfit", "roi", "etc"})
    eeg.push_back({name, mat::nothing()});
  for (const char* name : {"eventdescription", "epochdescription"})
    eeg.push_back({name, mat::text_cells({})});
  if (recording.event_list && !(recording.epoching && recording.event_list->bins.empty()))
    eeg.push_back({"EVENTLIST", mat::structs(std::array{
                                    encode_event_list(*recording.event_list, description.name)})});
  add_frames(recording, fdt_of(path), outputs);
  outputs.add(path, mat::plain_file(eeg));
}

bool is_own_dataset(const std::filesystem::path& path) {
  std::string start(mat::signature.size(), '\0');
  return os::identity_of(path) && os::File::open_for_reading(path).read_at(0, start) &&
         start == mat::signature;
}

std::string last_history_line(const std::filesystem::path& path) {
  try {
    const mat::Reader file(os::File::open_for_reading(path).read_to_end());
    for (const mat::Array& variable : file.variables()) {
      if (variable.name() != "ERP" && variable.name() != "history") continue;
      const std::vector<std::string> lines =
          notes_of(variable.name() == "ERP" ? only_record(variable)["history"] : variable);
      if (!lines.empty()) return std::string(split(lines.back(), '\n').back());
    }
  } catch (const DataError&) {
    // It will be written again.
  }
  return "";
}

}  // namespace erpmeter::io
