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
  if (invocation.display != nullptr) repeating_line_ = invocation.display->command_line;
  // A run and its repetition must say the same here, to give the same page.
  const std::filesystem::path& file =
      saved_run_.empty() && !source.is_overridden ? source.path : saved_run_;
  if (!file.empty()) repeating_line_ = "erpmeter run " + detail::for_shell(utf8(file.filename()));
  if (!saved_run_.empty()) {
    if (!inputs_.arrays.empty())
      refuse_usage(
          "a run file cannot hold data that is in memory; save that as files, or leave out "
          "--save-run");
    job.keep_run_file(saved_run_, run_file_heading(saved_run_, groups, job.caller()));
  }
  if (invocation.display != nullptr) prepare_display(groups, job.caller());
  run(job);
  if (invocation.display != nullptr && !invocation.display->run_file.empty())
    invocation.display->run_file += job.measure_tables();
  report_.summary = job.summary();
  report_.outputs = job.written();
  return std::move(report_);
}

std::string Declaration::run_file_heading(const std::filesystem::path& path, Groups groups,
                                          const Caller& caller) const {
  groups.pop_back();
  std::erase_if(groups, [](const Group& group) { return group.purpose == Purpose::plan; });
  return io::run_file_heading(path, command_named(help().name), settings_of(groups), caller);
}

// The display's own page is no part of the run that it lists.
void Declaration::prepare_display(const Groups& groups, const Caller& caller) const {
  detail::Display& display = *invocation_->display;
  try {
    display.run_file = run_file_heading({}, groups, caller);
  } catch (const UsageError&) {
    display.run_file.clear();  // as when a file's name has a tab
  }
  if (command_named(help().name).find("view") == nullptr) return display.page.clear();
  const Option& view = engine::option_in(groups, "view");
  if (const Texts named = view.write(); !named.empty()) {
    display.page = caller.locate(path_of(named.front()));
  } else if (!display.page.empty()) {
    view.read(view.name, utf8(display.page));
  }
}

void Declaration::print(std::string_view text) {
  if (invocation_->terminal != nullptr) return invocation_->terminal->print(text);
  report_.text += text;
}

void Declaration::tell(std::string_view line) const {
  if (invocation_->display != nullptr) invocation_->display->notes.emplace_back(line);
  if (invocation_->terminal != nullptr && !report_.is_quiet) invocation_->terminal->tell(line);
}

void Declaration::remark(std::string_view line) const {
  if (invocation_->terminal != nullptr && !report_.is_quiet) invocation_->terminal->remark(line);
}

}  // namespace erpmeter::command
