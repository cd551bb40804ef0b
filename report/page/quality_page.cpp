#include "report/page/quality_page.hpp"

#include "report/page/page_file.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::report {

extern const PageText quality_text;

QualityPage::QualityPage(io::OutputSet& files, const std::filesystem::path& path)
    : file_(open_page(files, path)) {}

void QualityPage::add(QualityEntry entry) {
  summary_bytes_ += entry.summary.size();
  if (summary_bytes_ > most_page_bytes)
    refuse_usage(
        "{}: a page holds at most {} MB, and the counts alone take more; view fewer people at a "
        "time",
        file_.name(), most_page_bytes / 1'000'000);
  detail_bytes_ += entry.details.size();
  details_.emplace(entry.percent_rejected, std::pair(summaries_.size(), std::move(entry.details)));
  summaries_.push_back(std::move(entry.summary));
  while (summary_bytes_ + detail_bytes_ > most_page_bytes) {
    detail_bytes_ -= details_.begin()->second.second.size();
    details_.erase(details_.begin());
  }
}

// A person's details are a line, which is parsed only when it is needed.
void QualityPage::write(const Summary& summary, const engine::Exclusion& rule) {
  start_page(file_, quality_text);
  write_block(file_, "contents",
              script_json({{"methods", summary.methods},
                           {"skipped", summary.skipped},
                           {"maxRejected", rule.most_rejected.value_or(NAN)}}));
  file_.write(block_start("people-data"));
  for (const std::string& line : summaries_) file_.write(line + '\n');
  file_.write(block_end);
  std::vector<std::string> details(summaries_.size());
  for (auto& entry : details_) details[entry.second.first] = std::move(entry.second.second);
  file_.write(block_start("details-data"));
  for (const std::string& line : details) file_.write(line + '\n');
  file_.write(block_end);
  file_.write(quality_text.end);
}

}  // namespace erpmeter::report
