#include "commands/job/declaration.hpp"
#include "report/text/descriptions.hpp"

namespace erpmeter::command {
namespace {

class HistoryCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"history", "Show what was done to an ERPset, by erpmeter and by ERPLAB",
            "  erpmeter history S1.erp"};
  }

  Groups options() override {
    return {input_group(inputs_, "ERPsets or epoched datasets, or folders of them"), running()};
  }

  void run(Job& job) override {
    FileStream& stream = job.find_inputs({.detail = io::Detail::everything});
    std::string text;
    const auto read = [&](const Erpset& erpset, Warnings& warnings) {
      if (erpset.history.empty()) warnings.about_file.emplace_back("it records no history");
      return report::history_of(erpset, stream.roster().size() > 1);
    };
    stream.for_each<Erpset>(read, [&](const std::string& steps) { text += steps; });
    print(text);
    job.finish();
  }
};

}  // namespace

std::unique_ptr<Declaration> history_command() { return std::make_unique<HistoryCommand>(); }

}  // namespace erpmeter::command
