#include "io/fieldtrip/reader.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/limits.hpp"
#include "io/erplab/fields.hpp"
#include "io/fieldtrip/electrodes.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace {

struct Timelock {
  std::string name;  // as MATLAB would index it
  mat::Struct record;

  [[nodiscard]] bool is_average() const { return record.has("avg"); }
};

void add_timelocks(const mat::Array& array, const std::string& name, std::vector<Timelock>& found) {
  if (array.array_class() != mat::Class::structure) return;
  std::size_t number = 0;
  for (const mat::Struct& record : array.records()) {
    ++number;
    const bool has_trials = record.has("trial") && record["trial"].is_numeric();
    if ((record.has("avg") || has_trials) && record.has("time") && record.has("label"))
      found.push_back({array.size() > 1 ? fmt::format("{}({})", name, number) : name, record});
  }
}

std::vector<Timelock> timelocks_in(const InputFile& input) {
  std::vector<Timelock> found;
  if (!input.mat) return found;
  for (const mat::Array& variable : input.mat->variables()) {
    add_timelocks(variable, std::string(variable.name()), found);
    if (variable.array_class() != mat::Class::cell) continue;
    std::size_t number = 0;
    for (const mat::Array& cell : variable.cells())
      add_timelocks(cell, fmt::format("{}{{{}}}", variable.name(), ++number), found);
  }
  // Trials beside averages are what those were made from.
  if (std::ranges::any_of(found, &Timelock::is_average))
    std::erase_if(found, std::not_fn(&Timelock::is_average));
  if (found.size() == 1) found.front().name.clear();
  return found;
}

Channel channel_of(const std::string& label, const std::vector<std::string>& meg_labels) {
  Channel channel{label, "unknown"};
  if (label.starts_with("MEG") || std::ranges::count(meg_labels, label) > 0)
    channel.kind = Channel::Kind::meg;
  if (label.starts_with("STI") || folded(label) == "status" || folded(label) == "trigger")
    channel.kind = Channel::Kind::trigger;
  return channel;
}

Erpset description_of(const mat::Struct& timelock, bool has_unit) {
  Erpset erpset;
  std::vector<double> times = timelock["time"].numbers();
  for (double& time : times) time *= 1000;
  erpset.axis = TimeAxis::from_times(times);
  const std::vector<std::string> meg_labels = texts_of(only_record(timelock["grad"])["label"]);
  for (const std::string& label : texts_of(timelock["label"])) {
    Channel& channel = erpset.channels.emplace_back(channel_of(label, meg_labels));
    if (has_unit && channel.kind == Channel::Kind::ordinary) channel.unit = "µV";
  }
  check_size(1, erpset.channels.size(), times.size());
  return erpset;
}

// Appends [trial][channel][sample], and returns how many trials those are; an average is one.
std::size_t append_waveforms(const Timelock& timelock, double scale, Erpset& erpset) {
  const mat::Array data = timelock.record[timelock.is_average() ? "avg" : "trial"];
  const std::size_t channels = erpset.channels.size();
  const std::size_t length = erpset.axis.times_ms.size();
  const std::size_t trials = timelock.is_average() ? 1 : data.dimension(0);
  const std::string dimord = note_of(timelock.record["dimord"]);
  if (data.empty() || data.dimension(timelock.is_average() ? 0 : 1) != channels ||
      data.size() != trials * channels * length ||
      !(dimord.empty() || dimord.ends_with("chan_time")) ||
      (!timelock.is_average() && dimord.starts_with("subj"))) {
    refuse_data("its {} is {}{}, not {}{} × {}; save the result of ft_timelockanalysis",
                data.name(), fmt::join(data.dimensions(), " × "),
                dimord.empty() ? "" : " (" + dimord + ")", timelock.is_average() ? "" : "trials × ",
                counted(channels, "label"), counted(length, "time"));
  }
  const std::vector<double> stored = data.numbers();
  for (std::size_t trial = 0; trial < trials; ++trial) {
    for (std::size_t c = 0; c < channels; ++c) {
      const double factor = erpset.channels[c].kind == Channel::Kind::ordinary ? scale : 1;
      for (std::size_t i = 0; i < length; ++i)
        erpset.samples.push_back(stored[(i * channels + c) * trials + trial] * factor);
    }
  }
  return trials;
}

// A trial's condition is its structure's name or, if that is the only one, trialinfo's first
// column.
void append_epochs(const Timelock& timelock, std::size_t trials,
                   std::vector<engine::Epoch>& epochs) {
  const mat::Array info = timelock.record["trialinfo"];
  const std::vector<double> codes =
      info.is_numeric() && info.dimension(0) == trials ? info.numbers() : std::vector<double>();
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const bool has_code = timelock.name.empty() && !codes.empty();
    const std::string type = has_code ? fmt::format("{}", codes[trial]) : timelock.name;
    epochs.push_back({{}, std::vector(type.empty() ? 0 : 1, type)});
  }
}

Input read_timelocks(const InputFile& input) {
  const std::vector<Timelock> timelocks = timelocks_in(input);
  const std::optional<double> scale = assumed_microvolts(input.assumptions);
  Erpset erpset = description_of(timelocks.front().record, scale.has_value());
  if (input.detail != Detail::waveforms) read_elec(timelocks.front().record, erpset);
  std::vector<engine::Epoch> epochs;
  for (const Timelock& timelock : timelocks) {
    const Erpset own = description_of(timelock.record, scale.has_value());
    if (own.axis != erpset.axis || own.channels != erpset.channels) {
      refuse_data("{} and {} differ in their times or channels; save each to a file of its own",
                  timelocks.front().name, timelock.name);
    }
    const std::size_t trials = append_waveforms(timelock, scale.value_or(1), erpset);
    if (!timelock.is_average()) {
      append_epochs(timelock, trials, epochs);
      continue;
    }
    // dof counts the trials at each sample.
    const std::vector<double> counts = timelock.record["dof"].numbers();
    erpset.bins.push_back(
        {timelock.name, counts.empty() ? std::nan("") : std::ranges::max(counts)});
  }
  if (epochs.empty()) return erpset;
  const auto samples = std::make_shared<const Buffer<double>>(std::exchange(erpset.samples, {}));
  const std::size_t size = samples->size() / epochs.size();
  return engine::Dataset{erpset, epochs, [samples, size](std::size_t epoch, double* waveforms) {
                           std::copy_n(samples->data() + epoch * size, size, waveforms);
                         }};
}

}  // namespace

bool has_fieldtrip_averages(const InputFile& input) {
  return std::ranges::any_of(timelocks_in(input), &Timelock::is_average);
}

constinit const InputFormat fieldtrip_format{
    "FieldTrip timelock structures (.mat)",
    [](const InputFile& input) { return !timelocks_in(input).empty(); }, read_timelocks};

}  // namespace erpmeter::io
