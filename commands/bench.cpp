#include "commands/job/declaration.hpp"
#include "report/text/descriptions.hpp"

namespace erpmeter::command {
namespace {

class BenchCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"bench", "Time erpmeter on this machine, with simulated data",
            "  erpmeter bench\n  erpmeter bench study permute --backend auto --threads 4 --json"};
  }

  Groups options() override {
    return {{"What to time",
             Purpose::analysis,
             {as_typed(OptionKind::text, "workloads", "NAME",
                       "study, spline, continuous, float32, jackknife, permute, bootstrap or files "
                       "(default: all)",
                       test_.workloads)
                  .with(&Option::is_positional, true),
              as_typed(OptionKind::text, "backend", "NAME",
                       "Repeat it for several (default: each that `erpmeter info` lists)",
                       test_.backends),
              number("threads", "N", "How many to use (default: one, and then all)", threads_),
              number("scale", "X", "Times the usual files and draws (default 1)", test_.scale)}},
            {"Output",
             Purpose::output,
             {flag("json", "Print JSON: a list with an object for each timing", wants_json_)}}};
  }

  void run(Job& job) override {
    if (threads_) test_.threads = {*threads_};
    Texts rows;
    detail::time_workloads(test_, [&](const detail::Timing& timing) {
      job.executor().checkpoint();
      rows.push_back(report::describe(timing, wants_json_));
      if (!wants_json_)
        print(fmt::format("{}{}", rows.size() == 1 ? report::timing_header : "", rows.back()));
    });
    if (wants_json_) print(report::join_descriptions(rows, true));
    job.finish();
  }

  detail::SpeedTest test_;
  std::optional<int> threads_;
  bool wants_json_ = false;
};

}  // namespace

std::unique_ptr<Declaration> bench_command() { return std::make_unique<BenchCommand>(); }

}  // namespace erpmeter::command
