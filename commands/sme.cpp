#include "engine/statistics/sme.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "commands/job/group_inputs.hpp"
#include "commands/job/recorder.hpp"
#include "engine/epochs/average.hpp"
#include "engine/resampling/resampling.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/text/equation_file.hpp"
#include "report/text/quality_tables.hpp"
#include "report/text/test_tables.hpp"

namespace erpmeter {
namespace {

void judge_smes(const std::vector<SmeResult>& results, const std::vector<std::string>& names,
                const Execution& execution) {
  std::size_t gappy = 0;
  std::uint64_t most = 0;
  for (const SmeResult& result : results) {
    if (execution.strict && std::isnan(result.sme))
      refuse_data("{}; leave out strict to keep going with NaN",
                  engine::sentence_of(result, names));
    if (result.unscored == 0 || result.status == Status::empty_bin) continue;
    ++gappy;
    most = std::max(most, result.unscored);
  }
  if (gappy == 0) return;
  Caller(execution).warn(fmt::format(
      "in {} of {}, up to {} draws have no score, and are left out; see the column unscored", gappy,
      counted(results.size(), "SME"), most));
}

}  // namespace

SmeAnalysis sme_files(const Inputs& inputs, const Plan& plan, const Bootstrap& bootstrap,
                      const Output& output, const Execution& execution) {
  engine::validate_draws(bootstrap.draws, 2);
  const engine::Executor executor(execution);
  const Caller caller(execution);
  const Plan resolved = io::with_equations(plan, caller);
  command::Recorder recorder(output.record, resolved, "sme");
  engine::Scorer scorer(resolved, executor, recorder.has_page(), bootstrap.contrast);
  const std::unique_ptr<io::RowWriter> rows =
      io::open_rows(output, report::choose_tidy_format(output, caller));
  command::FileStream stream(inputs, execution, io::Detail::waveforms, command::Wanted::epochs);
  command::check_group_files(stream);
  stream.begin_measuring(resolved, recorder.outputs({output.path}));
  stream.caller().warn("", {{}, engine::bins_replaced_by(bootstrap.contrast, resolved)});

  SmeAnalysis analysis;
  const std::vector<std::string> names = engine::distinct_names(resolved);
  // Ranks share the draws of the first file, and then the files if there are enough of them.
  const bool shares_files = engine::ranks() == nullptr ||
                            std::cmp_greater(stream.roster().size(), engine::ranks()->count());
  const auto resample_first = [&](const engine::BinnedEpochs& first, Warnings& warnings) {
    engine::BootstrappedFile file = engine::bootstrap_file(
        executor, scorer, first, {bootstrap, recorder.has_page(), true}, warnings);
    scorer.set_precedent(engine::average(first), false);
    return file;
  };
  const auto resample = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    return engine::bootstrap_file(executor, scorer, epochs,
                                  {bootstrap, recorder.has_page(), !shares_files}, warnings);
  };
  const auto keep = [&](engine::BootstrappedFile file) {
    const ErpsetScores& scores = file.average.scores;
    at_place(scores.path.string(),
             [&] { engine::refuse_objectionable(scores, resolved, execution.strict); });
    recorder.add_file(file.average);
    for (engine::SmeCell& cell : file.cells) {
      ++analysis.summary.statuses[cell.result.status];
      recorder.add_finding({.request = cell.result.request,
                            .source = static_cast<int>(analysis.summary.files),
                            .bins = {cell.bin},
                            .channel = cell.channel,
                            .sentence = engine::sentence_of(cell.result, names),
                            .observed = cell.result.value,
                            .draws = std::move(cell.draws)});
      analysis.results.push_back(std::move(cell.result));
    }
    ++analysis.summary.files;
  };
  shares_files
      ? stream.run_on_epochs<command::Spread::ranks>(executor, resample_first, resample, keep)
      : stream.run_on_epochs<command::Spread::nobody>(executor, resample_first, resample, keep);
  engine::dismiss_helpers();
  judge_smes(analysis.results, names, execution);
  analysis.sentences = engine::add_rms(analysis.results, names);
  report::write_smes(*rows, analysis.results, resolved, bootstrap.seed);
  recorder.note_epochs(inputs.epochs);
  analysis.summary.methods = recorder.finish(report::sme_methods(bootstrap.draws, bootstrap.seed));
  rows->commit();
  recorder.commit();
  analysis.summary.skipped = stream.skipped();
  return analysis;
}

}  // namespace erpmeter
