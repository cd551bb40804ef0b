#include "io/fieldtrip/reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "io/erplab/fields.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace {

std::vector<const mat::Array*> timelocks_in(const InputFile& input) {
  std::vector<const mat::Array*> found;
  if (!input.mat) return found;
  for (const mat::Array& variable : input.mat->variables()) {
    if (variable.array_class() != mat::Class::structure) continue;
    const mat::Struct record = only_record(variable);
    if (record.has("avg") && record.has("time") && record.has("label")) found.push_back(&variable);
  }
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

Input read_timelock(const InputFile& input) {
  const std::vector<const mat::Array*> variables = timelocks_in(input);
  if (variables.size() > 1 || variables[0]->size() > 1)
    refuse_data("it holds several FieldTrip averages (in {}); save each to a file of its own",
                variables.back()->name());
  const mat::Struct timelock = only_record(*variables[0]);
  const mat::Array average = timelock["avg"];
  const std::vector<std::string> labels = texts_of(timelock["label"]);
  std::vector<double> times = timelock["time"].numbers();
  if (labels.empty() || average.dimension(0) != labels.size() ||
      average.size() != labels.size() * times.size()) {
    refuse_data("its avg is {}, not {} × {}; save the result of ft_timelockanalysis",
                fmt::join(average.dimensions(), " × "), counted(labels.size(), "label"),
                counted(times.size(), "time"));
  }
  check_size(1, labels.size(), times.size());
  Erpset erpset;
  for (double& time : times) time *= 1000;
  erpset.axis = TimeAxis::from_times(times);
  // dof counts the trials at each sample.
  const std::vector<double> trials = timelock["dof"].numbers();
  erpset.bins = {{"", trials.empty() ? std::nan("") : std::ranges::max(trials)}};

  const std::optional<double> scale = assumed_microvolts(input.assumptions);
  const std::vector<std::string> meg_labels = texts_of(only_record(timelock["grad"])["label"]);
  const std::vector<double> stored = average.numbers();
  erpset.samples.resize(stored.size());
  for (std::size_t c = 0; c < labels.size(); ++c) {
    Channel& channel = erpset.channels.emplace_back(channel_of(labels[c], meg_labels));
    const bool is_scaled = scale && channel.kind == Channel::Kind::ordinary;
    if (is_scaled) channel.unit = "µV";
    for (std::size_t i = 0; i < times.size(); ++i)
      erpset.samples[c * times.size() + i] =
          stored[i * labels.size() + c] * (is_scaled ? *scale : 1);
  }
  return erpset;
}

}  // namespace

constinit const InputFormat fieldtrip_format{
    "FieldTrip timelock structures (.mat)",
    [](const InputFile& input) { return !timelocks_in(input).empty(); }, read_timelock};

}  // namespace erpmeter::io
