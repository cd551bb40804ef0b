#include "commands/job/measuring.hpp"

#include "engine/request/options.hpp"
#include "engine/request/settings.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::command {

// These settings are only collected, as they mean something else beside a plan.
Group MeasuringCommand::plan_group(Text title, bool is_of_transform) {
  Group group{title, Purpose::plan, {}};
  for (const engine::RequestOption& one : engine::request_options()) {
    if (one.is_of_transform() != is_of_transform) continue;
    group.options.emplace_back(one.option).read = [this, &one](Text, Text value) {
      engine::check_setting(
          plan_settings_.emplace_back(Setting{std::string(one.option.name), std::string(value)}));
    };
  }
  return group;
}

Groups MeasuringCommand::options_around(Group inputs, Group analysis, Options outputs,
                                        Text formats) {
  return {
      std::move(inputs),
      with(plan_group("What to measure", false),
           {as_typed(OptionKind::input_file, "plan", "FILE.toml",
                     "Many measures at once; the options above override its values", plan_file_)}),
      std::move(analysis),
      plan_group("Equations and filters, in this order", true),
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
