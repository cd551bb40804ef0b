// The groups of options that several commands have.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter::cli {

Option path_option(const char* name, const char* description, std::filesystem::path& target);
Option ignore_labels_option(bool& target);

class InputOptions {
 public:
  OptionGroup group(
      const char* what = "Averages or epochs in any supported format, packs, or folders");
  OptionGroup epoch_group();
  Option overwrite_option();
  [[nodiscard]] const Inputs& inputs() const { return inputs_; }

 private:
  Inputs inputs_;
};

class PlanOptions {
 public:
  OptionGroup group();
  OptionGroup transform_group();
  [[nodiscard]] Plan plan(const Execution& execution) const;
  [[nodiscard]] Transform transform() const { return parse_transform(settings_); }

 private:
  OptionGroup group_of(const char* title, const std::vector<SettingHelp>& settings);

  std::string plan_file_;
  std::vector<Setting> settings_;
};

class OutputOptions {
 public:
  // `formats` is the help for --format.
  OptionGroup group(const std::string& formats);
  OptionGroup record_group();
  Output& output() { return output_; }

  void report_sentences(const std::vector<std::string>& sentences, Console& console) const;
  // Says what the run left beside its table.
  void report_record(const Summary& summary, Console& console) const;

 private:
  Output output_;
  bool prints_methods_ = false;
};

class RunOptions {
 public:
  // Options that only matter where something is measured come with `measures`.
  OptionGroup group(bool measures);
  const Execution& execution(Console& console);

 private:
  Execution execution_;
  bool is_quiet_ = false;
};

}  // namespace erpmeter::cli
