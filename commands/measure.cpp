// From files to a table: each is read, measured and formatted by one task, while it is in cache.
#include <algorithm>

#include "commands/job/file_stream.hpp"
#include "commands/job/recorder.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"
#include "erpmeter/study.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_arrays.hpp"
#include "io/tables/score_writer.hpp"
#include "io/text/equation_file.hpp"

namespace erpmeter {
namespace {

struct MeasuredFile {
  engine::Measurement measurement;
  std::optional<io::Rendering> rendering;  // none for the first file, on which the layout depends
};

ERPMETER_SENDABLE(MeasuredFile, measurement, rendering)

// Whether nothing will name the channel of a score.
bool needs_only_numbers(const Plan& plan, const Output& output, Format format, bool strict) {
  return (format == Format::npy || format == Format::mat || output.arrays != nullptr) &&
         output.record.view_path.empty() && !output.on_scores && !engine::may_object(plan, strict);
}

}  // namespace

Summary measure_files(const Inputs& inputs, const Plan& plan, const Output& output,
                      const Execution& execution) {
  const engine::Executor executor(execution);
  const Plan resolved = io::with_equations(plan, Caller(execution));
  command::Recorder recorder(output.record, resolved, "measure");
  engine::Scorer scorer(resolved, executor, recorder.has_page());
  if (!recorder.has_page() && !output.include_latency && !output.on_scores) scorer.omit_landmarks();
  const Format format = io::choose_format(output, Format::long_table, Caller(execution));
  const std::unique_ptr<io::ScoreWriter> writer = io::open_score_writer(output, format, resolved);
  command::FileStream stream(inputs, execution, io::Detail::waveforms);
  stream.begin_measuring(resolved, recorder.outputs({output.path}));

  Summary summary;
  std::vector<ErpsetScores> kept;
  stream.run_in_place<command::Spread::ranks>(
      executor,
      [&](const engine::StoredErpset& first, Warnings& warnings) {
        MeasuredFile file{scorer.score(first, warnings), std::nullopt};
        scorer.set_precedent(first, io::shares_columns(format) || output.table != nullptr ||
                                        output.arrays != nullptr);
        if (needs_only_numbers(resolved, output, format, execution.strict))
          scorer.omit_usual_channels();
        return file;
      },
      [&](const engine::StoredErpset& erpset, Warnings& warnings) {
        MeasuredFile file{scorer.score(erpset, warnings), std::nullopt};
        file.rendering = writer->render({file.measurement.scores});
        return file;
      },
      [&](MeasuredFile file) {
        const ErpsetScores& scores = file.measurement.scores;
        at_place(scores.path.native(),
                 [&] { engine::refuse_objectionable(scores, resolved, execution.strict); });
        if (!file.rendering) {
          writer->begin(scores);
          if (!inputs.keep_going) writer->expect(stream.roster().size());
          file.rendering = writer->render({scores});
        }
        if (output.arrays == nullptr) writer->write({scores}, *file.rendering);
        if (output.on_scores) output.on_scores(scores);
        recorder.add_file(file.measurement);
        ++summary.files;
        engine::count_statuses(scores, summary.statuses);
        if (output.arrays != nullptr) kept.push_back(std::move(file.measurement.scores));
      });
  engine::dismiss_helpers();
  if (stream.has_read_epochs()) recorder.note_epochs(inputs.epochs);
  summary.methods = recorder.finish();
  writer->commit();
  recorder.commit();
  if (output.arrays != nullptr) *output.arrays = io::as_arrays(resolved, std::move(kept));
  summary.skipped = stream.skipped();
  return summary;
}

}  // namespace erpmeter
