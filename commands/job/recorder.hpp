// What a run leaves beside its table: the methods paragraph, the plan and the viewer page.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "erpmeter/study.hpp"
#include "report/page/page.hpp"
#include "report/text/methods.hpp"

namespace erpmeter::command {

class Recorder {
 public:
  // Fails at once if a file cannot be written. `analysis` is the command's name.
  Recorder(const Record& record, const Plan& plan, std::string analysis);

  // The run's `others`, and the record's own.
  [[nodiscard]] std::vector<std::filesystem::path> outputs(
      std::vector<std::filesystem::path> others) const;

  [[nodiscard]] bool has_page() const { return page_.has_value(); }

  void count_file(const engine::Measurement& measurement);
  // Does nothing without a page.
  void show(report::PageRow source, const engine::Measurement& measurement);
  // Both of those.
  void add_file(const engine::Measurement& measurement);
  void note_epochs(const EpochChoice& choice);
  // Counts a study's files, and shows its grand averages and, for a jackknife, the others.
  void add_study(const engine::Executor& executor, const engine::GroupTensors& study,
                 const engine::StudyDesign& design, bool leaves_one_out);
  void add_test(const TestResult& test, engine::Histogram draws = {});
  void add_finding(report::Finding finding);

  // Writes everything, as yet unseen, and returns the methods paragraph.
  std::string finish(std::string_view analysis_methods = "");
  void commit();

 private:
  const Record& record_;
  const Plan& plan_;
  report::RunFacts facts_;
  report::PageNotes notes_;
  std::optional<report::ViewerPage> page_;
  std::optional<io::OutputFile> plan_file_;
};

}  // namespace erpmeter::command
