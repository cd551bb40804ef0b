#include "io/erplab/erpset_reader.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "engine/data/time_axis.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

using mat::Array;
using mat::Struct;

// The first of a field's present and former names that the record has.
Array field_of(const Struct& record, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (record.has(name)) return record[name];
  }
  return {};
}

bool is_erpset(const Array& variable) {
  if (variable.array_class() != mat::Class::structure) return false;
  const Struct record = only_record(variable);
  return record.has("bindata") || record.has("binavg");
}

Struct find_erpset(const mat::Reader& file) {
  std::vector<const Array*> candidates;
  for (const Array& variable : file.variables()) {
    if (!is_erpset(variable)) continue;
    if (variable.name() == "ERP" && variable.size() == 1) return only_record(variable);
    candidates.push_back(&variable);
  }
  if (candidates.size() > 1 || candidates[0]->size() > 1) {
    refuse_data("this MAT file holds several ERPsets (in {}); save each to a file of its own",
                candidates[0]->name());
  }
  return only_record(*candidates[0]);
}

// From MATLAB's channels × samples × bins to [bin][channel][sample].
Buffer<double> waveforms_of(const Array& array) {
  const mat::Element stored = array.stored_numbers();
  const std::size_t per_bin = array.dimension(0) * array.dimension(1);
  Buffer<double> waveforms(array.size());
  mat::visit_number_type(stored.type, [&]<class T>(T /*type*/) {
    for (std::size_t start = 0; start < array.size(); start += per_bin) {
      transpose<T>(stored.data.data() + start * sizeof(T), array.dimension(0), array.dimension(1),
                   waveforms.data() + start);
    }
  });
  return waveforms;
}

void check_count(std::string_view field, double stated, std::size_t actual, std::string_view noun) {
  if (stated != static_cast<double>(actual)) {
    refuse_data("{} counts {}, but bindata has {}; mend the ERPset in MATLAB and save it again",
                field, stated, counted(actual, noun));
  }
}

void check_shape(const Struct& erp, const Array& data) {
  if (data.empty() || erp["times"].empty() || number_of(erp["srate"]) == 0) {
    refuse_data("the ERPset has no samples or no sampling rate; use one that holds averaged data");
  }
  if (data.size() != data.dimension(0) * data.dimension(1) * data.dimension(2)) {
    refuse_data("bindata is {}; it must be channels × samples × bins",
                fmt::join(data.dimensions(), " × "));
  }
  check_size(data.dimension(2), data.dimension(0), data.dimension(1));
  if (const auto channels = number_of(erp["nchan"]))
    check_count("nchan", *channels, data.dimension(0), "channel");
  check_count("times", static_cast<double>(erp["times"].size()), data.dimension(1), "sample");
  if (const auto bins = number_of(erp["nbin"]))
    check_count("nbin", *bins, data.dimension(2), "bin");
}

void read_axis(const Struct& erp, Erpset& erpset) {
  TimeAxis& axis = erpset.axis;
  axis.times_ms = erp["times"].numbers();
  const double span_ms = axis.times_ms.back() - axis.times_ms.front();
  const auto steps = static_cast<double>(axis.times_ms.size() - 1);
  axis.rate_hz = number_of(erp["srate"]).value_or(1000 * steps / span_ms);
  const std::optional<double> start_s = number_of(erp["xmin"]);
  axis.start_ms = start_s ? 1000 * *start_s : axis.times_ms.front();
  engine::validate(axis);

  if (erpset.datatype.ends_with("FFT")) return;
  const double step_ms = 1000 / axis.rate_hz;
  if (std::abs(span_ms - steps * step_ms) > step_ms ||
      std::abs(axis.start_ms - axis.times_ms.front()) > step_ms) {
    erpset.warnings.push_back(fmt::format(
        "its times ({:g} to {:g} ms) disagree with its srate ({:g} Hz) or xmin ({:g} s), which "
        "ERPLAB's areas and area latencies use",
        axis.times_ms.front(), axis.times_ms.back(), axis.rate_hz, axis.start_ms / 1000));
  }
}

void read_bins(const Struct& erp, std::size_t count, Erpset& erpset) {
  std::vector<std::string> labels = texts_of(erp["bindescr"]);
  if (labels.empty()) labels.resize(count);
  check_count("bindescr", static_cast<double>(labels.size()), count, "bin");

  const Struct trials = only_record(erp["ntrials"]);
  const auto counts = [&](const Array& field, std::size_t columns, double otherwise) {
    return field.size() == count * columns ? field.numbers()
                                           : std::vector(count * columns, otherwise);
  };
  const Array accepted_field =
      trials.has("accepted") ? trials["accepted"] : field_of(erp, {"numavgbin", "navgbin"});
  if (!accepted_field.empty() && accepted_field.size() != count) {
    erpset.warnings.push_back(fmt::format("it has {} for {}, so none is used",
                                          counted(accepted_field.size(), "trial count"),
                                          counted(count, "bin")));
  }
  constexpr std::size_t flags = std::tuple_size_v<decltype(Bin::flagged_trials)>;
  const std::vector accepted = counts(accepted_field, 1, std::numeric_limits<double>::quiet_NaN());
  const std::vector rejected = counts(trials["rejected"], 1, 0);
  const std::vector invalid = counts(trials["invalid"], 1, 0);
  const std::vector flagged = counts(trials["arflags"], flags, 0);
  for (std::size_t i = 0; i < count; ++i) {
    Bin bin{labels[i], accepted[i], rejected[i], invalid[i]};
    for (std::size_t flag = 0; flag < flags; ++flag) {
      bin.flagged_trials[flag] =
          flagged[(flags - 1 - flag) * count + i];  // the last column is flag 1
    }
    erpset.bins.push_back(bin);
  }
}

std::vector<DataQuality> data_quality_of(const Array& field) {
  std::vector<DataQuality> measures;
  for (const Struct& record : field.records()) {
    DataQuality quality;
    quality.type = note_of(record["type"]);
    if (quality.type == "empty") continue;
    const std::vector<double> times = record["times"].numbers();
    for (std::size_t i = 0; i < times.size() / 2; ++i) {
      quality.windows_ms.push_back({times[i], times[times.size() / 2 + i]});
    }
    quality.window_labels = notes_of(record["time_window_labels"]);
    const Array data = record["data"];
    if (!data.empty()) {
      quality.channels = data.dimension(0);
      quality.bins = data.dimension(2);
      quality.values = data.numbers();
    }
    measures.push_back(std::move(quality));
  }
  return measures;
}

// A history can be long, so that of an average of one dataset is not searched.
bool is_grand_average(const Struct& erp) {
  const auto has = [](std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
  };
  if (erp["workfiles"].array_class() == mat::Class::cell && erp["workfiles"].size() == 1)
    return false;
  if (const Array quality = erp["dataquality"];
      quality.array_class() == mat::Class::structure &&
      has(note_of(only_record(quality)["type"]), "GrandAvg"))
    return true;
  return std::ranges::any_of(notes_of(erp["history"]), [&](const std::string& line) {
    return has(line, "pop_gaverager") || has(line, "pop_jgaverager") ||
           has(line, ": erpmeter grand-average");
  });
}

void read_details(const Struct& erp, const Array& data, Erpset& erpset) {
  // Operations can leave binerror with the shape that bindata once had.
  const Array errors = field_of(erp, {"binerror", "binerrs"});
  if (errors.dimensions() == data.dimensions()) erpset.standard_errors = waveforms_of(errors);
  erpset.subject = note_of(erp["subject"]);
  erpset.erplab_version = note_of(erp["version"]);
  erpset.is_filtered = number_of(erp["isfilt"]).value_or(0) != 0;
  erpset.source_datasets = notes_of(erp["workfiles"]);
  erpset.history = notes_of(erp["history"]);
  erpset.data_quality = data_quality_of(erp["dataquality"]);
  read_carried_fields(erp, erpset);
  erpset.percent_rejected = number_of(erp["pexcluded"]);
}

Input read_erplab_erpset(const InputFile& input) {
  const Struct erp = find_erpset(*input.mat);
  const Array data = field_of(erp, {"bindata", "binavg"});
  check_shape(erp, data);

  Erpset erpset;
  erpset.samples = waveforms_of(data);
  erpset.name = text_of(field_of(erp, {"erpname", "setname"}));
  if (const std::string datatype = note_of(erp["datatype"]); !datatype.empty())
    erpset.datatype = datatype;
  read_axis(erp, erpset);
  read_channels(erp, data.dimension(0), input.detail, erpset);
  read_bins(erp, data.dimension(2), erpset);
  erpset.is_grand_average = is_grand_average(erp);
  if (input.detail != Detail::waveforms) erpset.reference = note_of(erp["ref"]);
  if (input.detail == Detail::everything) read_details(erp, data, erpset);
  return erpset;
}

}  // namespace

constinit const InputFormat erplab_format{
    "ERPLAB's ERPsets (.erp, .mat)",
    [](const InputFile& input) {
      return input.mat && std::ranges::any_of(input.mat->variables(), is_erpset);
    },
    read_erplab_erpset};

}  // namespace erpmeter::io
