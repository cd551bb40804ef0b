#include "engine/continuous/exclusion.hpp"

#include "engine/data/choices.hpp"
#include "engine/epochs/binning.hpp"

namespace erpmeter::engine {

std::string reason_to_exclude(const Exclusion& rule, const Dataset& dataset,
                              const EpochChoice& choice) {
  if (!rule.has_rule()) return "";
  EpochChoice usual;
  usual.events = choice.events;
  usual.keep_boundary = choice.keep_boundary;
  const std::vector<Bin> bins = bin_epochs(dataset, usual).description.bins;
  Texts unheard;
  double rejected = 0;
  double all = 0;
  std::string shortage;
  for (const Choice chosen : at_place("exclusion_bins", [&] {
         return Chooser("bin", labels_of(bins)).choose(rule.bins, unheard);
       })) {
    const Bin& bin = bins[chosen.index];
    rejected += bin.rejected_trials;
    all += bin.rejected_trials + bin.accepted_trials;
    if (bin.accepted_trials < rule.least_trials.value_or(0) && shortage.empty())
      shortage = fmt::format("bin {} keeps {}, and min_trials asks for {}", chosen.index + 1,
                             counted(static_cast<std::size_t>(bin.accepted_trials), "trial"),
                             *rule.least_trials);
  }
  if (rejected / all > rule.most_rejected.value_or(1))
    return fmt::format("{} of {} trials ({:.1f}%) are rejected, and max_rejected allows {:g}%",
                       rejected, all, 100 * rejected / all, 100 * *rule.most_rejected);
  return shortage;
}

}  // namespace erpmeter::engine
