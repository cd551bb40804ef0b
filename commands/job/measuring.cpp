#include "commands/job/measuring.hpp"

#include "base/encoding.hpp"
#include "engine/request/options.hpp"
#include "engine/request/settings.hpp"
#include "io/tables/formats.hpp"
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
  Option path = output_option("Where to write; the format follows the extension", output_.path);
  path.read = [this](Text, Text name) { output_.path = path_of(name == "-" ? "" : name); };
  return {
      std::move(inputs),
      with(plan_group("What to measure", false),
           {as_typed(OptionKind::input_file, "plan", "FILE.toml",
                     "Many measures at once; the options above override its values", plan_file_)}),
      std::move(analysis),
      plan_group("Equations and filters, in this order", true),
      epoch_group(inputs_.epochs),
      with({"Output",
            Purpose::output,
            {path, choice("format", "NAME", formats, output_.format, io::format_names),
             number("precision", "N", "Decimals (default: 3 in ERPLAB's tables, else all)",
                    output_.precision),
             flag("append", "Add rows to an existing table that has the same columns",
                  output_.append)}},
           std::move(outputs)),
      {"Checking and reporting",
       Purpose::output,
       {output_file("view", "FILE", "Write a web page that shows each score on its waveform",
                    output_.record.view_path),
        flag("methods", "Print a methods paragraph for a paper", prints_methods_),
        output_file("save-plan", "FILE", "Write the plan, for use with --plan",
                    output_.record.plan_path)}},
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

void MeasuringCommand::run(Job& job) {
  Terminal* terminal = invocation_->terminal;
  output_.record.command = repeating_line_;
  if (terminal == nullptr) output_.arrays = &report_.scores;
  if (terminal == nullptr && output_.path.empty()) output_.format = Format::memory;
  job.before_replacing([&] {
    if (!prints_methods_) return;
    // A table on standard output has to stay a table.
    const bool prints_table = terminal != nullptr && output_.path.empty();
    prints_table ? terminal->tell(job.summary().methods) : print(job.summary().methods + "\n");
  });
  analyse(job, plan());
  if (!output_.record.plan_path.empty() && saved_run_.empty())
    warn_of_what_a_plan_lacks(job.caller());
  if (!output_.record.view_path.empty())
    remark("To see the waveforms, open " + utf8(output_.record.view_path));
}

void MeasuringCommand::present(report::Findings findings) {
  Texts& lines = findings.headlines;
  const std::size_t shown = std::min(lines.size(), report::most_headlines);
  const std::size_t untold = findings.untold + lines.size() - shown;
  lines.resize(shown);
  if (untold > 0) lines.push_back(fmt::format("... and {} more in the table", untold));
  if (!lines.empty() && output_.path.empty()) remark("");
  // With the table in a file, they are all that a log would show of the results.
  for (const std::string& line : lines) output_.path.empty() ? remark(line) : tell(line);
  if (invocation_->terminal != nullptr) return;
  report_.results = std::move(findings.results);
  for (std::string& sentence : report_.results.sentences) sentence = valid_utf8(sentence);
  for (Column& column : report_.results.columns)
    std::ranges::transform(column.texts, column.texts.begin(), valid_utf8);
}

}  // namespace erpmeter::command
