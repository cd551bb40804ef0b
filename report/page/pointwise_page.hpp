// The page of a point-wise test: one HTML file with every statistic, and the grand averages.
#pragma once

#include <filesystem>
#include <string_view>

#include "io/files/output_set.hpp"
#include "report/text/pointwise.hpp"

namespace erpmeter::report {

class PointwisePage {
 public:
  // Fails at once if the path cannot be written.
  PointwisePage(io::OutputSet& files, const std::filesystem::path& path);

  // Refuses too much for a page, before the draws are made.
  void expect(const engine::TestedWaves& waves) const;
  void write(const PointwiseRun& run, const Summary& summary, std::string_view command);

 private:
  io::OutputFile& file_;
};

}  // namespace erpmeter::report
