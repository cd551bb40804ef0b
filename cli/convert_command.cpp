#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

class ConvertCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"convert", "Save any input as an ERPset, or as ERPLAB's text",
            "  erpmeter convert sub-01-ave.fif -o S1.erp\n"
            "  erpmeter convert rare.vhdr frequent.vhdr -o S1.erp\n"
            "  erpmeter convert S1.erp --layout rows --time-unit s -o S1.txt"};
  }

  std::vector<OptionGroup> options() override {
    const auto read_time_unit = [this](const std::string& unit) {
      if (unit != "ms" && unit != "s")
        throw UsageError("time-unit \"" + unit + "\" is not ms or s");
      conversion_.times_in_seconds = unit == "s";
    };
    return {
        input_.group(),
        {"Output",
         {path_option(
              "-o,--output",
              "An .erp or .txt for the bins of all inputs, or a folder/ for an ERPset of each",
              path_),
          input_.overwrite_option()}},
        {"Text, a file for each bin",
         {{"--bins", "LIST", "Numbers or labels (default: all)", &conversion_.bins},
          {"--layout", "NAME", "columns (default): a column for each sample; rows: a row for each",
           [this](const std::string& name) { conversion_.layout = parse_text_layout(name); }},
          {"--time-unit", "UNIT", "ms (default) or s", read_time_unit},
          {"--no-times", "", "Leave out the times",
           [this](const std::string&) { conversion_.has_times = false; }},
          {"--no-labels", "", "Leave out the labels",
           [this](const std::string&) { conversion_.has_labels = false; }},
          {"--precision", "N", "Decimals (default 4)", &conversion_.precision}}},
        input_.epoch_group(),
        run_.group(false)};
  }

  ExitCode run(Console& console) override {
    return console.report(
        convert_files(input_.inputs(), conversion_, path_, run_.execution(console)));
  }

 private:
  InputOptions input_;
  Conversion conversion_;
  std::filesystem::path path_;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> convert_command() { return std::make_unique<ConvertCommand>(); }

}  // namespace erpmeter::cli
