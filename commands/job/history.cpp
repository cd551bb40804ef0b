#include "commands/job/history.hpp"

#include "base/errors.hpp"
#include "base/folded.hpp"

namespace erpmeter::command {

void check_erpset_path(const std::filesystem::path& path) {
  const std::string extension = folded(path.extension().string());
  if (extension != ".erp" && extension != ".mat")
    refuse_usage("the result is an ERPset; name a file such as result.erp with -o, not \"{}\"",
                 path.string());
}

std::string history_line(std::string_view command, const Inputs& inputs,
                         const std::vector<Setting>& options, const std::filesystem::path& output) {
  std::string line = fmt::format("% erpmeter {}: erpmeter {}", version(), command);
  for (const std::filesystem::path& input : inputs.paths)
    line += " " + detail::for_shell(input.string());
  std::vector<Setting> all;
  for (const std::filesystem::path& list : inputs.lists) all.push_back({"list", list.string()});
  const EpochChoice& choice = inputs.epochs;
  if (choice.criterion != Criterion::good)
    all.push_back({"criterion", choice.criterion == Criterion::bad ? "bad" : "all"});
  const Assumptions& assumed = inputs.assumptions;
  if (!assumed.unit.empty()) all.push_back({"input-unit", assumed.unit});
  if (assumed.rate_hz) all.push_back({"input-rate", fmt::format("{}", *assumed.rate_hz)});
  if (assumed.start_ms) all.push_back({"input-start", fmt::format("{}", *assumed.start_ms)});
  if (!choice.events.empty()) all.push_back({"events", choice.events});
  if (!choice.epochs.empty())
    all.insert(all.end(), {{"epochs", choice.epochs}, {"seed", std::to_string(choice.seed)}});
  all.insert(all.end(),
             {flag("keep-boundary", choice.keep_boundary), flag("keep-going", inputs.keep_going)});
  all.insert(all.end(), options.begin(), options.end());
  for (const Setting& option : all) {
    if (option.value != "false") line += " --" + option.name;
    if (option.value != "false" && option.value != "true")
      line += " " + detail::for_shell(option.value);
  }
  return one_line(line + " -o " + detail::for_shell(output.string()));
}

}  // namespace erpmeter::command
