#include "engine/epochs/binning.hpp"

#include <algorithm>

#include "base/folded.hpp"
#include "base/limits.hpp"
#include "base/names.hpp"
#include "engine/data/choices.hpp"
#include "engine/epochs/event_bins.hpp"
#include "kernels/lanes/draws.hpp"

namespace erpmeter::engine {
namespace {

std::vector<bool> listed_epochs(const EpochChoice& choice, bool is_listed, std::size_t count) {
  std::vector<bool> listed(count, !is_listed);
  if (!is_listed) return listed;
  std::vector<std::string> no_warnings;
  for (const Choice epoch :
       Chooser("epoch", std::vector<std::string>(count)).choose(choice.epochs, no_warnings))
    listed[epoch.index] = true;
  return listed;
}

void thin(std::vector<std::size_t>& kept, Subset subset, std::uint64_t seed, std::size_t bin,
          std::vector<std::string>& warnings) {
  std::vector<double> weights(kept.size(), 1);
  if (subset.kind == Subset::Kind::odd || subset.kind == Subset::Kind::even) {
    for (std::size_t i = subset.kind == Subset::Kind::odd ? 1 : 0; i < kept.size(); i += 2)
      weights[i] = 0;
  } else if (std::ssize(kept) < subset.count) {
    warnings.push_back(fmt::format("bin {} has only {} of the {} asked for, so all are used",
                                   bin + 1, counted(kept.size(), "epoch"), subset.count));
  } else if (subset.kind == Subset::Kind::random) {
    const lanes::Stratum epochs{static_cast<int>(kept.size()), subset.count,
                                static_cast<std::uint32_t>(bin)};
    // No resampling reaches the last draw, so none can repeat this choice.
    lanes::draw_weights({lanes::Shuffle::subset, &epochs, 1, seed}, UINT64_MAX, {weights.data()});
  }
  std::vector<std::size_t> left;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (weights[i] > 0) left.push_back(kept[i]);
  }
  kept = std::move(left);
}

void count_epoch(Bin& bin, const Epoch& epoch, bool is_invalid, bool is_rejected) {
  bin.invalid_trials += is_invalid ? 1 : 0;
  bin.rejected_trials += is_rejected ? 1 : 0;
  for (std::size_t flag = 0; flag < bin.flagged_trials.size(); ++flag)
    bin.flagged_trials[flag] += epoch.artifact_flags >> flag & 1;
}

}  // namespace

Subset parse_subset(std::string_view typed) {
  const std::string word = keyword(typed);
  constexpr std::string_view random = "random:";
  if (word.empty() || word == "all") return {};
  if (word == "odd") return {Subset::Kind::odd};
  if (word == "even") return {Subset::Kind::even};
  if (word.find_first_not_of("0123456789,:- []") == std::string::npos)
    return {Subset::Kind::listed};
  const int count =
      word.starts_with(random) ? parse_integer(word.substr(random.size())).value_or(0) : 0;
  if (count < 1)
    refuse_usage("epochs \"{}\" is not odd, even, random:20, or a list such as 1:40,45", typed);
  return {Subset::Kind::random, count};
}

void validate(const EpochChoice& choice) {
  if (parse_subset(choice.epochs).kind == Subset::Kind::listed &&
      choice.criterion == Criterion::bad)
    refuse_usage("a list of epochs is taken whatever their marks; leave out criterion bad");
}

void reorder(BinnedEpochs& epochs, const Orders& orders) {
  reorder(static_cast<Dataset&>(epochs), orders);
  if (orders.bins.empty()) return;
  const std::vector<std::vector<std::size_t>> before = epochs.kept;
  std::ranges::transform(orders.bins, epochs.kept.begin(),
                         [&](std::size_t bin) { return before[bin]; });
}

BinnedEpochs bin_epochs(Dataset dataset, const EpochChoice& choice) {
  if (is_binned_by_events(dataset, choice)) bin_by_events(dataset, choice.events);
  BinnedEpochs binned{std::move(dataset), {}};
  std::vector<Bin>& bins = binned.description.bins;
  check_size(bins.size(), binned.description.channels.size(),
             binned.description.axis.times_ms.size());
  binned.kept.resize(bins.size());

  const Subset subset = parse_subset(choice.epochs);
  const bool has_list = subset.kind == Subset::Kind::listed;
  const std::vector<bool> listed = listed_epochs(choice, has_list, binned.epochs.size());
  for (std::size_t i = 0; i < binned.epochs.size(); ++i) {
    if (!listed[i]) continue;
    const Epoch& epoch = binned.epochs[i];
    const bool is_invalid = epoch.is_invalid && !choice.keep_boundary;
    const bool is_kept = !is_invalid && (has_list || choice.criterion == Criterion::all ||
                                         epoch.is_marked == (choice.criterion == Criterion::bad));
    for (const int number : epoch.bins) {
      count_epoch(bins[number - 1], epoch, is_invalid, !is_kept && !has_list);
      if (is_kept) binned.kept[number - 1].push_back(i);
    }
  }
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    thin(binned.kept[bin], subset, choice.seed, bin, binned.description.warnings);
    bins[bin].accepted_trials = static_cast<double>(binned.kept[bin].size());
  }
  return binned;
}

}  // namespace erpmeter::engine
