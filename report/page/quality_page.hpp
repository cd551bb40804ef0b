// The quality page: one HTML file that shows what a pipeline rejected, and why.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/request/pipeline.hpp"
#include "erpmeter/study.hpp"
#include "io/files/output_set.hpp"
#include "report/page/quality_entry.hpp"

namespace erpmeter::report {

class QualityPage {
 public:
  // Fails at once if the path cannot be written.
  QualityPage(io::OutputSet& files, const std::filesystem::path& path);

  void add(QualityEntry entry);
  void write(const Summary& summary, const engine::Exclusion& rule);

 private:
  io::OutputFile& file_;
  std::vector<std::string> summaries_;
  // Of those who lost most, with their places among the summaries.
  std::multimap<double, std::pair<std::size_t, std::string>> details_;
  std::size_t summary_bytes_ = 0;
  std::size_t detail_bytes_ = 0;
};

}  // namespace erpmeter::report
