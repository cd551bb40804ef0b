// average and sme.
#include <fmt/format.h>

#include <array>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

std::string report_of(const Averaged& averaged) {
  const Erpset& erpset = averaged.erpset;
  std::string text = "bin  accepted  rejected  invalid  label\n";
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    text += fmt::format("{:3}  {:8}  {:8}  {:7}  {}\n", i + 1, bin.accepted_trials,
                        bin.rejected_trials, bin.invalid_trials, bin.label);
  }
  constexpr std::array ranks{"lowest", "median", "highest"};
  for (std::size_t i = 0; i < averaged.asme_range.size(); ++i) {
    const QualityExample& example = averaged.asme_range[i];
    const Channel& channel = erpset.channels[example.channel];
    text += fmt::format("{}{:>7} aSME  {:.3f} {}", i == 0 ? "\n" : "", ranks.at(i), example.asme,
                        channel.unit);
    text += i == 1
                ? "\n"
                : fmt::format(" at {}, bin {}, {:g} to {:g} ms\n", channel.label, example.bin + 1,
                              example.window.start_ms, example.window.end_ms.value_or(0));
  }
  return text;
}

class AverageCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"average", "Average epochs into an ERPset, with its data quality",
            "  erpmeter average S1.set -o S1.erp\n"
            "  erpmeter average S1.set --sem --quality-windows 300:500,500:700 --quality "
            "S1_quality.csv -o S1.erp\n"
            "  erpmeter average S1_block1.set S1_block2.set --events Rare,Frequent --epochs odd -o "
            "S1_odd.erp"};
  }

  std::vector<OptionGroup> options() override {
    return {
        input_.group("Epoched EEGLAB datasets (.set) to pool, or folders of them"),
        input_.epoch_group(),
        {"Data quality",
         {{"--sem", "", "Store the standard error of each sample", &averaging_.sem},
          {"--asd", "", "Store the SD of the windows' mean amplitudes too", &averaging_.asd},
          {"--quality-windows", "A:B,...", "Windows of the aSME in ms (default: every 100 ms)",
           [this](const std::string& list) { averaging_.quality_windows = parse_windows(list); }},
          {"--bias-corrected", "", "Correct each SD for its bias in small samples",
           &averaging_.bias_corrected},
          path_option("--quality", "Write the data quality as csv, tsv or xlsx",
                      averaging_.quality_path)}},
        {"Output",
         {path_option("-o,--output", "The ERPset to write", path_), input_.overwrite_option()}},
        run_.group(false)};
  }

  ExitCode run(Console& console) override {
    const Averaged averaged =
        average_files(input_.inputs(), averaging_, path_, run_.execution(console));
    print(report_of(averaged));
    return console.report(averaged.summary);
  }

 private:
  InputOptions input_;
  Averaging averaging_;
  std::filesystem::path path_;
  RunOptions run_;
};

class SmeCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"sme", "Bootstrap the standardized measurement error of any score",
            "  erpmeter sme S1.set --measure peak-latency --neighborhood 3 --window 300:600 "
            "--channels Pz\n"
            "  erpmeter sme epochs/ --plan p3.toml --contrast 2-1 --lowpass 20 -o sme.csv"};
  }

  std::vector<OptionGroup> options() override {
    return {input_.group("Epoched EEGLAB datasets (.set), one for each person, or folders of them"),
            input_.epoch_group(),
            plan_.group(),
            plan_.transform_group(),
            {"Bootstrap",
             {{"--contrast", "A-B", "Score the difference wave of two bins, such as 2-1",
               &bootstrap_.contrast},
              {"--draws", "N", "Resampled averages (default 10000)", &bootstrap_.draws}}},
            output_.group("csv (default), tsv or xlsx"),
            output_.record_group(),
            run_.group(true)};
  }

  [[nodiscard]] bool is_shared_by_ranks() const override { return true; }

  ExitCode run(Console& console) override {
    const Execution& execution = run_.execution(console);
    bootstrap_.seed = input_.inputs().epochs.seed;
    const SmeAnalysis analysis =
        sme_files(input_.inputs(), plan_.plan(execution), bootstrap_, output_.output(), execution);
    output_.report_sentences(analysis.sentences, console);
    output_.report_record(analysis.summary, console);
    return console.report(analysis.summary);
  }

 private:
  InputOptions input_;
  PlanOptions plan_;
  Bootstrap bootstrap_;
  OutputOptions output_;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> average_command() { return std::make_unique<AverageCommand>(); }
std::unique_ptr<Command> sme_command() { return std::make_unique<SmeCommand>(); }

}  // namespace erpmeter::cli
