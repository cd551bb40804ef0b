#include "base/errors.hpp"
#include "commands/job/declaration.hpp"
#include "engine/data/checksums.hpp"
#include "report/text/descriptions.hpp"
#include "report/text/study_summary.hpp"

namespace erpmeter::command {
namespace {

class InfoCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"info",
            "Show the bins, channels and epoch of ERPsets; with no file, this machine's back ends",
            "  erpmeter info S1.erp\n  erpmeter info study/ --summary\n  erpmeter info study.h5 "
            "--verify\n  erpmeter info"};
  }

  Groups options() override {
    return {input_group(inputs_),
            {"Output",
             Purpose::output,
             {flag("json", "Print JSON: a list with an object for each file", wants_json_),
              flag("summary", "Print what the files share, who differs, and the trial counts",
                   wants_summary_),
              flag("verify", "Check every sample of a pack against its checksums", verifies_)}},
            running()};
  }

  void run(Job& job) override {
    const bool has_inputs =
        !inputs_.paths.empty() || !inputs_.lists.empty() || !inputs_.arrays.empty();
    if (!has_inputs && (wants_summary_ || verifies_))
      refuse_usage("no ERPset is given; name files, a folder or a pack");
    print(has_inputs ? describe_inputs(job) : report::describe(describe_machine(), wants_json_));
    job.finish();
  }

  std::string describe_inputs(Job& job) const {
    const auto check = [&](engine::StoredErpset stored, Warnings& warnings) {
      if (verifies_ && stored.checksums == nullptr)
        warnings.once.emplace_back(
            "its samples have no checksums, so they could only be read; `erpmeter pack` adds them");
      if (verifies_) engine::verify(stored, 0, stored.elsewhere.count);
      return stored;
    };
    Texts texts;
    report::StudySummary summary;
    std::size_t verified = 0;
    job.find_inputs({.detail = io::Detail::everything, .is_group = wants_summary_})
        .for_each<engine::StoredErpset>(check, [&](const engine::StoredErpset& stored) {
          if (stored.checksums != nullptr) ++verified;
          wants_summary_ ? summary.add(stored.erpset)
                         : texts.push_back(report::describe(stored.erpset, wants_json_));
        });
    std::string text = wants_summary_ ? summary.describe(wants_json_)
                                      : report::join_descriptions(texts, wants_json_);
    if (verifies_ && verified > 0 && !wants_json_)
      text += fmt::format("\nThe checksums of {} are right.\n", counted(verified, "ERPset"));
    return text;
  }

  bool wants_json_ = false;
  bool wants_summary_ = false;
  bool verifies_ = false;
};

}  // namespace

std::unique_ptr<Declaration> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace erpmeter::command
