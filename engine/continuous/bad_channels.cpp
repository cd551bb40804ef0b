#include "engine/continuous/bad_channels.hpp"

#include "engine/continuous/signal/spatial.hpp"
#include "engine/data/positions.hpp"
#include "engine/scalp/interpolation.hpp"

namespace erpmeter::engine {
namespace {

std::vector<Position> positions_at(const std::vector<std::size_t>& places,
                                   const std::vector<Channel>& channels) {
  std::vector<Position> positions;
  for (const std::size_t place : places) {
    if (!channels[place].position)
      refuse_data(
          "channel {} has no location, so it cannot be interpolated; put a locations step with a "
          "file that has it before this one",
          channels[place].label);
    positions.push_back(*channels[place].position);
  }
  return positions;
}

}  // namespace

void interpolate(const Executor& executor, const Interpolate& step, Eeg& eeg, Warnings& warnings) {
  std::vector<Channel>& channels = eeg.signal.channels;
  const std::vector<bool> is_bad = chosen_channels(eeg.signal, step.channels, warnings.once);
  const std::vector<bool> is_ignored = ignored_channels(eeg.signal, step.ignore, warnings.once);
  if (std::ranges::none_of(channels, [](const Channel& one) { return one.position.has_value(); })) {
    locate_by_labels(channels, warnings.once);
    eeg.note("the locations are those of the labels");
    warnings.once.emplace_back(
        "its channels have no locations, so those of their labels are used; for others, put a "
        "locations step first");
  }
  std::vector<std::size_t> good;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (is_bad[i] && is_ignored[i])
      refuse_usage("channel {} is to be both replaced and ignored; leave it out of one list",
                   channels[i].label);
    if (!is_bad[i] && !is_ignored[i] && channels[i].position && channels[i].unit == "µV")
      good.push_back(i);
  }
  const std::vector<std::size_t> bad = places_of(is_bad);
  const std::vector<Position> wanted = positions_at(bad, channels);
  if (good.size() < 2)
    refuse_data(
        "fewer than two good channels have a location; replace or ignore fewer, or put a locations "
        "step first");
  const Matrix weights = interpolation_weights(positions_at(good, channels), wanted);

  Matrix mixing{bad.size(), channels.size() + 1};
  Texts replaced;
  for (std::size_t row = 0; row < bad.size(); ++row) {
    for (std::size_t i = 0; i < good.size(); ++i) mixing(row, good[i]) = weights(row, i);
    replaced.push_back(channels[bad[row]].label);
  }
  eeg.note(fmt::format("replaced {} from {}", fmt::join(replaced, ", "),
                       counted(good.size(), "channel")));
  if (eeg.ica && std::ranges::find_first_of(replaced, eeg.ica->channels) != replaced.end())
    eeg.ica->doubts.push_back(
        fmt::format("the ICA is from before {} was interpolated, so artifacts may be removed only "
                    "in part; interpolate after this step",
                    fmt::join(replaced, ", ")));
  std::ranges::move(replaced, std::back_inserter(eeg.audit.interpolated));
  for (Signal* signal : {&eeg.signal, &eeg.impulses})
    *signal = with_channels_mixed(executor, *signal, mixing, bad, "used to interpolate");
}

}  // namespace erpmeter::engine
