// One person's share of a reliability: each score with its SMEs, and its halves in every split.
#include <algorithm>
#include <cmath>

#include "engine/data/choices.hpp"
#include "engine/data/contrast.hpp"
#include "engine/epochs/average.hpp"
#include "engine/resampling/draw_batches.hpp"
#include "engine/statistics/bin_draws.hpp"
#include "engine/statistics/reliability.hpp"

namespace erpmeter::engine {
namespace {

// A weighted sum of the scores of some bins. Each bin of epochs has its own stream of random
// numbers, so the terms of one draw agree on the epochs that they share.
class WeightedBins {
 public:
  WeightedBins(const GroupDraws& group, std::span<const ContrastTerm> terms) : terms_(terms) {
    for (const ContrastTerm& term : terms) bins_.emplace_back(group, term.bin);
  }

  [[nodiscard]] std::size_t fewest_epochs() const {
    return std::ranges::min_element(bins_, {}, &GroupDraws::Bin::fewest_epochs)->fewest_epochs();
  }

  [[nodiscard]] DrawnScores drawn(const Deal& deal) const {
    std::vector<DrawnScores> parts;
    parts.reserve(bins_.size());
    for (const GroupDraws::Bin& bin : bins_) parts.push_back(bin.drawn(deal));
    DrawnScores sum = parts.front();
    sum.of = [parts, terms = terms_](std::uint64_t first, std::size_t count) {
      Buffer<double> sums;
      for (std::size_t i = 0; i < parts.size(); ++i)
        add_times(terms[i].weight, parts[i].of(first, count), sums);
      return sums;
    };
    return sum;
  }

  [[nodiscard]] std::map<std::size_t, Buffer<double>> shares_of_epochs() const {
    std::map<std::size_t, Buffer<double>> sums;
    for (std::size_t i = 0; i < bins_.size(); ++i) {
      for (const auto& [origin, shares] : bins_[i].shares_of_epochs())
        add_times(terms_[i].weight, shares, sums[origin]);
    }
    return sums;
  }

 private:
  static void add_times(double weight, const Buffer<double>& values, Buffer<double>& sums) {
    sums.resize(values.size(), 0);
    for (std::size_t i = 0; i < values.size(); ++i) sums[i] += weight * values[i];
  }

  std::span<const ContrastTerm> terms_;
  std::vector<GroupDraws::Bin> bins_;
};

// The scores of one bin or contrast, [measure][channel].
using ScoresOfUnit = std::vector<PersonScore*>;

// The SD of the single epochs' scores over the root of their number, added up over the bins.
void find_analytic_smes(const WeightedBins& bins, const std::vector<int>& trial_counts,
                        const ScoresOfUnit& scores) {
  const std::map<std::size_t, Buffer<double>> shares_of_bin = bins.shares_of_epochs();
  for (std::size_t cell = 0; cell < scores.size(); ++cell) {
    if (!scores[cell]->is_analytic) continue;
    double of_average = 0;
    double of_one_epoch = 0;
    for (const auto& [origin, shares] : shares_of_bin) {
      const std::size_t epochs = shares.size() / scores.size();
      Moments moments;
      for (const double share : std::span(shares).subspan(cell * epochs, epochs))
        moments.add(share);
      const double variance = std::pow(moments.sd() * static_cast<double>(epochs), 2);
      of_one_epoch += variance;
      of_average += variance / static_cast<double>(epochs);
    }
    scores[cell]->sme = std::sqrt(of_average);
    for (std::size_t i = 0; i < trial_counts.size(); ++i)
      scores[cell]->smes_by_trials[i] = std::sqrt(of_one_epoch / trial_counts[i]);
  }
}

void bootstrap_smes(const Executor& executor, const WeightedBins& bins,
                    const ReliabilityOptions& options, const ScoresOfUnit& scores) {
  const DrawObserver nobody{[](auto... /*draws*/) {}, false};
  for (std::size_t i = 0; i <= options.trial_counts.size(); ++i) {
    const bool is_own_count = i == options.trial_counts.size();
    const Deal deal{.draws = options.draws,
                    .seed = options.seed,
                    .trials = is_own_count ? 0 : static_cast<std::size_t>(options.trial_counts[i])};
    const std::vector<Moments> moments =
        run_bootstrap(executor, bins.drawn(deal), deal.draws, nobody);
    for (std::size_t cell = 0; cell < scores.size(); ++cell) {
      PersonScore& score = *scores[cell];
      if (!score.is_analytic)
        (is_own_count ? score.sme : score.smes_by_trials[i]) = moments[cell].sd();
    }
  }
}

void split_in_halves(const Executor& executor, const WeightedBins& bins, Deal deal,
                     const ScoresOfUnit& scores) {
  for (PersonScore* score : scores) score->halves.resize(2 * deal.draws);
  for (const lanes::Shuffle half : {lanes::Shuffle::first_half, lanes::Shuffle::second_half}) {
    deal.shuffle = half;
    const DrawnScores drawn = bins.drawn(deal);
    const std::size_t start = half == lanes::Shuffle::first_half ? 0 : deal.draws;
    for_each_batch(executor, {deal.draws, drawn.draws_per_batch}, drawn.of,
                   [&](std::uint64_t first, std::size_t count, const Buffer<double>& batch) {
                     for (std::size_t cell = 0; cell < scores.size(); ++cell)
                       std::copy_n(batch.data() + cell * count, count,
                                   scores[cell]->halves.data() + start + first);
                   });
  }
}

// The contrast, or else each bin by itself.
std::vector<std::vector<ContrastTerm>> units_of(const Selected& selected, std::string_view contrast,
                                                Warnings& warnings) {
  std::vector<std::vector<ContrastTerm>> units;
  if (contrast.empty()) {
    while (units.size() < selected.bins.size()) units.push_back({{units.size()}});
    return units;
  }
  units = {parse_contrast(contrast, labels_of(selected.bins), labels_of(selected.channels),
                          warnings.once)};
  if (units[0][0].channel)
    refuse_usage(
        "here a contrast is taken at each channel, so it cannot name any; for a difference between "
        "channels, make one with --equation");
  return units;
}

PersonScore weighted_score(const RequestScores& scores, std::span<const ContrastTerm> terms,
                           std::size_t channel) {
  const auto number = [&](const ContrastTerm& term) {
    return fmt::format("{}{}", terms.size() > 1 && !is_pair(terms) ? "b" : "",
                       scores.bins[term.bin].number);
  };
  const auto label = [&](const ContrastTerm& term) {
    return name_of_bin(scores.bins[term.bin].label, scores.bins[term.bin].number);
  };
  PersonScore score{{.channel_place = channel,
                     .bin_numbers = {},
                     .bins = sum_of(terms, "", number),
                     .bin_label = sum_of(terms, " ", label),
                     .channel = scores.channels[channel],
                     .window = scores.windows.empty() ? scores.window : Window{no_number}},
                    0};
  for (const ContrastTerm& term : terms)
    score.value += term.weight * scores.values[term.bin * scores.channels.size() + channel];
  return score;
}

}  // namespace

PersonScores score_person(const Executor& executor, const Scorer& scorer,
                          const BinnedEpochs& epochs, std::size_t person,
                          const ReliabilityOptions& options, Warnings& warnings) {
  const Erpset mean = average(epochs);
  PersonScores result{scorer.score(mean, warnings), {}};
  const ErpsetScores& whole = result.average.scores;
  const Deal splits{.draws = options.draws,
                    .seed = options.seed,
                    .first_stream = static_cast<std::uint32_t>(person * epochs.kept.size())};
  std::vector<std::vector<PersonScore>> of_request(whole.requests.size());
  for (std::size_t g = 0; g < scorer.groups().size(); ++g) {
    const GroupDraws group(executor, scorer, g, epochs, mean, whole, warnings);
    const Selected& selected = group.prepared().selected;
    const std::vector<std::size_t>& requests = group.prepared().group.requests;
    const std::size_t channels = selected.channels.size();
    const auto units = units_of(selected, options.contrast, warnings);
    for (const std::size_t request : requests) of_request[request].resize(units.size() * channels);

    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      ScoresOfUnit scores;
      for (std::size_t i = 0; i < requests.size() * channels; ++i) {
        const std::size_t request = requests[i / channels];
        PersonScore& score =
            *scores.emplace_back(&of_request[request][unit * channels + i % channels]);
        score = weighted_score(whole.requests[request], units[unit], i % channels);
        score.topic.request = request;
        score.topic.bins_place = unit;
        score.is_analytic = options.method == SmeMethod::usual && group.is_additive(i / channels);
        score.smes_by_trials.resize(options.trial_counts.size());
      }
      if (std::ranges::all_of(scores,
                              [](const PersonScore* one) { return std::isnan(one->value); }))
        continue;
      const WeightedBins bins(group, units[unit]);
      if (bins.fewest_epochs() < 2) continue;
      for (PersonScore* score : scores) score->trials = static_cast<double>(bins.fewest_epochs());
      if (std::ranges::any_of(scores, &PersonScore::is_analytic))
        find_analytic_smes(bins, options.trial_counts, scores);
      if (!std::ranges::all_of(scores, &PersonScore::is_analytic))
        bootstrap_smes(executor, bins, options, scores);
      split_in_halves(executor, bins, splits, scores);
    }
  }
  for (std::vector<PersonScore>& scores : of_request)
    std::ranges::move(scores, std::back_inserter(result.scores));
  return result;
}

}  // namespace erpmeter::engine
