#include "io/bids/tables.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/bids/sidecars.hpp"
#include "io/recordings/events.hpp"
#include "io/text/sheet.hpp"
#include "io/units.hpp"

namespace erpmeter::io::bids {
namespace {

using Column = std::optional<std::size_t>;

class Table {
 public:
  Table(const std::filesystem::path& path, std::vector<std::string>& warnings)
      : name_(utf8(path.filename())) {
    std::vector<std::string> own;
    sheet_ = parse_plain_sheet(sidecar_text(path, "the table", own), '\t');
    for (const std::string& warning : own) warnings.push_back(name_ + ": " + warning);
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<SheetRow>& rows() const { return sheet_.rows; }
  [[nodiscard]] const std::vector<std::string>& headings() const { return sheet_.header.cells; }

  [[nodiscard]] Column find(std::string_view heading) const {
    auto found = std::ranges::find(headings(), heading);
    if (found == headings().end()) found = std::ranges::find(headings(), folded(heading), folded);
    return found == headings().end() ? Column() : found - headings().begin();
  }

  [[nodiscard]] Column require(std::string_view heading) const {
    if (!find(heading))
      refuse_data("it has no column \"{}\"; add one, with tabs between the columns", heading);
    return find(heading);
  }

 private:
  std::string name_;
  Sheet sheet_;
};

// Empty if it is missing.
std::string_view cell(const SheetRow& row, Column column) {
  return !column || row.cells[*column] == "n/a" ? "" : std::string_view(row.cells[*column]);
}

// A table may know "EEG Fz" as Fz, and two channels that were numbered by their common label.
std::multimap<std::string, std::size_t> places_by_name(const std::vector<Channel>& channels) {
  std::multimap<std::string, std::size_t> places;
  for (std::size_t i = 0; i < channels.size(); ++i) places.emplace(folded(channels[i].label), i);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const std::string label = folded(channels[i].label);
    if (const std::size_t blank = label.find(' '); blank != std::string::npos)
      places.emplace(label.substr(blank + 1), i);
    if (const std::size_t dash = label.rfind('-');
        dash != std::string::npos && parse_integer(label.substr(dash + 1)))
      places.emplace(label.substr(0, dash), i);
  }
  return places;
}

void apply_channels(const Table& table, Erpset& description) {
  const Column name = table.require("name");
  const Column type = table.find("type");
  const Column units = table.find("units");
  const Column status = table.find("status");
  auto places = places_by_name(description.channels);
  std::vector<bool> is_listed(description.channels.size());
  std::vector<std::string_view> bad;
  for (const SheetRow& row : table.rows()) {
    const std::string key = folded(row.cells[*name]);
    const auto found = places.lower_bound(key);
    if (found == places.end() || found->first != key) {
      refuse_data(
          "line {} has the name \"{}\", but the recording has no such channel, or not so many; "
          "mend the table",
          row.line, row.cells[*name]);
    }
    Channel& channel = description.channels[found->second];
    is_listed[found->second] = true;
    places.erase(found);
    if (lower_ascii(cell(row, type)) == "trig") channel.kind = Channel::Kind::trigger;
    if (channel.unit == "unknown" && microvolts_per(cell(row, units)) == 1) channel.unit = "µV";
    if (lower_ascii(cell(row, status)) == "bad") bad.emplace_back(channel.label);
  }

  std::vector<std::string_view> unlisted;
  for (std::size_t i = 0; i < is_listed.size(); ++i) {
    if (!is_listed[i] && description.channels[i].kind != Channel::Kind::trigger)
      unlisted.emplace_back(description.channels[i].label);
  }
  const auto warn = [&](std::string_view what, const std::vector<std::string_view>& labels) {
    if (!labels.empty())
      description.warnings.push_back(
          fmt::format("{} {}: {}", table.name(), what, fmt::join(labels, ", ")));
  };
  warn("marks these channels, which are still used, as bad", bad);
  warn("lacks these channels", unlisted);
}

class EventColumns {
 public:
  EventColumns(const Table& table, const std::string& wanted)
      : onset_(table.require("onset")),
        duration_(table.find("duration")),
        trial_type_(table.find("trial_type")),
        type_(table.find(wanted.empty() ? "value" : wanted)),
        fallback_(wanted.empty() ? trial_type_ : Column()) {
    if (type_ || fallback_) return;
    refuse_data(
        "it has no column {}; at the top of the pipeline file, set event_column to one of {}",
        wanted.empty() ? "value or trial_type" : fmt::format("\"{}\"", wanted),
        fmt::join(table.headings(), ", "));
  }

  [[nodiscard]] std::optional<double> onset_s(const SheetRow& row) const {
    return number(row, onset_, "onset");
  }
  [[nodiscard]] double duration_s(const SheetRow& row) const {
    return number(row, duration_, "duration").value_or(0);
  }

  // MNE gives boundaries and bad stretches a value like any event, so only trial_type shows them.
  [[nodiscard]] std::string_view type(const SheetRow& row) const {
    const std::string_view kind = cell(row, trial_type_);
    if (names_boundary(kind) || (names_bad_stretch(kind) && duration_s(row) > 0)) return kind;
    return cell(row, cell(row, type_).empty() ? fallback_ : type_);
  }

 private:
  static std::optional<double> number(const SheetRow& row, Column column, std::string_view name) {
    const std::string_view text = cell(row, column);
    const std::optional<double> value = parse_number(text);
    if (!value && !text.empty() && lower_ascii(text) != "nan")
      refuse_data("line {} has the {} \"{}\"; write seconds, as in 1.25, or n/a", row.line, name,
                  text);
    return value;
  }

  Column onset_;
  Column duration_;
  Column trial_type_;
  Column type_;
  Column fallback_;
};

void apply_events(const Table& table, const std::string& event_column,
                  engine::Recording& recording) {
  const EventColumns columns(table, event_column);
  const auto has_bad_stretches = [&] {
    return std::ranges::any_of(recording.events, &engine::Event::is_bad);
  };
  const bool had_bad_stretches = has_bad_stretches();
  std::erase_if(recording.events, [](const engine::Event& event) { return !event.is_boundary(); });

  Timeline timeline;
  timeline.append(0, recording.samples, recording);
  std::size_t untimed = 0;
  std::size_t untyped = 0;
  for (const SheetRow& row : table.rows()) {
    const std::optional<double> onset_s = columns.onset_s(row);
    const std::string_view type = columns.type(row);
    if (!onset_s || type.empty()) {
      ++(onset_s ? untyped : untimed);
      continue;
    }
    const double duration = columns.duration_s(row) * recording.rate_hz;
    add_event(*timeline.event_at(*onset_s * recording.rate_hz, duration, type,
                                 duration > 0 && names_bad_stretch(type)),
              recording);
  }
  drop_repeated_boundaries(recording);
  warn_of_dropped(untimed, "without an onset in " + table.name(), recording);
  warn_of_dropped(untyped, "without a type in " + table.name(), recording);
  if (had_bad_stretches && !has_bad_stretches()) {
    recording.description.warnings.push_back(
        fmt::format("it marks stretches as bad, but {} replaces its events and marks none; add "
                    "them there with a trial_type that starts with BAD",
                    table.name()));
  }
}

}  // namespace

void apply_channel_table(const std::filesystem::path& path, Erpset& description) {
  at_place(utf8(path.filename()),
           [&] { apply_channels(Table(path, description.warnings), description); });
}

void apply_event_table(const std::filesystem::path& path, const std::string& event_column,
                       engine::Recording& recording) {
  at_place(utf8(path.filename()), [&] {
    apply_events(Table(path, recording.description.warnings), event_column, recording);
  });
}

}  // namespace erpmeter::io::bids
