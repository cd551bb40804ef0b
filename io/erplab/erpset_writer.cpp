#include "io/erplab/erpset_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/os/path.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/event_list_fields.hpp"

namespace erpmeter::io {
namespace {

using mat::count;
using mat::Encoded;
using mat::Fields;
using mat::nothing;
using mat::scalar;
using mat::text;

// MATLAB has no trailing dimensions of one.
mat::Dimensions shape(std::size_t rows, std::size_t columns, std::size_t pages) {
  return pages == 1 ? mat::Dimensions{rows, columns} : mat::Dimensions{rows, columns, pages};
}

Encoded encode_waveforms(const Erpset& erpset, const Buffer<double>& waveforms) {
  if (waveforms.empty()) return nothing();
  const std::size_t channels = erpset.channels.size();
  const std::size_t samples = erpset.axis.times_ms.size();
  Buffer<double> values(waveforms.size());
  double* next = values.data();
  for (std::size_t bin = 0; bin < erpset.bins.size(); ++bin) {
    for (std::size_t i = 0; i < samples; ++i) {
      for (std::size_t channel = 0; channel < channels; ++channel) {
        *next++ = waveforms[(bin * channels + channel) * samples + i];
      }
    }
  }
  return mat::numbers(shape(channels, samples, erpset.bins.size()), values);
}

std::vector<double> per_bin(const Erpset& erpset, double Bin::*trials) {
  std::vector<double> counts;
  counts.reserve(erpset.bins.size());
  for (const Bin& bin : erpset.bins) counts.push_back(bin.*trials);
  return counts;
}

Encoded encode_trials(const Erpset& erpset) {
  constexpr std::size_t flags = std::tuple_size_v<decltype(Bin::flagged_trials)>;
  std::vector<double> flagged;
  for (std::size_t flag = flags; flag-- > 0;) {
    for (const Bin& bin : erpset.bins) flagged.push_back(bin.flagged_trials[flag]);
  }
  return mat::structs(std::array{Fields{
      {"accepted", mat::row(per_bin(erpset, &Bin::accepted_trials))},
      {"rejected", mat::row(per_bin(erpset, &Bin::rejected_trials))},
      {"invalid", mat::row(per_bin(erpset, &Bin::invalid_trials))},
      {"arflags", mat::numbers({erpset.bins.size(), flags}, flagged)},
  }});
}

Encoded encode_percent_rejected(const Erpset& erpset) {
  if (erpset.percent_rejected)
    return std::isnan(*erpset.percent_rejected) ? nothing() : scalar(*erpset.percent_rejected);
  double rejected = 0;
  double all = 0;
  for (const Bin& bin : erpset.bins) {
    rejected += bin.rejected_trials;
    all += bin.accepted_trials + bin.rejected_trials;
  }
  return all > 0 ? scalar(std::round(1000 * rejected / all) / 10) : nothing();
}

void set_field(Fields& fields, const char* name, Encoded value) {
  auto field = std::ranges::find(fields, name, &mat::Field::name);
  if (field == fields.end()) field = fields.insert(field, {name, {}});
  field->value = std::move(value);
}

// EEGLAB keeps a position three times: as Cartesian, spherical and flat polar coordinates.
void set_position(Fields& fields, const std::optional<Position>& position) {
  constexpr double degrees = 180 / std::numbers::pi;
  const auto [x, y, z] = position.value_or(Position());
  const double azimuth = degrees * std::atan2(y, x);
  const double elevation = degrees * std::atan2(z, std::hypot(x, y));
  const auto set = [&](const char* name, double value) {
    set_field(fields, name, position ? scalar(value) : nothing());
  };
  set("theta", -azimuth);
  set("radius", 0.5 - elevation / 180);
  set("X", x);
  set("Y", y);
  set("Z", z);
  set("sph_theta", azimuth);
  set("sph_phi", elevation);
  set("sph_radius", std::hypot(x, y, z));
  // An importer may have left a fourth form, which would now be stale.
  for (mat::Field& field : fields) {
    if (field.name.ends_with("_besa")) field.value = nothing();
  }
}

Fields encode_quality(const DataQuality& quality) {
  std::vector<double> times;
  for (const int side : {0, 1}) {
    for (const auto& window : quality.windows_ms) times.push_back(window[side]);
  }
  const std::size_t cells = quality.channels * quality.bins;
  return {
      {"type", text(quality.type)},
      {"times", times.empty() ? nothing() : mat::numbers({quality.windows_ms.size(), 2}, times)},
      {"data", cells == 0 ? nothing()
                          : mat::numbers(shape(quality.channels, quality.values.size() / cells,
                                               quality.bins),
                                         quality.values)},
      {"time_window_labels",
       quality.window_labels.empty() ? nothing() : mat::text_cells(quality.window_labels)},
      {"comments", nothing()},
  };
}

Encoded encode_data_quality(const Erpset& erpset) {
  std::vector<Fields> records;
  std::ranges::transform(erpset.data_quality, std::back_inserter(records), encode_quality);
  if (records.empty())
    records = {{{"type", text("empty")}, {"times", nothing()}, {"data", nothing()}}};
  return mat::structs(records);
}

}  // namespace

Encoded encode_channels(const Erpset& erpset) {
  std::vector<Fields> locations;
  for (const Channel& channel : erpset.channels) {
    CarriedLocation location = channel.carried ? *channel.carried : CarriedLocation();
    set_field(location.fields, "labels", text(channel.label));
    if (channel.position != location.position) set_position(location.fields, channel.position);
    locations.push_back(std::move(location.fields));
  }
  return mat::structs(locations);
}

// ERPLAB loads a file beside others only if it has exactly these 27 fields.
std::string encode_erpset(const Erpset& erpset, const std::filesystem::path& path) {
  std::vector<std::string> bin_labels;
  std::ranges::transform(erpset.bins, std::back_inserter(bin_labels), &Bin::label);
  const bool has_events = erpset.carried && !erpset.carried->event_lists.empty();
  const double ms_per_unit = erpset.datatype.ends_with("FFT") ? 1 : 1000;
  const Fields erp{
      {"erpname", text(erpset.name)},
      {"filename", text(utf8(path.filename()))},
      {"filepath", text("")},
      {"workfiles", mat::text_cells(erpset.source_datasets)},
      {"subject", text(erpset.subject)},
      {"nchan", count(erpset.channels.size())},
      {"nbin", count(erpset.bins.size())},
      {"pnts", count(erpset.axis.times_ms.size())},
      {"srate", scalar(erpset.axis.rate_hz)},
      {"xmin", scalar(erpset.axis.start_ms / 1000)},
      {"xmax", scalar(erpset.axis.times_ms.back() / ms_per_unit)},
      {"times", mat::row(erpset.axis.times_ms)},
      {"bindata", encode_waveforms(erpset, erpset.samples)},
      {"binerror", encode_waveforms(erpset, erpset.standard_errors)},
      {"datatype", text(erpset.datatype)},
      {"ntrials", encode_trials(erpset)},
      {"pexcluded", encode_percent_rejected(erpset)},
      {"isfilt", scalar(erpset.is_filtered ? 1 : 0)},
      {"chanlocs", encode_channels(erpset)},
      {"ref", text(erpset.reference)},
      {"bindescr", mat::text_cells(bin_labels)},
      {"saved", text("yes")},
      {"history", mat::text_rows(erpset.history)},
      {"version", text(erplab_version)},
      {"splinefile", text("")},
      {"EVENTLIST", has_events ? mat::structs(erpset.carried->event_lists) : nothing()},
      {"dataquality", encode_data_quality(erpset)},
  };
  return mat::compressed_file(mat::structs({&erp, 1}, "ERP"));
}

Fields event_list_of(const Erpset& erpset, std::span<const engine::TrialEvent> trials) {
  engine::EventList list;
  for (const Bin& bin : erpset.bins)
    list.bins.push_back({bin.label, fmt::format(".{{{}}}", list.bins.size() + 1)});
  for (const engine::TrialEvent& trial : trials) {
    engine::EventRow& row = list.rows.emplace_back();
    row.set_code(trial.bin + 1);
    row.latency = std::round(trial.time_s * erpset.axis.rate_hz) + 1;
    row.time_s = static_cast<float>(trial.time_s);
    row.flag = trial.is_rejected ? 1 : 0;
    row.bins = {trial.bin + 1};
    row.epoch = list.rows.size();
  }
  return encode_event_list(list, erpset.name);
}

}  // namespace erpmeter::io
