// From files to a table: each is read, measured and formatted by one task, while it is in cache.
#include "api/file_stream.hpp"
#include "api/recorder.hpp"
#include "engine/scoring/scorer.hpp"
#include "erpmeter/study.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/score_writer.hpp"
#include "io/typed/equation_file.hpp"

namespace erpmeter {
namespace {

struct MeasuredFile : engine::Measurement {
  std::optional<io::Rendering> rendering;  // none for the first file, on which the layout depends
};

}  // namespace

Summary measure_files(const Inputs& inputs, const Plan& plan, const Output& output,
                      const Execution& execution) {
  const engine::Executor executor(execution);
  const Plan resolved = io::with_equations(plan, engine::Reporter(execution));
  api::Recorder recorder(output.record, resolved, "measure");
  engine::Scorer scorer(resolved, executor, recorder.has_page());
  const Format format = io::choose_format(output, Format::long_table, engine::Reporter(execution));
  const std::unique_ptr<io::ScoreWriter> writer = io::open_score_writer(output, format, resolved);
  api::FileStream stream(inputs, execution, io::Detail::waveforms);
  stream.check_outputs(recorder.outputs({output.path}), io::files_of(resolved));
  stream.reporter().warn("", {engine::caveats_of(engine::measures_of(resolved)), {}});

  Summary summary;
  stream.run(
      executor,
      [&](const Erpset& first, engine::Warnings& warnings) {
        MeasuredFile file{scorer.score(first, warnings), std::nullopt};
        scorer.set_precedent(first, io::shares_columns(format) || output.table != nullptr);
        return file;
      },
      [&](const Erpset& erpset, engine::Warnings& warnings) {
        MeasuredFile file{scorer.score(erpset, warnings), std::nullopt};
        file.rendering = writer->render(file.scores);
        return file;
      },
      [&](MeasuredFile file) {
        at_place(file.scores.path.string(),
                 [&] { engine::refuse_objectionable(file.scores, resolved, execution.strict); });
        if (!file.rendering) {
          writer->begin(file.scores);
          file.rendering = writer->render(file.scores);
        }
        writer->write(file.scores, *file.rendering);
        if (output.on_scores) output.on_scores(file.scores);
        recorder.add_file(file);
        ++summary.files;
        for (const RequestScores& scores : file.scores.requests) {
          for (const Status status : scores.statuses) ++summary.statuses[status];
        }
      });
  if (stream.has_read_epochs()) recorder.note_epochs(inputs.epochs);
  summary.methods = recorder.finish();
  writer->commit();
  recorder.commit();
  summary.skipped = stream.skipped();
  return summary;
}

}  // namespace erpmeter
