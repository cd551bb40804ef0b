#include "io/erplab/for_erplab.hpp"

#include <algorithm>
#include <cmath>

#include "io/units.hpp"

namespace erpmeter::io {
namespace {

// `values` is [anything][channel][length], and a scale of 0 drops a channel.
template <class Values>
void rescale(Values& values, const std::vector<double>& scales, std::size_t length) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (const double scale = scales[i / length % scales.size()]; scale != 0)
      values[kept++] = values[i] * scale;
  }
  values.resize(kept);
}

}  // namespace

Erpset for_erplab(Erpset erpset, std::vector<std::string>& warnings) {
  // As in ERPLAB's own text import. Its grand averages leave out a bin that has none.
  constexpr double assumed_trials = 100;
  for (Bin& bin : erpset.bins) {
    if (!std::isnan(bin.accepted_trials)) continue;
    bin.accepted_trials = assumed_trials;
    warnings.push_back(
        fmt::format("it has no trial counts, so the ERPset claims {}", assumed_trials));
  }
  if (std::ranges::all_of(erpset.channels,
                          [](const Channel& channel) { return channel.unit == "µV"; }))
    return erpset;

  const auto meg = std::ranges::count(erpset.channels, Channel::Kind::meg, &Channel::kind);
  const auto triggers = std::ranges::count(erpset.channels, Channel::Kind::trigger, &Channel::kind);
  std::vector<double> scales;
  std::vector<Channel> kept;
  std::size_t unknown = 0;
  for (const Channel& channel : erpset.channels) {
    const bool is_kept = channel.kind == Channel::Kind::ordinary;
    scales.push_back(is_kept ? microvolts_per(channel.unit).value_or(1) : 0);
    if (is_kept)
      kept.push_back(
          {.label = channel.label, .carried = channel.carried, .position = channel.position});
    if (is_kept && !microvolts_per(channel.unit)) ++unknown;
  }
  if (kept.empty())
    refuse_data(
        "it has only MEG and trigger channels, which an ERPset cannot hold; measure the file "
        "itself, with its --pipeline if it is a recording");
  if (meg + triggers > 0)
    warnings.push_back(fmt::format("dropped {} and {}, which an ERPset cannot hold",
                                   counted(meg, "MEG channel"),
                                   counted(triggers, "trigger channel")));
  if (unknown > 0)
    warnings.push_back(
        fmt::format("the unit of {} is unknown, but ERPLAB will take it for µV; for a voltage in "
                    "FieldTrip's or BrainVision's averages or epochs, --input-unit can name it",
                    counted(unknown, "channel")));

  rescale(erpset.samples, scales, erpset.axis.times_ms.size());
  rescale(erpset.standard_errors, scales, erpset.axis.times_ms.size());
  for (DataQuality& quality : erpset.data_quality) {
    if (quality.channels != scales.size()) continue;
    rescale(quality.values, scales, 1);
    quality.channels = kept.size();
  }
  erpset.channels = std::move(kept);
  return erpset;
}

}  // namespace erpmeter::io
