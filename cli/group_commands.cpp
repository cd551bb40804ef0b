// jackknife, permute and grand-average.
#include <fmt/format.h>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

// What jackknife and permute have in common.
class TestCommand : public Command {
 public:
  std::vector<OptionGroup> options() final {
    OptionGroup inputs = input_.group();
    inputs.options.push_back(ignore_labels_option(comparison().ignore_labels));
    OptionGroup test{
        "What to test",
        {{"--contrast", "A-B", "Compare two bins, by number or label, such as 2-1",
          &comparison().contrast},
         {"--groups", "FILE[:COLUMN]", "Compare two groups: a table of files and their groups",
          &comparison().groups}}};
    OptionGroup output = output_.group("csv (default), tsv or xlsx");
    add_options(test.options, output.options);
    return {inputs,
            plan_.group(),
            test,
            plan_.transform_group(),
            input_.epoch_group(),
            output,
            output_.record_group(),
            run_.group(true)};
  }

  [[nodiscard]] bool is_shared_by_ranks() const override { return true; }

  ExitCode run(Console& console) final {
    const Execution& execution = run_.execution(console);
    const Analysis analysis =
        analyse(input_.inputs(), plan_.plan(execution), output_.output(), execution);
    std::vector<std::string> sentences;
    sentences.reserve(analysis.tests.size());
    for (const TestResult& test : analysis.tests) sentences.push_back(test.sentence);
    output_.report_sentences(sentences, console);
    output_.report_record(analysis.summary, console);
    return console.report(analysis.summary);
  }

 protected:
  virtual Comparison& comparison() = 0;
  virtual void add_options(std::vector<Option>& test, std::vector<Option>& output) = 0;
  virtual Analysis analyse(const Inputs& inputs, const Plan& plan, const Output& output,
                           const Execution& execution) = 0;

 private:
  InputOptions input_;
  PlanOptions plan_;
  OutputOptions output_;
  RunOptions run_;
};

class JackknifeCommand final : public TestCommand {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {
        "jackknife", "Score leave-one-out grand averages, and test them",
        "  erpmeter jackknife study/ --measure fractional-peak-latency --window 200:700 --channels "
        "Pz --contrast 2-1 --convention continuous\n"
        "  erpmeter jackknife study/ --plan p3.toml --covariate participants.tsv:age -o age.csv"};
  }

 private:
  Comparison& comparison() override { return jackknife_.comparison; }

  void add_options(std::vector<Option>& test, std::vector<Option>& output) override {
    test.push_back({"--covariate", "FILE[:COLUMN]",
                    "Correlate with a number: a table of files and their values",
                    &jackknife_.covariate});
    test.push_back({"--anova", "", "Compare all the bins of --bins", &jackknife_.anova});
    output.push_back(path_option("--scores", "With a test, also keep the leave-one-out scores",
                                 jackknife_.scores_path));
  }

  Analysis analyse(const Inputs& inputs, const Plan& plan, const Output& output,
                   const Execution& execution) override {
    return jackknife_files(inputs, plan, jackknife_, output, execution);
  }

  Jackknife jackknife_;
};

class PermuteCommand final : public TestCommand {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"permute", "Test scores of grand averages by permutation",
            "  erpmeter permute study/ --measure area --area positive --window 300:600 --contrast "
            "2-1 --draws 100000\n"
            "  erpmeter permute study/ --measure area --area negative --window 150:300 --bins 3 "
            "--null null.csv"};
  }

 private:
  Comparison& comparison() override { return permutation_.comparison; }

  void add_options(std::vector<Option>& test, std::vector<Option>& output) override {
    test.push_back({"--draws", "N",
                    "Random shuffles (default 10000); all shuffles if there are no more",
                    &permutation_.draws});
    test.push_back({"--tail", "SIDE",
                    "two (default), greater or less; an unsigned area of one bin gets greater",
                    [this](const std::string& name) { permutation_.tail = parse_tail(name); }});
    output.push_back(
        path_option("--null", "Also keep the statistic of every draw", permutation_.null_path));
  }

  Analysis analyse(const Inputs& inputs, const Plan& plan, const Output& output,
                   const Execution& execution) override {
    permutation_.seed = inputs.epochs.seed;
    return permute_files(inputs, plan, permutation_, output, execution);
  }

  Permutation permutation_;
};

class GrandAverageCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"grand-average", "Average ERPsets into one",
            "  erpmeter grand-average study/ --sem -o grand.erp"};
  }

  std::vector<OptionGroup> options() override {
    OptionGroup inputs = input_.group();
    inputs.options.push_back(ignore_labels_option(average_.ignore_labels));
    return {inputs,
            input_.epoch_group(),
            {"Averaging",
             {{"--weighted", "", "Weight each ERPset by its accepted trials", &average_.weighted},
              {"--include-empty-bins", "",
               "Count a bin without trials as zeros, instead of leaving it out",
               &average_.include_empty_bins},
              {"--sem", "", "Store the standard error across ERPsets", &average_.sem}}},
            {"Output",
             {path_option("-o,--output", "The ERPset to write", path_),
              {"--jackknife", "", "Also write NAME-0 of everyone, and NAME-k without the k-th file",
               &average_.jackknife}}},
            run_.group(false)};
  }

  ExitCode run(Console& console) override {
    const Summary summary =
        grand_average_files(input_.inputs(), average_, path_, run_.execution(console));
    console.tell_terminal(
        fmt::format("Averaged {} ERPsets into {}", summary.files, path_.string()));
    return console.report(summary);
  }

 private:
  InputOptions input_;
  GrandAverage average_;
  std::filesystem::path path_;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> jackknife_command() { return std::make_unique<JackknifeCommand>(); }
std::unique_ptr<Command> permute_command() { return std::make_unique<PermuteCommand>(); }
std::unique_ptr<Command> grand_average_command() { return std::make_unique<GrandAverageCommand>(); }

}  // namespace erpmeter::cli
