#include "engine/statistics/jackknifed_part.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"

namespace erpmeter::engine {

JackknifedPart::JackknifedPart(const Executor& executor, const GroupPart& part,
                               const StudyDesign& design)
    : part_(part),
      design_(design),
      shape_(part.tensor.shape()),
      units_(test_units(part, design, !design.has_jackknife_test())),
      levels_(levels_of_factors(part, design)),
      pools_{design.group_count() * shape_.bins,
             std::vector(shape_.files * part.tensor.stored_bins(), Pools::none),
             part.tensor.stored_bins()},
      files_of_pool_(pools_.count) {
  if (!sums_to_zero(part.terms) && std::ranges::any_of(part.group.measures, is_latency))
    refuse_usage(
        "the weights of the contrast {} do not sum to 0, and a latency cannot be tested against "
        "zero; to compare with a mean, write it like b3 - (b1 + b2)/2",
        topic_of(part, design, units_.front(), 0, 0).bins);
  for (const TestUnit& unit : units_) {
    for (std::size_t group = 0; group < unit.files.size(); ++group) {
      for (const std::size_t bin : unit.bins) {
        files_of_pool_[pool_of(group, bin)] = unit.files[group];
        for (const std::size_t file : unit.files[group])
          pools_.of_block[block_of(file, bin)] = static_cast<int>(pool_of(group, bin));
      }
    }
  }
  scores_ = leave_one_out(executor, part.plan, part.tensor.waveforms(), shape_.channels, pools_);
}

const std::vector<JackknifedPart::PoolSummary>& JackknifedPart::summaries() const {
  std::call_once(has_summaries_, [this] {
    for (std::size_t i = 0; i < scores_.whole.values.size(); ++i) {
      const JackknifeSample scores = sample(
          i / scores_.whole.waveforms, i / shape_.channels % pools_.count, i % shape_.channels);
      summaries_.push_back({mean_of(scores.left_out), standard_error(scores)});
    }
  });
  return summaries_;
}

std::size_t JackknifedPart::whole_index(std::size_t measure, std::size_t pool,
                                        std::size_t channel) const {
  return (measure * pools_.count + pool) * shape_.channels + channel;
}

std::size_t JackknifedPart::left_out_index(std::size_t measure, std::size_t file, std::size_t bin,
                                           std::size_t channel) const {
  return measure * scores_.left_out.waveforms + block_of(file, bin) * shape_.channels + channel;
}

JackknifeSample JackknifedPart::sample(std::size_t measure, std::size_t pool,
                                       std::size_t channel) const {
  JackknifeSample result{scores_.whole.values[whole_index(measure, pool, channel)], {}};
  for (const std::size_t file : files_of_pool_[pool]) {
    result.left_out.push_back(
        scores_.left_out.values[left_out_index(measure, file, pool % shape_.bins, channel)]);
    result.size = std::max(result.size, std::abs(result.left_out.back()));
  }
  return result;
}

void JackknifedPart::note_statuses(std::size_t measure, std::size_t pool, std::size_t channel,
                                   JackknifeTest& result) const {
  Status& worst = result.status;
  worst = std::max(worst, scores_.whole.statuses[whole_index(measure, pool, channel)]);
  for (const std::size_t file : files_of_pool_[pool]) {
    const std::size_t index = left_out_index(measure, file, pool % shape_.bins, channel);
    worst = std::max(worst, scores_.left_out.statuses[index]);
    result.unscored += std::isnan(scores_.left_out.values[index]) ? 1 : 0;
  }
}

std::vector<std::vector<ContrastTerm>> JackknifedPart::terms_of_cells(const TestUnit& unit,
                                                                      std::size_t channel) const {
  const std::size_t channels = design_.channel_factors.empty() ? 1 : shape_.channels;
  const std::size_t bins = design_.is_contrast ? 1 : unit.bins.size();
  std::vector<std::vector<ContrastTerm>> cells(bins * channels, part_.terms);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (!design_.is_contrast) cells[cell] = {{unit.bins[cell / channels]}};
    for (ContrastTerm& term : cells[cell])
      term.channel = term.channel.value_or(channel + cell % channels);
  }
  return cells;
}

JackknifeTest JackknifedPart::test(const TestUnit& unit, std::size_t measure,
                                   std::size_t channel) const {
  JackknifeTest result{topic_of(part_, design_, unit, measure, channel), unit.erpsets()};
  std::vector<std::vector<JackknifeSample>> samples(unit.files.size());  // [group][cell]
  for (const std::vector<ContrastTerm>& cell : terms_of_cells(unit, channel)) {
    for (std::size_t group = 0; group < samples.size(); ++group) {
      JackknifeSample& sum = samples[group].emplace_back();
      for (const ContrastTerm& term : cell) {
        add_weighted(sum, sample(measure, pool_of(group, term.bin), *term.channel), term.weight);
        note_statuses(measure, pool_of(group, term.bin), *term.channel, result);
      }
    }
  }

  if (design_.is_anova()) {
    result.statistic = test_effects(samples, levels_);
    result.level_labels = labels_of_levels(part_, design_);
  } else if (!design_.group_names.empty()) {
    result.statistic = test_two_groups(samples[0][0], samples[1][0]);
  } else if (!design_.covariate.empty()) {
    result.topic.channel.unit = "r";
    std::vector<double> covariate;
    for (const std::size_t file : unit.files[0]) covariate.push_back(design_.covariate[file]);
    if (std::ranges::min(covariate) == std::ranges::max(covariate)) {
      refuse_data("covariate {} is {} for every ERPset; choose a column that varies",
                  design_.covariate_name, covariate[0]);
    }
    result.statistic = test_correlation(samples[0][0], covariate);
  } else {
    result.statistic = test_against_zero(samples[0][0]);
  }
  return result;
}

std::vector<JackknifeTest> JackknifedPart::tests(std::size_t most) const {
  std::vector<JackknifeTest> results;
  const std::size_t channels = tests_per_unit(part_, design_);
  for (std::size_t measure = 0; measure < part_.group.measures.size(); ++measure) {
    for (const TestUnit& unit : units_) {
      for (std::size_t channel = 0; channel < channels && results.size() < most; ++channel)
        results.push_back(test(unit, measure, channel));
    }
  }
  return results;
}

template <class T>
void JackknifedPart::copy_bins(const Buffer<T>& all, std::size_t file, std::size_t measure,
                               T* own) const {
  for (std::size_t bin = 0; bin < shape_.bins; ++bin)
    own = std::copy_n(all.data() + left_out_index(measure, file, bin, 0), shape_.channels, own);
}

RequestScores JackknifedPart::scores_without(std::size_t file, std::size_t measure) const {
  RequestScores scores = part_.descriptions[measure];
  scores.bins.assign(part_.bins[file].begin(), part_.bins[file].end());
  const std::size_t count = shape_.bins * shape_.channels;
  for (const auto list : numbers_of_scores) (scores.*list).assign(count, no_number);
  scores.statuses.resize(count);
  copy_values(file, measure, scores.values.data());
  copy_bins(scores_.left_out.statuses, file, measure, scores.statuses.data());
  return scores;
}

void JackknifedPart::copy_values(std::size_t file, std::size_t measure, double* values) const {
  copy_bins(scores_.left_out.values, file, measure, values);
}

void JackknifedPart::count_statuses(std::map<Status, std::size_t>& counts) const {
  std::vector<Status> statuses(shape_.bins * shape_.channels);
  for (std::size_t i = 0; i < scores_.left_out.measures * shape_.files; ++i) {
    copy_bins(scores_.left_out.statuses, i % shape_.files, i / shape_.files, statuses.data());
    engine::count_statuses(statuses, counts);
  }
}

JackknifeExtras JackknifedPart::extras(std::size_t file, std::size_t measure,
                                       std::size_t index) const {
  const std::size_t bin = index / shape_.channels;
  const std::size_t channel = index % shape_.channels;
  const std::size_t pool = pool_of(design_.group_of_file[file], bin);
  const std::size_t whole = whole_index(measure, pool, channel);
  const PoolSummary& summary = summaries()[whole];
  const double left_out = scores_.left_out.values[left_out_index(measure, file, bin, channel)];
  return {retrieved_score(left_out, summary.mean, files_of_pool_[pool].size()),
          scores_.whole.values[whole], summary.se};
}

}  // namespace erpmeter::engine
