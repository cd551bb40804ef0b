// What the commands that take a plan and write a table have in common.
#pragma once

#include "commands/job/declaration.hpp"

namespace erpmeter::command {

class MeasuringCommand : public Declaration {
 protected:
  // `formats` is the help for --format.
  Groups options_around(Group inputs, Group analysis, Options outputs,
                        Text formats = "csv (default), tsv, xlsx or sav");
  virtual void analyse(Job& job, const Plan& plan) = 0;
  // Shows a terminal the headlines, and gives any other caller the results.
  void present(report::Findings findings);

  Output output_;

 private:
  void run(Job& job) final;
  [[nodiscard]] bool is_shared_by_ranks() const final { return true; }
  Group plan_group(Text title, bool is_of_transform);
  [[nodiscard]] Plan plan() const;
  void warn_of_what_a_plan_lacks(const Caller& caller);

  std::string plan_file_;
  std::vector<Setting> plan_settings_;
  bool prints_methods_ = false;
};

}  // namespace erpmeter::command
