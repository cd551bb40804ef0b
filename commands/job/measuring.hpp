// What the commands that take a plan have in common.
#pragma once

#include "commands/job/tabulating.hpp"

namespace erpmeter::command {

class MeasuringCommand : public TabulatingCommand {
 protected:
  // `formats` is the help for --format.
  Groups options_around(Group inputs, Group analysis, Options outputs,
                        Text formats = usual_formats);
  virtual void analyse(Job& job, const Plan& plan) = 0;

 private:
  void tabulate(Job& job) final;
  [[nodiscard]] Plan plan() const;
  void warn_of_what_a_plan_lacks(const Caller& caller);

  std::string plan_file_;
  std::vector<Setting> plan_settings_;
};

}  // namespace erpmeter::command
