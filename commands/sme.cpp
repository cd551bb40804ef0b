#include <utility>

#include "commands/job/measuring.hpp"
#include "engine/resampling/resampling.hpp"
#include "engine/scoring/statuses.hpp"
#include "report/text/analyses.hpp"

namespace erpmeter {
namespace command {
namespace {

report::Findings bootstrap_smes(Job& job, const Plan& asked, const Bootstrap& bootstrap,
                                const Output& output) {
  engine::validate_draws(bootstrap.draws, 2);
  const Plan& plan = job.use_plan(asked, output.record, "sme");
  const bool has_page = job.recorder().has_page();
  const std::unique_ptr<io::RowWriter> table = job.open_tidy_table(output);
  FileStream& stream = job.find_inputs(
      {.wanted = Wanted::epochs, .is_group = true, .compared = {bootstrap.contrast}});
  engine::Scorer scorer = job.make_scorer(bootstrap.contrast);
  job.caller().warn("", {{}, engine::bins_replaced_by(bootstrap.contrast, plan)});

  if (stream.will_use_all()) job.recorder().expect(stream.roster().size());
  // Ranks share the draws of the first file, and then the files if there are enough of them.
  const bool shares_files = engine::ranks() == nullptr ||
                            std::cmp_greater(stream.roster().size(), engine::ranks()->count());
  const auto resample = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    engine::BootstrappedFile file = engine::bootstrap_file(
        job.executor(), scorer, epochs,
        {bootstrap, has_page, stream.is_at_first() || !shares_files}, warnings);
    if (stream.is_at_first()) scorer.set_precedent(engine::average(epochs), false);
    return file;
  };
  std::vector<engine::Member> files;
  std::vector<std::vector<engine::SmeCell>> cells;
  const auto keep = [&](engine::BootstrappedFile file) {
    const ErpsetScores& scores = file.average.scores;
    at_place(utf8(scores.path),
             [&] { engine::refuse_objectionable(scores, plan, job.is_strict()); });
    job.recorder().add_file(file.average);
    engine::count_statuses(scores, job.summary().statuses);
    files.push_back({scores.path, scores.name});
    cells.push_back(std::move(file.cells));
  };
  shares_files ? stream.for_each<engine::BinnedEpochs, Spread::ranks>(resample, keep)
               : stream.for_each<engine::BinnedEpochs, Spread::nobody>(resample, keep);
  report::Findings findings = report::sme_findings(files, std::move(cells), bootstrap, plan);
  job.publish(findings, *table);
  job.finish(findings);
  return findings;
}

class SmeCommand final : public MeasuringCommand {
  [[nodiscard]] Command help() const override {
    return {"sme", "Bootstrap the standardized measurement error of any score",
            "  erpmeter sme S1.set --measure peak-latency --neighborhood 3 --window 300:600 "
            "--channels Pz\n"
            "  erpmeter sme epochs/ --plan p3.toml --contrast 2-1 --lowpass 20 -o sme.csv"};
  }

  Groups options() override {
    return options_around(
        input_group(inputs_,
                    "Epoched EEGLAB datasets (.set), one for each person, or folders of them"),
        {"Bootstrap",
         Purpose::analysis,
         {contrast_option("Score the difference wave of two bins, such as 2-1",
                          bootstrap_.contrast),
          number("draws", "N", "Resampled averages (default 10000)", bootstrap_.draws)}},
        {});
  }

  void analyse(Job& job, const Plan& plan) override {
    bootstrap_.seed = inputs_.epochs.seed;
    present(bootstrap_smes(job, plan, bootstrap_, output_));
  }

  Bootstrap bootstrap_;
};

}  // namespace

std::unique_ptr<Declaration> sme_command() { return std::make_unique<SmeCommand>(); }

}  // namespace command

SmeAnalysis sme_files(const Inputs& inputs, const Plan& plan, const Bootstrap& bootstrap,
                      const Output& output, const Execution& execution) {
  command::Job job(inputs, execution);
  const report::Findings findings = command::bootstrap_smes(job, plan, bootstrap, output);
  SmeAnalysis analysis{job.summary(), {}, findings.headlines};
  for (std::size_t row = 0; row < findings.rows.size(); ++row) {
    const engine::Topic& topic = findings.rows[row].topic;
    const auto number = [&](std::string_view column) { return findings.number(column, row); };
    const auto count = [&](std::string_view column) {
      return static_cast<std::size_t>(number(column));
    };
    analysis.results.push_back({path_of(findings.text("file", row)), findings.text("erpset", row),
                                topic.request, topic.bins, topic.bin_label, number("trials"),
                                topic.channel, topic.window, number("value"),
                                findings.rows[row].status, number("sme"), count("draws"),
                                count("unscored"), number("rms_sme"), count("rms_files")});
  }
  return analysis;
}

}  // namespace erpmeter
