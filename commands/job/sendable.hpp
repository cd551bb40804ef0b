// What a helper sends to the leader about a file.
#pragma once

#include <cereal/types/map.hpp>

#include "base/os/path.hpp"
#include "engine/epochs/single_trials.hpp"
#include "engine/group/group_tensors.hpp"
#include "engine/run/shared_in_order.hpp"
#include "engine/statistics/sme.hpp"

namespace cereal {

// Templates, as a string would otherwise convert to a path.
template <class Archive, std::same_as<std::filesystem::path> Path>
void save(Archive& archive, const Path& path) {
  archive(erpmeter::utf8(path));
}

template <class Archive, std::same_as<std::filesystem::path> Path>
void load(Archive& archive, Path& path) {
  std::string text;
  archive(text);
  path = erpmeter::path_of(text);
}

}  // namespace cereal

namespace erpmeter {

ERPMETER_SENDABLE(TimeAxis, times, rate, start)
ERPMETER_SENDABLE(Window, start, end)
ERPMETER_SENDABLE(ScoredBin, number, label, trials)
ERPMETER_SENDABLE(ScoredChannel, number, label, unit, waveform_unit)
ERPMETER_SENDABLE(RequestScores, bins, channels, window, values, statuses, baseline_levels,
                  first_times, second_times, time_unit, floor_levels, windows)
ERPMETER_SENDABLE(ErpsetScores, path, name, requests)
ERPMETER_SENDABLE(Warnings, about_file, once)

namespace engine {

ERPMETER_SENDABLE(Tensor::Shape, files, bins, channels, samples)
ERPMETER_SENDABLE(MeasuredWaveforms, requests, tensor)
ERPMETER_SENDABLE(Measurement, scores, axis, waveforms)
ERPMETER_SENDABLE(ReactionTimes, name, bin, ms_of_epoch)
ERPMETER_SENDABLE(Member, path, name)
ERPMETER_SENDABLE(GroupTensors::Contribution, member, bins, tensors)
ERPMETER_SENDABLE(Topic, request, bins_place, channel_place, bin_numbers, bins, bin_label, channel,
                  window, is_weighted_sum)
ERPMETER_SENDABLE(SmeCell, topic, trials, value, status, sme, unscored, draws)
ERPMETER_SENDABLE(BootstrappedFile, average, cells)

template <class Archive>
void serialize(Archive& archive, SelectedBin& bin) {
  archive(static_cast<ScoredBin&>(bin), bin.is_empty);
}

template <class Archive>
void serialize(Archive& archive, TrialMeasurement& trial) {
  archive(static_cast<Measurement&>(trial), trial.epoch);
}

}  // namespace engine
}  // namespace erpmeter
