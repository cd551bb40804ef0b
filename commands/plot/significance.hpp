// What --significant asks for.
#pragma once

#include "commands/job/job.hpp"
#include "commands/job/shared_options.hpp"
#include "io/text/test_table.hpp"
#include "report/figure/map_figure.hpp"

namespace erpmeter::command {

struct SignificanceOptions {
  std::filesystem::path table{};
  std::string p_column{};
  double alpha = 0.05;

  Group group();
};

class Significance {
 public:
  // Reads the table, if there is one.
  Significance(Job& job, const SignificanceOptions& options);

  // A test marks only the maps of its own bins, measure and window. It is refused if there is none.
  void mark(report::ScoreMaps& scores, const report::Averages& averages,
            const report::PlacedChannels& placed) const;

 private:
  [[nodiscard]] std::string meaning(const report::ScoreMaps& scores) const;
  void mark_all(report::ScoreMaps& scores, const report::Averages& averages,
                const report::PlacedChannels& placed, Warnings& warnings) const;

  Caller& caller_;
  const SignificanceOptions& options_;
  io::TestTable table_;
};

}  // namespace erpmeter::command
