#include <fmt/format.h>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

class MeasureCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {
        "measure", "Measure amplitudes, areas and latencies in ERPsets",
        "  erpmeter measure study/ --measure mean --window 300:600 --channels Fz,Cz,Pz -o p3.csv\n"
        "  erpmeter measure S*.erp --measure peak-latency --polarity negative --neighborhood 3 "
        "--window 130:200\n"
        "  erpmeter measure --list subjects.txt --plan p3.toml -o p3.xlsx"};
  }

  std::vector<OptionGroup> options() override {
    OptionGroup output =
        output_.group("long, wide (ERPLAB's tables), csv, tsv, wide-csv, xlsx, mat or npy");
    output.options.push_back({"--bin-labels", "",
                              "Put bin descriptions in long, wide and wide-csv tables",
                              &output_.output().bin_labels});
    output.options.push_back({"--include-latency", "",
                              "Put ERPLAB's worklat column in the long table",
                              &output_.output().include_latency});
    OptionGroup epochs = input_.epoch_group();
    epochs.options.push_back({"--single-trial", "",
                              "Score every kept epoch, instead of the averages",
                              &is_single_trial_});
    return {input_.group(), plan_.group(),          plan_.transform_group(), epochs,
            output,         output_.record_group(), run_.group(true)};
  }

  [[nodiscard]] bool is_shared_by_ranks() const override { return true; }

  ExitCode run(Console& console) override {
    const Execution& execution = run_.execution(console);
    const Output& output = output_.output();
    const Summary summary = (is_single_trial_ ? measure_single_trials : measure_files)(
        input_.inputs(), plan_.plan(execution), output, execution);
    if (!output.path.empty()) {
      console.tell_terminal(fmt::format("Measured {} file{} into {}", summary.files,
                                        summary.files == 1 ? "" : "s", output.path.string()));
    }
    output_.report_record(summary, console);
    return console.report(summary);
  }

 private:
  InputOptions input_;
  PlanOptions plan_;
  OutputOptions output_;
  RunOptions run_;
  bool is_single_trial_ = false;
};

}  // namespace

std::unique_ptr<Command> measure_command() { return std::make_unique<MeasureCommand>(); }

}  // namespace erpmeter::cli
