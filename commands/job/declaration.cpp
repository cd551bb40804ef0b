#include "commands/job/declaration.hpp"

#include "io/text/run_file.hpp"

namespace erpmeter::command {

Groups Declaration::all_options() {
  Groups groups = options();
  groups.push_back(
      {"Repeating",
       Purpose::output,
       {output_file("save-run", "FILE.toml", "Write the whole run, for `erpmeter run` to repeat",
                    saved_run_)}});
  return groups;
}

RunReport Declaration::execute(const Invocation& invocation, const Inputs& inputs,
                               const Execution& execution, const RunFile& source) {
  invocation_ = &invocation;
  inputs_ = inputs;
  execution_ = execution;
  Groups groups = all_options();
  for (const Setting& setting : invocation.settings) apply_setting(groups, setting);
  if (engine::is_helper() && !is_shared_by_ranks()) return {};
  if (report_.is_quiet) {
    execution_.on_warning = nullptr;
    execution_.on_progress = nullptr;
  }

  Job job(inputs_, execution_);
  job.outputs().protect(source.path);
  if (invocation.terminal != nullptr) repeating_line_ = invocation.terminal->command_line();
  // A run and its repetition must say the same here, to give the same page.
  const std::filesystem::path& file =
      saved_run_.empty() && !source.is_overridden ? source.path : saved_run_;
  if (!file.empty()) repeating_line_ = "erpmeter run " + detail::for_shell(utf8(file.filename()));
  if (!saved_run_.empty()) {
    if (!inputs_.arrays.empty())
      refuse_usage(
          "a run file cannot hold data that is in memory; save that as files, or leave out "
          "--save-run");
    groups.pop_back();
    std::erase_if(groups, [](const Group& group) { return group.purpose == Purpose::plan; });
    job.keep_run_file(saved_run_, io::run_file_heading(saved_run_, command_named(help().name),
                                                       settings_of(groups), job.caller()));
  }
  run(job);
  report_.summary = job.summary();
  report_.outputs = job.written();
  return std::move(report_);
}

void Declaration::print(std::string_view text) {
  invocation_->terminal != nullptr ? invocation_->terminal->print(text)
                                   : static_cast<void>(report_.text += text);
}

void Declaration::tell(std::string_view line) const {
  if (invocation_->terminal != nullptr && !report_.is_quiet) invocation_->terminal->tell(line);
}

void Declaration::remark(std::string_view line) const {
  if (invocation_->terminal != nullptr && !report_.is_quiet) invocation_->terminal->remark(line);
}

}  // namespace erpmeter::command
