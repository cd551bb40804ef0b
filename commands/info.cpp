#include "commands/job/declaration.hpp"
#include "report/text/descriptions.hpp"

namespace erpmeter::command {
namespace {

class InfoCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"info",
            "Show the bins, channels and epoch of ERPsets; with no file, this machine's back ends",
            "  erpmeter info S1.erp\n  erpmeter info study/ --json\n  erpmeter info"};
  }

  Groups options() override {
    return {input_group(inputs_),
            {"Output",
             Purpose::output,
             {flag("json", "Print JSON: a list with an object for each file", wants_json_)}},
            running()};
  }

  void run(Job& job) override {
    const bool has_inputs =
        !inputs_.paths.empty() || !inputs_.lists.empty() || !inputs_.arrays.empty();
    Texts texts;
    if (has_inputs) {
      job.find_inputs({.detail = io::Detail::everything})
          .for_each<Erpset>([&](const Erpset& erpset) {
            texts.push_back(report::describe(erpset, wants_json_));
          });
    }
    print(has_inputs ? report::join_descriptions(texts, wants_json_)
                     : report::describe(describe_machine(), wants_json_));
    job.finish();
  }

  bool wants_json_ = false;
};

}  // namespace

std::unique_ptr<Declaration> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace erpmeter::command
