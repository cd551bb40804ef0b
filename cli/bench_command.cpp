#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "erpmeter/detail/speed.hpp"

namespace erpmeter::cli {
namespace {

class BenchCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"bench", "Time erpmeter on this machine, with simulated data",
            "  erpmeter bench\n  erpmeter bench study permute --backend auto --threads 4 --json"};
  }

  std::vector<OptionGroup> options() override {
    const auto adding_to = [](std::vector<std::string>& list) {
      return [&list](const std::string& word) { list.push_back(word); };
    };
    return {
        {"What to time",
         {{"workloads", "NAME",
           "study, spline, continuous, float32, jackknife, permute, bootstrap or files (default: "
           "all)",
           adding_to(test_.workloads), true},
          {"--backend", "NAME", "Repeat it for several (default: each that `erpmeter info` lists)",
           adding_to(test_.backends), true},
          {"--threads", "N", "How many to use (default: one, and then all)", &threads_},
          {"--scale", "X", "Times the usual files and draws (default 1)", &test_.scale}}},
        {"Output",
         {{"--json", "", "Print JSON: a list with an object for each timing", &wants_json_}}}};
  }

  ExitCode run(Console& /*console*/) override {
    if (threads_) test_.threads = {*threads_};
    detail::time_workloads(test_, [this](const detail::Timing& timing) {
      wants_json_ ? add_object(timing) : print_row(timing);
    });
    if (wants_json_) print(nlohmann::ordered_json(objects_).dump(2) + "\n");
    return success;
  }

 private:
  static double rate_of(const detail::Timing& timing) {
    return static_cast<double>(timing.waveforms) / timing.seconds;
  }

  void add_object(const detail::Timing& timing) {
    objects_.push_back({{"workload", timing.workload},
                        {"backend", timing.backend},
                        {"threads", timing.threads},
                        {"waveforms", timing.waveforms},
                        {"seconds", timing.seconds},
                        {"waveforms_per_second", rate_of(timing)},
                        {"read_bytes_per_second", timing.read_bytes_per_second},
                        {"bandwidth_share", timing.bandwidth_share}});
  }

  void print_row(const detail::Timing& timing) {
    if (!std::exchange(has_header_, true))
      print("workload    back end  threads  million waveforms/s  memory bandwidth\n");
    const std::string share =
        std::isnan(timing.bandwidth_share)
            ? ""
            : fmt::format("  {:3.0f}% of {:.0f} GB/s", 100 * timing.bandwidth_share,
                          timing.read_bytes_per_second / 1e9);
    print(fmt::format("{:<10}  {:<8}  {:>7}  {:>19.2f}{}\n", timing.workload, timing.backend,
                      timing.threads, rate_of(timing) / 1e6, share));
  }

  detail::SpeedTest test_;
  std::optional<int> threads_;
  bool wants_json_ = false;
  bool has_header_ = false;
  std::vector<nlohmann::ordered_json> objects_;
};

}  // namespace

std::unique_ptr<Command> bench_command() { return std::make_unique<BenchCommand>(); }

}  // namespace erpmeter::cli
