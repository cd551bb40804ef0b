#include "base/folded.hpp"
#include "commands/job/group_study.hpp"
#include "io/tables/formats.hpp"
#include "report/text/analyses.hpp"
#include "report/text/caveats.hpp"
#include "report/text/left_out_table.hpp"

namespace erpmeter {
namespace command {
namespace {

struct WithinFactors {
  engine::Factors bins;
  engine::Factors channels;

  [[nodiscard]] bool exist() const { return !bins.factors.empty() || !channels.factors.empty(); }
};

WithinFactors factors_of(const Jackknife& options) {
  WithinFactors within{engine::parse_factors("--factor-bins", options.factor_bins),
                       engine::parse_factors("--factor-channels", options.factor_channels)};
  const bool has_groups = !options.comparison.groups.empty();
  // Alone, it needs no name.
  if (options.anova && within.bins.factors.empty())
    within.bins.factors.push_back({has_groups || within.exist() ? "bin" : ""});

  std::set<std::string> names;
  if (has_groups) names.insert("group");
  for (const auto* factors : {&within.bins.factors, &within.channels.factors}) {
    for (const engine::Factor& factor : *factors) {
      if (!names.insert(folded(factor.name)).second)
        refuse_usage("two factors are called \"{}\"; rename one of them", factor.name);
    }
  }
  return within;
}

// Returns whether there is anything to test.
bool check_options(const Jackknife& jackknife, const WithinFactors& within) {
  const Comparison& comparison = jackknife.comparison;
  const bool has_design = within.exist() || !comparison.groups.empty();
  if (has_design && !jackknife.covariate.empty()) {
    refuse_usage("{} and a covariate are separate tests; give one of them",
                 within.exist() ? "an anova" : "groups");
  }
  if (!within.bins.factors.empty() && !comparison.contrast.empty())
    refuse_usage("an anova over bins and a contrast are separate tests; give one of them");
  const bool has_test = has_design || !jackknife.covariate.empty() || !comparison.contrast.empty();
  if (!has_test && !jackknife.scores_path.empty())
    refuse_usage("without a test the scores are the output; use -o instead of --scores");
  return has_test;
}

// The factors' cells take the place of the plan's own bins and channels.
Plan with_cells(Plan plan, const WithinFactors& within, Caller& caller) {
  const auto replace = [&](std::string_view noun, std::string& chosen, const std::string& cells) {
    if (cells.empty()) return;
    if (!chosen.empty() && chosen != cells)
      caller.warn("", {{}, {fmt::format("--factor-{0} takes the place of {0} {1}", noun, chosen)}});
    chosen = cells;
  };
  for (Request& request : plan.requests) {
    replace("bins", request.selection.bins, within.bins.cells);
    replace("channels", request.selection.channels, within.channels.cells);
  }
  return plan;
}

// Python gives a value for each key of a dict, and a later one must not hide an earlier factor.
Option factor_option(Text name, Text help, std::string& member) {
  Option option = as_typed(OptionKind::named_list, name, "NAME=LIST", help, member);
  option.read = [&member](Text called, Text text) {
    engine::parse_factors(called, text);
    const auto names_in = [](Text factors) { return folded(factors.substr(0, factors.find('='))); };
    if (!member.empty() && names_in(member) != names_in(text))
      refuse_usage("{} is given twice; cross the factors in one, as in load:2,congruency:2=1,2,3,4",
                   called);
    member = text;
  };
  option.is_repeatable = true;
  return option;
}

report::Findings jackknife(Job& job, const Plan& asked, const Jackknife& options,
                           const Output& output) {
  const Plan& plan = job.use_plan(asked, output.record, "jackknife");
  const WithinFactors within = factors_of(options);
  const bool has_test = check_options(options, within);
  const std::unique_ptr<io::RowWriter> table = has_test ? job.open_tidy_table(output) : nullptr;
  const Output kept{.path = options.scores_path, .precision = output.precision};
  const Output& for_scores = has_test ? kept : output;
  std::unique_ptr<io::ScoreWriter> scores;
  Format format = Format::memory;
  if (!for_scores.path.empty() || (!has_test && output.arrays == nullptr)) {
    format = io::choose_tidy_format(for_scores, job.caller());
    scores = io::open_score_writer(job.outputs(), for_scores, format, plan,
                                   report::LeftOutTable::extra_columns());
  }

  FileStream& stream =
      find_group(job, options.comparison, {"", within.bins.cells, within.channels.cells});
  LoadedStudy loaded = load_study(job, stream, with_cells(plan, within, job.caller()),
                                  {options.comparison, options.covariate, true, Spread::ranks});
  loaded.design.bin_factors = within.bins.factors;
  loaded.design.channel_factors = within.channels.factors;
  if (const auto caveat = io::unit_caveat(format, loaded.study.descriptions()))
    job.caller().warn(*caveat);
  const auto left_out = std::make_shared<report::LeftOutTable>(
      job.executor(), std::move(loaded.study), loaded.design, plan);
  job.caller().warn("", {{}, report::jackknife_caveats(left_out->study(), loaded.design)});
  left_out->count_statuses(job.summary().statuses);
  left_out->write(job.executor(), job.is_strict() && !has_test, scores.get());
  report::Findings findings = report::jackknife_findings(left_out->tests(), loaded.design, plan);
  if (has_test) job.publish(findings, *table);
  job.recorder().add_study(job.executor(), left_out->study(), loaded.design, true);
  job.finish(findings);
  if (!has_test && output.arrays == nullptr) left_out->add_headlines(findings);
  if (!has_test && output.arrays != nullptr) *output.arrays = left_out->as_arrays();
  return findings;
}

class JackknifeCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {
        "jackknife", "Score leave-one-out grand averages, and test them",
        "  erpmeter jackknife study/ --measure fractional-peak-latency --window 200:700 --channels "
        "Pz --contrast 2-1 --convention continuous\n"
        "  erpmeter jackknife study/ --plan p3.toml --factor-bins congruency=1,2 --factor-channels "
        "site=Fz,Cz,Pz --groups groups.xlsx\n"
        "  erpmeter jackknife study/ --plan p3.toml --covariate participants.tsv:age -o age.csv"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_),
        comparison_group(
            jackknife_.comparison,
            {as_typed(OptionKind::people_table, "covariate", "FILE[:COLUMN]",
                      "Correlate with a number: a table of files and their values",
                      jackknife_.covariate),
             flag("anova", "Compare all the bins of --bins", jackknife_.anova),
             factor_option("factor-bins",
                           "An ANOVA's factors over bins, as in congruency=1,2 or "
                           "load:2,congruency:2=1,2,3,4",
                           jackknife_.factor_bins),
             factor_option("factor-channels", "Likewise over channels, as in site=Fz,Cz,Pz",
                           jackknife_.factor_channels)}),
        {output_file("scores", "FILE", "With a test, also keep the leave-one-out scores",
                     jackknife_.scores_path)});
  }

  void analyse(Job& job, const Plan& plan) override {
    present(jackknife(job, plan, jackknife_, output_));
  }

  Jackknife jackknife_;
};

}  // namespace

std::unique_ptr<Declaration> jackknife_command() { return std::make_unique<JackknifeCommand>(); }

}  // namespace command

Analysis jackknife_files(const Inputs& inputs, const Plan& plan, const Jackknife& jackknife,
                         const Output& output, const Execution& execution) {
  command::Job job(inputs, execution);
  const report::Findings findings = command::jackknife(job, plan, jackknife, output);
  return command::analysis_of(findings, job.summary());
}

}  // namespace erpmeter
