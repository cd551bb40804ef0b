// The groups of options that several commands have.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "erpmeter/erpmeter.hpp"

namespace erpmeter::cli {

Option path_option(const char* name, const char* description, std::filesystem::path& target);

class InputOptions {
 public:
  OptionGroup group();
  [[nodiscard]] const Inputs& inputs() const { return inputs_; }

 private:
  Inputs inputs_;
};

class PlanOptions {
 public:
  OptionGroup group();
  [[nodiscard]] Plan plan(const Execution& execution) const;

 private:
  std::string plan_file_;
  std::vector<Setting> settings_;
};

class OutputOptions {
 public:
  // `formats` is the help for --format.
  OptionGroup group(const std::string& formats);
  OptionGroup record_group();
  Output& output() { return output_; }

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
