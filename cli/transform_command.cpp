#include <fmt/format.h>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

class TransformCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"transform", "Apply equations and filters to ERPsets, and save them",
            "  erpmeter transform S1.erp --equation 'b3 = b2 - b1 label Rare minus frequent' "
            "--lowpass 30 --order 4 -o S1_diff.erp\n"
            "  erpmeter transform study/ --channel-equations reref.txt -o rereferenced/"};
  }

  std::vector<OptionGroup> options() override {
    return {input_.group(),
            plan_.transform_group(),
            input_.epoch_group(),
            {"Output",
             {path_option("-o,--output", "The ERPset to write, or a folder/ for several", path_),
              input_.overwrite_option()}},
            run_.group(false)};
  }

  ExitCode run(Console& console) override {
    const Summary summary =
        transform_files(input_.inputs(), plan_.transform(), path_, run_.execution(console));
    console.tell_terminal(fmt::format("Saved {} ERPset{} in {}", summary.files,
                                      summary.files == 1 ? "" : "s", path_.string()));
    return console.report(summary);
  }

 private:
  InputOptions input_;
  PlanOptions plan_;
  std::filesystem::path path_;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> transform_command() { return std::make_unique<TransformCommand>(); }

}  // namespace erpmeter::cli
