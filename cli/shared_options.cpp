#include "cli/shared_options.hpp"

namespace erpmeter::cli {

Option path_option(const char* name, const char* description, std::filesystem::path& target) {
  return {name, "FILE", description, [name, &target](const std::string& path) {
            // An empty value is usually an unset shell variable.
            if (path.empty()) throw UsageError(std::string(name) + " is empty; name a file");
            target = path;
          }};
}

Option ignore_labels_option(bool& target) {
  return {"--ignore-labels", "", "Match bins and channels by position, even if their labels differ",
          &target};
}

OptionGroup InputOptions::group(const char* what) {
  return {"Input",
          {{"files", "PATH", what,
            [this](const std::string& path) { inputs_.paths.emplace_back(path); }, true},
           {"--list", "FILE", "A text file with a file's path on each line",
            [this](const std::string& path) { inputs_.lists.emplace_back(path); }, true},
           {"--input-unit", "UNIT", "Of FieldTrip and text files: V, mV, uV or nV",
            &inputs_.assumptions.unit},
           {"--input-rate", "HZ", "Of text files that have no times", &inputs_.assumptions.rate_hz},
           {"--input-start", "MS", "Their first sample's time", &inputs_.assumptions.start_ms},
           {"--keep-going", "", "Skip files that cannot be used, list them, and exit with 1",
            &inputs_.keep_going}}};
}

OptionGroup InputOptions::epoch_group() {
  EpochChoice& choice = inputs_.epochs;
  return {
      "Choosing epochs",
      {{"--criterion", "WHICH", "good (default): those not marked for rejection; bad; or all",
        [&choice](const std::string& name) { choice.criterion = parse_criterion(name); }},
       {"--keep-boundary", "", "Keep epochs with a boundary or a disabled event",
        &choice.keep_boundary},
       {"--epochs", "WHICH", "A list such as 1:40; or in each bin odd, even or random:N",
        &choice.epochs},
       {"--events", "A,B",
        "The event types that become bins (default: ERPLAB's bins, or all types)", &choice.events},
       {"--seed", "N", "The same seed gives the same random draws (default 1)", &choice.seed}}};
}

Option InputOptions::overwrite_option() {
  return {"--overwrite", "", "Let an output replace its input", &inputs_.overwrite};
}

OptionGroup PlanOptions::group_of(const char* title, const std::vector<SettingHelp>& settings) {
  OptionGroup group{title, {}};
  for (const SettingHelp& setting : settings) {
    const auto keep = [this, &setting](const std::string& value) {
      settings_.push_back({setting.name, value});
    };
    group.options.push_back({"--" + setting.name, setting.placeholder, setting.description, keep,
                             setting.is_repeatable});
  }
  return group;
}

OptionGroup PlanOptions::transform_group() {
  return group_of("Equations and filters, in this order", transform_settings());
}

OptionGroup PlanOptions::group() {
  OptionGroup group = group_of("What to measure", request_settings());
  group.options.push_back({"--plan", "FILE.toml",
                           "Many measures at once; the options above override its values",
                           &plan_file_});
  return group;
}

Plan PlanOptions::plan(const Execution& execution) const {
  if (!plan_file_.empty()) return read_plan(plan_file_, settings_, execution);
  if (settings_.empty()) {
    throw UsageError(
        "nothing to measure; add --measure and --window, such as --measure mean --window 300:600, "
        "or a --plan");
  }
  return {{parse_request(settings_)}};
}

OptionGroup OutputOptions::group(const std::string& formats) {
  return {"Output",
          {{"-o,--output", "FILE", "Where to write; the format follows the extension",
            [this](const std::string& path) { output_.path = path == "-" ? "" : path; }},
           {"--format", "NAME", formats,
            [this](const std::string& name) { output_.format = parse_format(name); }},
           {"--precision", "N", "Decimals (default: 3 in ERPLAB's tables, else all)",
            &output_.precision},
           {"--append", "", "Add rows to an existing table that has the same columns",
            &output_.append}}};
}

OptionGroup OutputOptions::record_group() {
  output_.record.command = command_line();
  return {"Checking and reporting",
          {path_option("--view", "Write a web page that shows each score on its waveform",
                       output_.record.view_path),
           {"--methods", "", "Print a methods paragraph for a paper", &prints_methods_},
           path_option("--save-plan", "Write the plan, for use with --plan",
                       output_.record.plan_path)}};
}

void OutputOptions::report_sentences(const std::vector<std::string>& sentences,
                                     Console& console) const {
  constexpr std::size_t most_sentences = 40;
  const std::size_t shown = std::min(sentences.size(), most_sentences);
  if (shown > 0 && output_.path.empty()) console.tell_terminal("");
  for (std::size_t i = 0; i < shown; ++i) console.tell_terminal(sentences[i]);
  if (shown < sentences.size())
    console.tell_terminal("... and " + std::to_string(sentences.size() - shown) +
                          " more in the table");
}

void OutputOptions::report_record(const Summary& summary, Console& console) const {
  if (prints_methods_) {
    // A table on standard output has to stay a table.
    output_.path.empty() ? console.tell(summary.methods) : print(summary.methods + "\n");
  }
  if (!output_.record.view_path.empty())
    console.tell_terminal("To see the waveforms, open " + output_.record.view_path.string());
}

OptionGroup RunOptions::group(bool measures) {
  OptionGroup group{
      "Running",
      {{"--threads", "N", "How many to use (default: all cores)", &execution_.threads},
       {"--memory", "SIZE",
        "Such as 4G; what does not fit goes to TMPDIR (default: 80% of what is allowed)",
        [this](const std::string& size) { execution_.memory_bytes = parse_memory(size); }},
       {"-q,--quiet", "", "Print no warnings or progress", &is_quiet_}}};
  if (measures) {
    group.options.push_back({"--strict", "", "Write nothing, and exit with 1, if any score is NaN",
                             &execution_.strict});
    group.options.push_back({"--backend", "NAME",
                             "auto (default), or one that `erpmeter info` lists",
                             &execution_.backend});
  }
  return group;
}

const Execution& RunOptions::execution(Console& console) {
  console.set_quiet(is_quiet_);
  console.attach(execution_);
  return execution_;
}

}  // namespace erpmeter::cli
