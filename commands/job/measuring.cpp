#include "commands/job/measuring.hpp"

#include "report/text/wording.hpp"

namespace erpmeter::command {

Groups MeasuringCommand::options_around(Group inputs, Group analysis, Options outputs,
                                        Text formats) {
  return {
      std::move(inputs),
      with(request_group("What to measure", Purpose::plan, false, plan_settings_),
           {as_typed(OptionKind::input_file, "plan", "FILE.toml",
                     "A file with many measures; on the command line, the options above override "
                     "its values",
                     plan_file_)}),
      std::move(analysis),
      request_group(transform_title, Purpose::plan, true, plan_settings_),
      epoch_group(inputs_.epochs),
      output_group(std::move(outputs), formats),
      reporting_group("Write a web page that shows each score on its waveform",
                      {output_file("save-plan", "FILE", "Write the plan, for use with --plan",
                                   output_.record.plan_path)}),
      running(true)};
}

Plan MeasuringCommand::plan() const {
  if (invocation_->plan && (!plan_file_.empty() || !plan_settings_.empty()))
    refuse_usage("the measures are given twice, as a plan and as options; leave out one of them");
  if (invocation_->plan) return *invocation_->plan;
  if (!plan_file_.empty()) return read_plan(path_of(plan_file_), plan_settings_, execution_);
  if (plan_settings_.empty()) {
    refuse_usage(
        "nothing to measure; add --measure and --window, such as --measure mean --window 300:600, "
        "or a --plan");
  }
  return parse_plan(plan_settings_);
}

void MeasuringCommand::warn_of_what_a_plan_lacks(const Caller& caller) {
  Groups groups = options();
  std::erase_if(groups, [](const Group& group) { return group.purpose != Purpose::analysis; });
  const Command& command = command_named(help().name);
  Texts lacking;
  for (const Setting& setting : settings_of(groups)) {
    const bool names_inputs = command.option(setting.name).is_repeatable;
    if (!names_inputs && !is_default(command, setting)) lacking.push_back("--" + setting.name);
  }
  if (lacking.empty()) return;
  caller.warn(fmt::format("{}: a plan cannot hold {}; to repeat the whole analysis, use --save-run",
                          utf8(output_.record.plan_path), report::listed(lacking)));
}

void MeasuringCommand::tabulate(Job& job) {
  analyse(job, plan());
  if (!output_.record.plan_path.empty() && saved_run_.empty())
    warn_of_what_a_plan_lacks(job.caller());
}

}  // namespace erpmeter::command
