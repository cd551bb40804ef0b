#include "engine/continuous/artifacts/marks.hpp"

namespace erpmeter::engine {

unsigned bits_of_flags(const std::vector<double>& flags) {
  unsigned bits = 0;
  for (const double flag : flags) bits |= 1U << static_cast<int>(flag - 1);
  return bits;
}

void reset_artifacts(const ResetArtifacts& step, Eeg& eeg) {
  if (step.clears_marks) {
    eeg.epoching->marks.clear();
    eeg.audit.tests.clear();
  }
  const unsigned cleared = bits_of_flags(step.flags) | bits_of_flags(step.user_flags) << 8;
  for (EventRow& row : eeg.list->rows) row.flag &= ~cleared;
}

void sync_artifacts(SyncDirection direction, Eeg& eeg) {
  using enum SyncDirection;
  Epoching& epoching = *eeg.epoching;
  for (std::size_t epoch = 0; epoch < epoching.cuts.size(); ++epoch) {
    unsigned& flags = eeg.home_of(epoch).flag;
    if (direction != erplab2eeglab && epoching.is_marked(epoch)) {
      flags |= 1;
    } else if (direction == eeglab2erplab) {
      flags &= ~artifact_byte;
    }
    if (direction != eeglab2erplab)
      epoching.manual_marks().epochs[epoch] = (flags & artifact_byte) != 0;
  }
}

void ArtifactCounts::add(bool is_rejected, unsigned flags) {
  ++(is_rejected ? rejected : accepted);
  for (std::size_t flag = 0; flag < flagged.size(); ++flag) flagged[flag] += flags >> flag & 1;
}

std::vector<ArtifactCounts> count_artifacts(const Dataset& dataset, const Epoching& epoching,
                                            Texts& warnings) {
  std::vector<ArtifactCounts> of_bins(dataset.description.bins.size());
  ArtifactCounts distinct;
  bool has_overlap = false;
  std::size_t uncounted = 0;
  for (std::size_t i = 0; i < dataset.epochs.size(); ++i) {
    const Epoch& epoch = dataset.epochs[i];
    if (epoch.bins.empty()) continue;
    const bool is_rejected = std::ranges::any_of(epoching.marks, [&](const Marks& marks) {
      return marks.epochs[i] && !marks.channels.empty();
    });
    for (const int bin : epoch.bins) of_bins[bin - 1].add(is_rejected, epoch.artifact_flags);
    distinct.add(is_rejected, epoch.artifact_flags);
    has_overlap = has_overlap || epoch.bins.size() > 1;
    uncounted += epoch.is_marked && !is_rejected ? 1 : 0;
  }
  if (has_overlap)
    warnings.push_back(
        fmt::format("as in ERPLAB, the total counts an epoch once for each of its bins; of the {} "
                    "distinct ones, {} are accepted and {} rejected",
                    distinct.accepted + distinct.rejected, distinct.accepted, distinct.rejected));
  if (uncounted > 0)
    warnings.push_back(
        fmt::format("as in ERPLAB, the summary accepts {} whose marks name no channels, but "
                    "averages reject them; a sync-artifacts step before it makes them agree",
                    counted(uncounted, "epoch")));
  return of_bins;
}

}  // namespace erpmeter::engine
