#include "report/page/page.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "report/page/overview_blocks.hpp"
#include "report/page/page_file.hpp"

namespace erpmeter::report {

extern const PageText viewer_text;

namespace {

constexpr Allowance page_allowance{.waveforms = 25'000, .bytes = most_page_bytes};
// Browsers refuse much longer text than these take.
constexpr std::size_t most_scores = 20'000'000;

}  // namespace

ViewerPage::ViewerPage(io::OutputSet& files, const std::filesystem::path& path, const Plan& plan)
    : plan_(plan), file_(open_page(files, path)) {}

void ViewerPage::add(PageRow source, const engine::Measurement& measurement) {
  std::size_t count = 0;
  for (const RequestScores& scores : measurement.scores.requests) count += scores.values.size();
  const std::size_t foreseen = scores_ + count * std::exchange(expected_, 1);
  scores_ += count;
  if (foreseen > most_scores) {
    refuse_usage("{}: a page holds at most {} scores; view fewer channels, bins or measures",
                 file_.name(), most_scores);
  }
  stores_.resize(measurement.waveforms.size());
  for (std::size_t part = 0; part < stores_.size(); ++part) {
    const bool is_upsampled =
        std::ranges::any_of(measurement.waveforms[part].requests,
                            [&](std::size_t r) { return plan_.requests[r].measure.interp > 1; });
    stores_[part].add(review_.sources().size(), measurement, part, is_upsampled);
  }
  review_.add(std::move(source), measurement);
  if (has_overview_) overview_.add(review_, measurement);
}

std::vector<bool> ViewerPage::choose_waveforms() const {
  std::vector<Candidate> candidates;
  for (std::size_t part = 0; part < stores_.size(); ++part) {
    const std::vector<double> urgencies = review_.urgencies(review_.parts()[part]);
    for (std::size_t i = 0; i < urgencies.size(); ++i) {
      Candidate& candidate = candidates.emplace_back(stores_[part].candidates()[i]);
      candidate.urgency = review_.sources()[candidate.source].is_summary ? HUGE_VAL : urgencies[i];
    }
  }
  return report::choose_waveforms(candidates, page_allowance);
}

void ViewerPage::write(const PageNotes& notes) {
  review_.find_outliers();
  start_page(file_, viewer_text);
  write_block(file_, "contents", contents_json(plan_, review_, notes));
  write_overview(file_, plan_, review_, overview_, notes);
  file_.write(block_start("scores-data"));
  write_score_lines(review_, file_.sink());
  file_.write(block_end);

  const std::vector<bool> is_kept = choose_waveforms();
  auto first = is_kept.begin();
  file_.write(block_start("waveforms-data"));
  for (const WaveformStore& store : stores_) {
    store.copy_to(file_.sink(), first);
    first += std::ssize(store.candidates());
  }
  file_.write(block_end);
  file_.write(viewer_text.end);
}

}  // namespace erpmeter::report
