#include "report/text/data_quality.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::report {

void add_quality_rows(io::RowWriter& rows, const Erpset& erpset, bool is_first) {
  const std::string file = utf8(erpset.path);
  const auto write = [&](std::string_view type, std::size_t wave, std::array<double, 2> window_ms,
                         double value) {
    const std::size_t bin = wave / erpset.channels.size();
    const std::size_t channel = wave % erpset.channels.size();
    const double trials = erpset.bins[bin].accepted_trials;
    io::NamedRow row;
    row.add({{"file", file},
             {"erpset", erpset.name},
             {"bin", static_cast<double>(bin + 1)},
             {"bin_label", trim(erpset.bins[bin].label)},
             {"channel", static_cast<double>(channel + 1)},
             {"channel_label", trim(erpset.channels[channel].label)},
             {"measure", type},
             {"value", io::Measured{trials > 0 ? value : std::nan("")}},
             {"unit", erpset.channels[channel].unit},
             {"window_start_ms", window_ms[0]},
             {"window_end_ms", window_ms[1]},
             {"trials", trials}});
    row.write_to(rows, std::exchange(is_first, false));
  };
  const std::vector<double>& times = erpset.axis.times_ms;
  for (const DataQuality& quality : erpset.data_quality) {
    const std::size_t windows = quality.windows_ms.size();
    for (std::size_t i = 0; i < quality.values.size(); ++i) {
      const std::size_t wave = i / windows;
      const std::size_t row = wave / quality.channels * windows + i % windows;
      write(quality.type, wave, quality.windows_ms[i % windows],
            quality.values[row * quality.channels + wave % quality.channels]);
    }
    // The point-wise SEM has no windows, and its values are the ERPset's standard errors.
    for (std::size_t i = 0; windows == 0 && i < erpset.standard_errors.size(); ++i) {
      const double time_ms = times[i % times.size()];
      write(quality.type, i / times.size(), {time_ms, time_ms}, erpset.standard_errors[i]);
    }
  }
}

std::string trials_and_quality(const Averaged& averaged) {
  const Erpset& erpset = averaged.erpset;
  std::string text = "bin  accepted  rejected  invalid  label\n";
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    text += fmt::format("{:3}  {:8}  {:8}  {:7}  {}\n", i + 1, bin.accepted_trials,
                        bin.rejected_trials, bin.invalid_trials, bin.label);
  }
  constexpr std::array ranks{"lowest", "median", "highest"};
  for (std::size_t i = 0; i < averaged.asme_range.size(); ++i) {
    const QualityExample& example = averaged.asme_range[i];
    const Channel& channel = erpset.channels[example.channel];
    text += fmt::format("{}{:>7} aSME  {:.3f} {}", i == 0 ? "\n" : "", ranks.at(i), example.asme,
                        channel.unit);
    text += i == 1
                ? "\n"
                : fmt::format(" at {}, bin {}, {:g} to {:g} ms\n", channel.label, example.bin + 1,
                              example.window.start_ms, example.window.end_ms.value_or(0));
  }
  return text;
}

}  // namespace erpmeter::report
