#include "report/text/reliability.hpp"

#include "commands/job/measuring.hpp"
#include "engine/request/intervals.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/request/validate.hpp"
#include "engine/resampling/resampling.hpp"
#include "engine/scoring/statuses.hpp"

namespace erpmeter::command {
namespace {

constexpr int most_trials = 10'000;
// Each keeps six sums for every score.
constexpr std::uint64_t most_splits = 1'000'000;

std::vector<int> parse_trial_counts(Text name, Text list) {
  constexpr std::size_t most_counts = 100;
  std::set<int> counts;
  for (const Text item : words_of(list, ", []")) {
    for (const double count : engine::try_steps(item, most_counts).value_or(std::vector{0.0})) {
      if (count < 1 || count > most_trials || count != std::floor(count))
        refuse_usage(
            "{} \"{}\" is not whole numbers from 1 to {}; write 10,20,40, or a start, step and end "
            "such as 10:10:100",
            name, item, most_trials);
      counts.insert(static_cast<int>(count));
    }
  }
  return {counts.begin(), counts.end()};
}

std::vector<double> parse_effects(Text name, Text list) {
  std::vector<double> effects;
  for (const Text item : split(list, ',')) {
    if (parse_number(item).value_or(0) == 0)
      refuse_usage(
          "{} \"{}\" is not a size in the score's unit; write it like 1.5, without the unit", name,
          list);
    effects.push_back(*parse_number(item));
  }
  return effects;
}

class ReliabilityCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {
        "reliability", "Find how reliable scores are, and how many trials a study needs",
        "  erpmeter reliability epochs/ --plan p3.toml -o reliability.csv\n"
        "  erpmeter reliability epochs/ --measure mean --window 300:600 --channels Pz --contrast "
        "2-1 --trials 10:10:100 --effect 1.5 --trial-table trials.csv"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_, "Epoched files, one for each person, or folders of them"),
        {"Reliability and power",
         Purpose::analysis,
         {contrast_option("Take the difference of two bins' scores, such as 2-1, or a weighted sum",
                          options_.contrast),
          ignore_labels_option(ignores_labels_),
          number("draws", "N", "Random splits, and bootstrapped averages (default 5000)",
                 options_.draws),
          choice("sme", "HOW",
                 "auto (default): analytic for a linear measure; or bootstrap for all",
                 options_.method, engine::sme_method_names),
          custom(OptionKind::list, "trials", "LIST",
                 "Also give the SME with so many trials in each bin: 10,20,40 or 10:10:100",
                 options_.trial_counts, parse_trial_counts, show_list),
          custom(
              OptionKind::list, "effect", "SIZE",
              "Also give the power to find this effect, in the score's unit; one for each measure",
              power_.effects, parse_effects, show_list),
          number("people", "N", "How many the planned study has (default: as many as here)",
                 power_.people),
          number("alpha", "P", "The level of its two-tailed test (default 0.05)", power_.alpha)}},
        {output_file("trial-table", "FILE", "Write a row for each number of trials", trial_path_)});
  }

  void check_options(const Plan& plan) const {
    if (options_.draws < 2 || options_.draws > most_splits)
      refuse_usage("draws {} is outside 2 to {}; 5000 is usual", options_.draws, most_splits);
    engine::validate_alpha("alpha", power_.alpha);
    const std::vector<double>& effects = power_.effects;
    if (effects.empty() && (power_.people || power_.alpha != report::PowerChoices().alpha))
      refuse_usage(
          "--people and --alpha are for the power to find an effect; give its size with --effect");
    if (power_.people && *power_.people < 2)
      refuse_usage("people {} is too few for a t test; give 2 or more", *power_.people);
    const auto differs_in_unit = [&](const Request& request) {
      return engine::facts_of(request.measure.kind).quantity !=
             engine::facts_of(plan.requests[0].measure.kind).quantity;
    };
    const bool serves_all =
        effects.size() == 1 && std::ranges::none_of(plan.requests, differs_in_unit);
    if (!effects.empty() && !serves_all && effects.size() != plan.requests.size())
      refuse_usage(
          "--effect has {} for {} ({}); give one for each, in its unit, with a point for decimals",
          counted(effects.size(), "size"), counted(plan.requests.size(), "measure"),
          fmt::join(engine::distinct_names(plan), ", "));
  }

  std::vector<engine::Reliability> gather(Job& job, const Plan& plan) const {
    FileStream& stream = job.find_inputs({.wanted = Wanted::epochs,
                                          .is_group = true,
                                          .match = Match::bins_and_channels,
                                          .ignore_labels = ignores_labels_,
                                          .compared = {options_.contrast}});
    engine::dismiss_helpers();
    job.caller().warn("", {{}, engine::bins_replaced_by(options_.contrast, plan)});
    const engine::Scorer scorer = job.make_scorer(options_.contrast, true);
    const auto score = [&](engine::BinnedEpochs epochs, Warnings& warnings, std::size_t person) {
      engine::adopt_labels(epochs.description, stream.first());
      return engine::score_person(job.executor(), scorer, epochs, person, options_, warnings);
    };
    std::vector<engine::Reliability> all;
    stream.for_each<engine::BinnedEpochs>(score, [&](const engine::PersonScores& person) {
      const ErpsetScores& whole = person.average.scores;
      at_place(utf8(whole.path), [&] { engine::refuse_objectionable(whole, plan, false); });
      job.recorder().add_file(person.average);
      engine::count_statuses(whole, job.summary().statuses);
      for (std::size_t i = 0; i < person.scores.size(); ++i) {
        if (i == all.size()) all.emplace_back(person.scores[i], options_.draws);
        all[i].add(person.scores[i]);
      }
    });
    if (stream.used() < 2)
      refuse_data(
          "a reliability compares people, but there is only one; give a file for each, or find one "
          "person's precision with `erpmeter sme`");
    return all;
  }

  void analyse(Job& job, const Plan& asked) override {
    options_.seed = inputs_.epochs.seed;
    if (options_.trial_counts.empty() && (!power_.effects.empty() || !trial_path_.empty()))
      options_.trial_counts = {5, 10, 20, 40, 80, 160};
    const Plan& plan = job.use_plan(asked, output_.record, "reliability");
    check_options(plan);
    const std::unique_ptr<io::RowWriter> table = job.open_tidy_table(output_);
    const Output for_trials{.path = trial_path_, .precision = output_.precision};
    const auto trial_table = trial_path_.empty() ? nullptr : job.open_tidy_table(for_trials);

    const std::vector<engine::Reliability> scores = gather(job, plan);
    const report::ReliabilityRun run{scores, plan, options_, power_};
    report::Findings findings = report::reliability_findings(run);
    job.publish(findings, *table);
    report::Findings by_trials;
    if (!options_.trial_counts.empty()) by_trials = report::trial_findings(run);
    if (trial_table) io::write_table(by_trials.results.columns, *trial_table);
    job.finish({.methods = findings.methods});
    present(std::move(findings));
    present_by_trials(std::move(by_trials));
  }

  // The main table lacks these, so they are told even where no person is watching.
  void present_by_trials(report::Findings by_trials) {
    const Texts& sentences = by_trials.results.sentences;
    const std::size_t told = std::min(sentences.size(), report::most_headlines);
    for (std::size_t i = 0; i < told; ++i) tell(sentences[i]);
    if (sentences.size() > told)
      tell(fmt::format("... and {} more, which --trial-table writes", sentences.size() - told));
    report_.by_trials = for_caller(std::move(by_trials.results));
  }

  engine::ReliabilityOptions options_;
  report::PowerChoices power_;
  bool ignores_labels_ = false;
  std::filesystem::path trial_path_;
};

}  // namespace

std::unique_ptr<Declaration> reliability_command() {
  return std::make_unique<ReliabilityCommand>();
}

}  // namespace erpmeter::command
