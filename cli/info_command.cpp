#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"

namespace erpmeter::cli {
namespace {

using Json = nlohmann::ordered_json;

std::string dump(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

// A label must not be able to send commands to the terminal.
std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, ' ');
  return text.erase(text.find_last_not_of(' ') + 1);
}

Json count_as_json(double count) {
  return count == std::floor(count) && std::abs(count) < 1e15
             ? Json(static_cast<std::int64_t>(count))
             : Json(count);
}

Json as_json(const Erpset& erpset) {
  Json bins = Json::array();
  for (const Bin& bin : erpset.bins) {
    bins.push_back({{"number", bins.size() + 1},
                    {"label", bin.label},
                    {"accepted", count_as_json(bin.accepted_trials)},
                    {"rejected", count_as_json(bin.rejected_trials)},
                    {"invalid", count_as_json(bin.invalid_trials)}});
  }
  Json channels = Json::array();
  for (const Channel& channel : erpset.channels) {
    channels.push_back(
        {{"number", channels.size() + 1}, {"label", channel.label}, {"unit", channel.unit}});
  }
  return {{"file", erpset.path.string()},
          {"erpset", erpset.name},
          {"erplab_version", erpset.erplab_version},
          {"datatype", erpset.datatype},
          {"rate_hz", erpset.axis.rate_hz},
          {"samples", erpset.axis.times_ms.size()},
          {"start_ms", erpset.axis.times_ms.front()},
          {"end_ms", erpset.axis.times_ms.back()},
          {"bins", bins},
          {"channels", channels}};
}

std::string as_text(const Erpset& erpset) {
  constexpr std::size_t channels_per_line = 6;
  const TimeAxis& axis = erpset.axis;
  std::string text = fmt::format(
      "{}\n  ERPset    {} ({}{})\n  Epoch     {:g} to {:g} ms, {} samples at {:g} Hz\n",
      printable(erpset.path.string()), printable(erpset.name), printable(erpset.datatype),
      erpset.erplab_version.empty() ? "" : printable(", ERPLAB " + erpset.erplab_version),
      axis.times_ms.front(), axis.times_ms.back(), axis.times_ms.size(), axis.rate_hz);
  text += fmt::format("  Bins      {:>3}  accepted  rejected  label\n", "");
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    text += printable(fmt::format("{:>15}  {:>8}  {:>8}  {}", i + 1, bin.accepted_trials,
                                  bin.rejected_trials, bin.label)) +
            "\n";
  }
  for (std::size_t first = 0; first < erpset.channels.size(); first += channels_per_line) {
    std::string line = fmt::format("  {:<10}", first == 0 ? "Channels" : "");
    for (std::size_t i = first; i < std::min(first + channels_per_line, erpset.channels.size());
         ++i) {
      line += fmt::format("{:>3} {:<6} ", i + 1, erpset.channels[i].label);
    }
    text += printable(line) + "\n";
  }
  return text;
}

Json as_json(const Machine& machine) {
  return {{"version", version()},
          {"backends", machine.backends},
          {"default_backend", machine.default_backend},
          {"threads", machine.threads},
          {"memory_bytes", machine.memory_bytes},
          {"gpus", machine.gpus},
          {"why_no_cuda", machine.why_no_cuda}};
}

std::string as_text(const Machine& machine) {
  std::string text = fmt::format(
      "erpmeter {}\n  Back ends  {} (auto takes {} on the CPU)\n  Threads    {}\n  Memory     "
      "{}M\n",
      version(), fmt::join(machine.backends, ", "), machine.default_backend, machine.threads,
      machine.memory_bytes >> 20);
  for (const std::string& gpu : machine.gpus) text += fmt::format("  GPU        {}\n", gpu);
  if (!machine.why_no_cuda.empty())
    text += fmt::format("  CUDA       not usable: {}\n", machine.why_no_cuda);
  return text;
}

class InfoCommand final : public Command {
 public:
  [[nodiscard]] CommandHelp help() const override {
    return {"info",
            "Show the bins, channels and epoch of ERPsets; with no file, this machine's back ends",
            "  erpmeter info S1.erp\n  erpmeter info study/ --json\n  erpmeter info"};
  }

  std::vector<OptionGroup> options() override {
    return {input_.group(),
            {"Output",
             {{"--json", "", "Print JSON: a list with an object for each file", &wants_json_}}},
            run_.group(false)};
  }

  ExitCode run(Console& console) override {
    const Inputs& inputs = input_.inputs();
    if (!inputs.paths.empty() || !inputs.lists.empty()) return describe_files(inputs, console);

    const Machine machine = describe_machine();
    print(wants_json_ ? dump(as_json(machine)) : as_text(machine));
    return success;
  }

 private:
  ExitCode describe_files(const Inputs& inputs, Console& console) {
    Json json = Json::array();
    std::vector<std::string> texts;
    const auto describe = [&](const Erpset& erpset) {
      wants_json_ ? json.push_back(as_json(erpset)) : texts.push_back(as_text(erpset));
    };
    const Summary summary = for_each_erpset(inputs, describe, run_.execution(console));
    print(wants_json_ ? dump(json) : fmt::format("{}", fmt::join(texts, "\n")));
    return console.report(summary);
  }

  InputOptions input_;
  RunOptions run_;
  bool wants_json_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace erpmeter::cli
