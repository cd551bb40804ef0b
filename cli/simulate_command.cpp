#include <fmt/format.h>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

class SimulateCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"simulate", "Write a simulated oddball study whose true P3 latencies are known",
            "  erpmeter simulate --files 30 --seed 1 -o study/"};
  }

  std::vector<OptionGroup> options() override {
    const auto option = [](const char* name, const char* placeholder, std::string_view what,
                           auto& value) {
      return Option{name, placeholder, fmt::format("{} (default {})", what, value), &value};
    };
    Simulation& study = simulation_;
    return {{"The study",
             {option("--files", "N", "People", study.files),
              option("--bins", "N", "Bins: Frequent, then rare ones", study.bins),
              option("--channels", "N", "Channels, from Pz, Cz, Fz and Oz on", study.channels),
              option("--samples", "N", "Samples in an epoch", study.samples),
              option("--rate", "HZ", "Sampling rate", study.rate_hz),
              option("--prestimulus", "MS", "How much of the epoch is before the stimulus",
                     study.prestimulus_ms),
              option("--events", "N", "Trials for each person", study.events),
              option("--noise", "UV", "SD of the noise in a single trial", study.noise_uv),
              option("--effect", "MS", "How much later the P3 is in each bin than in the last",
                     study.effect_ms),
              option("--seed", "N", "The same seed gives the same study", study.seed)}},
            {"Output",
             {{"-o,--output", "FOLDER", "Gets S1.erp, S2.erp... and the true values in truth.csv",
               &folder_},
              {"--overwrite", "", "Replace files of those names", &overwrites_}}},
            run_.group(false)};
  }

  ExitCode run(Console& console) override {
    if (folder_.empty()) throw UsageError("simulate needs a folder to write to; name one with -o");
    write_simulation(simulation_, folder_, overwrites_, run_.execution(console));
    console.tell_terminal(fmt::format("Wrote the ERPsets and truth.csv to {}", folder_));
    return success;
  }

 private:
  Simulation simulation_;
  std::string folder_;
  bool overwrites_ = false;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> simulate_command() { return std::make_unique<SimulateCommand>(); }

}  // namespace erpmeter::cli
