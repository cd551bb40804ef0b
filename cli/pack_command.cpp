#include <fmt/format.h>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

class PackCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"pack", "Put a study into one HDF5 file, which is much faster to measure again",
            "  erpmeter pack study/ -o study.h5\n"
            "  erpmeter measure study.h5 --measure mean --window 300:600 -o p3.csv"};
  }

  std::vector<OptionGroup> options() override {
    OptionGroup input = input_.group();
    input.options.push_back(ignore_labels_option(packing_.ignore_labels));
    return {input,
            {"Output",
             {path_option("-o,--output", "The pack, such as study.h5", path_),
              {"--float32", "", "Halve its size, keeping seven digits of each sample",
               &packing_.float32}}},
            input_.epoch_group(),
            run_.group(false)};
  }

  ExitCode run(Console& console) override {
    const Summary summary = pack_files(input_.inputs(), packing_, path_, run_.execution(console));
    console.tell_terminal(fmt::format("Packed {} ERPset{} into {}", summary.files,
                                      summary.files == 1 ? "" : "s", path_.string()));
    return console.report(summary);
  }

 private:
  InputOptions input_;
  Packing packing_;
  std::filesystem::path path_;
  RunOptions run_;
};

}  // namespace

std::unique_ptr<Command> pack_command() { return std::make_unique<PackCommand>(); }

}  // namespace erpmeter::cli
