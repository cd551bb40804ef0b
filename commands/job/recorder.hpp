// What a run leaves beside its table: the methods paragraph, the plan and the viewer page.
#pragma once

#include <optional>
#include <string>

#include "engine/statistics/study_design.hpp"
#include "report/page/page.hpp"
#include "report/text/methods.hpp"

namespace erpmeter::command {

// Refuses a name that promises another format.
void require_toml(std::string_view what, std::string_view example,
                  const std::filesystem::path& path);

class Recorder {
 public:
  // Fails at once if a file cannot be written. `analysis` is the command's name.
  Recorder(io::OutputSet& outputs, const Record& record, const Plan& plan, std::string analysis);

  [[nodiscard]] bool has_page() const { return page_.has_value(); }

  // The inputs were recordings, and these are the methods of their pipeline.
  void note_processing(std::string methods, std::string_view noun) {
    facts_.processing = std::move(methods);
    facts_.noun = noun;
  }

  void note_channels(const std::vector<Channel>& channels) { notes_.channels = channels; }
  void note_first_request_alone() { facts_.describes_first_request = true; }
  void note_every_sample() { facts_.takes_every_sample = true; }

  void count_file(const engine::Measurement& measurement);
  // So many are to be shown next, and a page that cannot hold them refuses the first.
  void expect(std::size_t measurements) {
    if (page_) page_->expect(measurements);
  }

  // Does nothing without a page.
  void show(report::PageRow source, const engine::Measurement& measurement);
  // Counts it, and shows it under its file's name.
  void add_file(const engine::Measurement& measurement);
  // Counts a study's files, and shows its grand averages and, for a jackknife, the others.
  void add_study(const engine::Executor& executor, const engine::GroupTensors& study,
                 const engine::StudyDesign& design, bool leaves_one_out);

  // Writes everything, and returns the methods paragraph. `epochs` is null if the files had none.
  std::string finish(const report::Findings& findings, const EpochChoice* epochs);

 private:
  const Plan& plan_;
  report::RunFacts facts_;
  report::PageNotes notes_;
  std::optional<report::ViewerPage> page_;
  io::OutputFile* plan_file_ = nullptr;
};

}  // namespace erpmeter::command
