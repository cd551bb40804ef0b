#include "io/edf/events.hpp"

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "io/recordings/events.hpp"

namespace erpmeter::io::edf {
namespace {

// Calls visit(record, bytes) with a range of each record. Small records are read many at a time.
template <class Visit>
void for_each_record(const ByteSource& file, const Header& header, std::size_t offset,
                     std::size_t size, Visit visit) {
  constexpr std::size_t small_record_bytes = 8192;
  const std::size_t batch = header.record_bytes < small_record_bytes ? 128 : 1;
  for (std::size_t first = 0; first < *header.records; first += batch) {
    const std::size_t count = std::min(batch, *header.records - first);
    const std::string_view bytes = file.view(header.bytes + first * header.record_bytes + offset,
                                             (count - 1) * header.record_bytes + size);
    for (std::size_t i = 0; i < count; ++i)
      visit(first + i, bytes.substr(i * header.record_bytes, size));
  }
}

struct Timing {
  double onset_s = 0;
  double duration_s = 0;
};

struct Annotation {
  std::optional<Timing> timing;
  std::string text;
};

std::optional<Timing> timing_in(std::string_view field) {
  constexpr char before_duration = '\x15';
  const std::size_t end = field.find(before_duration);
  const std::optional<double> onset_s = parse_number(field.substr(0, end));
  if (!onset_s) return std::nullopt;
  return Timing{*onset_s, end == std::string_view::npos
                              ? 0
                              : parse_number(field.substr(end + 1)).value_or(0)};
}

// Adds the annotations of one signal in one record, and returns the record's start if it has that.
std::optional<double> parse_lists(std::string_view bytes, std::vector<Annotation>& annotations) {
  std::optional<double> start_s;
  bool is_first = true;
  for (const std::string_view list : words_of(bytes, std::string_view("\0", 1))) {
    const std::vector<std::string_view> fields = split(list, '\x14');
    std::optional<Timing> timing = timing_in(fields[0]);
    const bool keeps_time =
        std::exchange(is_first, false) && fields.size() > 1 && fields[1].empty();
    if (keeps_time && timing) start_s = timing->onset_s;
    for (std::size_t i = 1; i < fields.size(); ++i) {
      // Nihon Kohden goes on to the next list without ending the one that keeps time.
      const bool starts_list = keeps_time && fields[i].find_first_of("+-") == 0 &&
                               i + 2 < fields.size() && timing_in(fields[i]);
      if (starts_list) {
        timing = timing_in(fields[i]);
      } else if (!fields[i].empty()) {
        annotations.push_back({timing, valid_utf8(fields[i])});
      }
    }
    check_event_count(annotations.size());
  }
  return start_s;
}

// Follows the starts of the records. Times count from the first.
class RecordClock {
 public:
  RecordClock(const Header& header, engine::Recording& recording)
      : may_pause_(header.may_have_pauses),
        samples_(recording.samples / *header.records),
        recording_(recording) {}

  void add(std::size_t record, std::optional<double> start_s) {
    if (record == 0) origin_s_ = start_s.value_or(0);
    const double due = timeline_.end();
    const double start = start_s ? time_of(*start_s) : due;
    if (!may_pause_) {
      if (!(std::abs(start - due) <= 0.5)) ++misplaced_;
      return timeline_.append(due, samples_, recording_);
    }
    if (!start_s || !(start < most_recorded_samples))
      refuse_data("record {} does not say when it starts, as EDF+D must; export it again",
                  record + 1);
    if (start < due - 0.5) {
      refuse_data(
          "its records are out of order: record {} starts at {} s, before the one before it ends; "
          "export it again",
          record + 1, *start_s);
    }
    timeline_.append(start, samples_, recording_);
  }

  void add_events(const std::vector<Annotation>& annotations) const {
    std::size_t untimed = 0;
    std::size_t in_pauses = 0;
    for (const Annotation& annotation : annotations) {
      if (!annotation.timing) {
        ++untimed;
        continue;
      }
      const double duration = annotation.timing->duration_s * recording_.rate_hz;
      const auto event =
          timeline_.event_at(time_of(annotation.timing->onset_s), duration, annotation.text,
                             duration > 0 && names_bad_stretch(annotation.text));
      if (event) add_event(*event, recording_);
      if (!event) ++in_pauses;
    }
    warn_of_dropped(untimed, "without an onset", recording_);
    warn_of_dropped(in_pauses, "in a gap between its records", recording_);
    if (misplaced_ == 0) return;
    recording_.description.warnings.push_back(fmt::format(
        "its header says that it has no gaps, but the start of {} disagrees; the header is "
        "believed, so if there are gaps, change its EDF+C to EDF+D",
        counted(misplaced_, "record")));
  }

 private:
  [[nodiscard]] double time_of(double time_s) const {
    return (time_s - origin_s_) * recording_.rate_hz;
  }

  bool may_pause_;
  std::size_t samples_;  // in each record
  engine::Recording& recording_;
  Timeline timeline_;
  double origin_s_ = 0;
  std::size_t misplaced_ = 0;
};

}  // namespace

bool is_status(const Signal& signal) { return lower_ascii(signal.label) == "status"; }

void read_annotations(const ByteSource& file, const Header& header, engine::Recording& recording) {
  std::vector<const Signal*> signals;
  for (const Signal& signal : header.signals) {
    if (signal.holds_annotations()) signals.push_back(&signal);
  }
  if (signals.empty() && header.may_have_pauses)
    refuse_data("it is EDF+D, but has no annotations to say where its gaps are; export it again");
  if (signals.empty()) return;

  const std::size_t width = header.encoding().bytes;
  const std::size_t offset = signals.front()->offset;
  const std::size_t size = signals.back()->offset + signals.back()->samples * width - offset;
  RecordClock clock(header, recording);
  std::vector<Annotation> annotations;
  for_each_record(file, header, offset, size, [&](std::size_t record, std::string_view bytes) {
    for (const Signal* signal : signals) {
      const std::optional<double> start_s =
          parse_lists(bytes.substr(signal->offset - offset, signal->samples * width), annotations);
      if (signal == signals.front()) clock.add(record, start_s);
    }
  });
  clock.add_events(annotations);
  drop_repeated_boundaries(recording);
}

void read_triggers(const ByteSource& file, const Header& header, const Signal& signal,
                   unsigned mask, engine::Recording& recording) {
  const Encoding& encoding = header.encoding();
  const double spacing = static_cast<double>(recording.samples) /
                         static_cast<double>(*header.records * signal.samples);
  TriggerScanner scanner(mask, spacing, recording);
  if (header.is_bdf && is_status(signal)) scanner.watch_for_resuming();
  // EDF's writers scale codes like any other numbers, where BDF's store them as bits.
  const Calibration calibration = header.is_bdf ? Calibration() : signal.calibration();
  for_each_record(
      file, header, signal.offset, signal.samples * encoding.bytes,
      [&](std::size_t /*record*/, std::string_view bytes) {
        for (std::size_t i = 0; i < bytes.size(); i += encoding.bytes)
          scanner.add(encoding.number_at(&bytes[i]) * calibration.scale + calibration.offset);
      });
  scanner.warn_of_brief_codes();
}

}  // namespace erpmeter::io::edf
