// The viewer: one HTML file that holds its program, the scores and the waveforms.
#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <vector>

#include "io/files/output_set.hpp"
#include "report/page/contents.hpp"
#include "report/page/overview.hpp"
#include "report/page/review.hpp"
#include "report/page/waveform_store.hpp"

namespace erpmeter::report {

class ViewerPage {
 public:
  // Fails at once if the path cannot be written.
  ViewerPage(io::OutputSet& files, const std::filesystem::path& path, const Plan& plan);

  // The next is the first of so many that are alike.
  void expect(std::size_t measurements) { expected_ = measurements; }
  // Before the first is added: for sources that have too little in common to be averaged.
  void omit_overview() { has_overview_ = false; }
  Overview& overview() { return overview_; }
  void add(PageRow source, const engine::Measurement& measurement);
  void write(const PageNotes& notes);

 private:
  [[nodiscard]] std::vector<bool> choose_waveforms() const;

  const Plan& plan_;
  io::OutputFile& file_;
  Review review_;
  Overview overview_;
  bool has_overview_ = true;
  std::deque<WaveformStore> stores_;  // of each part
  std::size_t scores_ = 0;
  std::size_t expected_ = 1;
};

}  // namespace erpmeter::report
