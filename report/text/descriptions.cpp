#include "report/text/descriptions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "report/text/description_parts.hpp"
#include "report/text/json_text.hpp"

namespace erpmeter::report {
namespace {

using Json = nlohmann::ordered_json;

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
  return {{"file", utf8(erpset.path)},
          {"erpset", erpset.name},
          {"erplab_version", erpset.erplab_version},
          {"datatype", erpset.datatype},
          {"rate_hz", erpset.axis.rate_hz},
          {"samples", erpset.axis.times_ms.size()},
          {"start_ms", erpset.axis.times_ms.front()},
          {"end_ms", erpset.axis.times_ms.back()},
          {"bins", bins},
          {"channels", channels_as_json(erpset.channels)},
          {"located_channels", count_located(erpset.channels)}};
}

std::string as_text(const Erpset& erpset) {
  const TimeAxis& axis = erpset.axis;
  std::string text = fmt::format(
      "{}\n  ERPset    {} ({}{})\n  Epoch     {:g} to {:g} ms, {} samples at {:g} Hz\n",
      printable(utf8(erpset.path)), printable(erpset.name), printable(erpset.datatype),
      erpset.erplab_version.empty() ? "" : printable(", ERPLAB " + erpset.erplab_version),
      axis.times_ms.front(), axis.times_ms.back(), axis.times_ms.size(), axis.rate_hz);
  text += fmt::format("  Bins      {:>3}  accepted  rejected  label\n", "");
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    text += printable(fmt::format("{:>15}  {:>8}  {:>8}  {}", i + 1, bin.accepted_trials,
                                  bin.rejected_trials, bin.label)) +
            "\n";
  }
  return text + channels_as_text(erpset.channels);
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

}  // namespace

std::string describe(const Machine& machine, bool wants_json) {
  return wants_json ? json_text(as_json(machine)) : as_text(machine);
}

std::string describe(const Erpset& erpset, bool wants_json) {
  return wants_json ? json_text(as_json(erpset)) : as_text(erpset);
}

std::string join_descriptions(const std::vector<std::string>& descriptions, bool wants_json) {
  if (!wants_json) return fmt::format("{}", fmt::join(descriptions, "\n"));
  Json all = Json::array();
  for (const std::string& description : descriptions) all.push_back(Json::parse(description));
  return json_text(all);
}

std::string history_of(const Erpset& erpset, bool is_one_of_several) {
  std::string text = is_one_of_several ? printable(utf8(erpset.path)) + "\n" : "";
  for (const std::string& step : erpset.history) {
    for (const std::string_view line : split(step, '\n')) {
      if (!line.empty()) text += (is_one_of_several ? "  " : "") + printable(line) + "\n";
    }
  }
  return text;
}

std::string describe(const detail::Timing& timing, bool wants_json) {
  const double rate = static_cast<double>(timing.waveforms) / timing.seconds;
  if (wants_json) {
    return json_text({{"workload", timing.workload},
                      {"backend", timing.backend},
                      {"threads", timing.threads},
                      {"waveforms", timing.waveforms},
                      {"seconds", timing.seconds},
                      {"waveforms_per_second", rate},
                      {"read_bytes_per_second", timing.read_bytes_per_second},
                      {"bandwidth_share", timing.bandwidth_share}});
  }
  const std::string share =
      std::isnan(timing.bandwidth_share)
          ? ""
          : fmt::format("  {:3.0f}% of {:.0f} GB/s", 100 * timing.bandwidth_share,
                        timing.read_bytes_per_second / 1e9);
  return fmt::format("{:<10}  {:<8}  {:>7}  {:>19.2f}{}\n", timing.workload, timing.backend,
                     timing.threads, rate / 1e6, share);
}

}  // namespace erpmeter::report
