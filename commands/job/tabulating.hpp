// What the commands that write a table of results have in common.
#pragma once

#include "commands/job/declaration.hpp"

namespace erpmeter::command {

class TabulatingCommand : public Declaration {
 protected:
  // `formats` is the help for --format, and `page` that for --view.
  Group output_group(Options more, Text formats = usual_formats);
  Group reporting_group(Text page, Options more = {});

  // It ends with job.finish().
  virtual void tabulate(Job& job) = 0;
  // Shows a terminal the headlines, and gives any other caller the results.
  void present(report::Findings findings);
  static Results for_caller(Results results);

  static constexpr Text usual_formats = "csv (default), tsv, xlsx or sav";
  Output output_;

 private:
  void run(Job& job) final;
  [[nodiscard]] bool is_shared_by_ranks() const final { return true; }

  bool prints_methods_ = false;
};

}  // namespace erpmeter::command
