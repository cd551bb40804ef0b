#include "report/text/quality_tables.hpp"

#include <cmath>

#include "base/text.hpp"
#include "engine/request/request_groups.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::report {

void write_quality(io::RowWriter& rows, const Erpset& erpset) {
  bool is_first = true;
  const auto write = [&](std::string_view type, std::size_t wave, std::array<double, 2> window_ms,
                         double value) {
    const std::size_t bin = wave / erpset.channels.size();
    const std::size_t channel = wave % erpset.channels.size();
    const double trials = erpset.bins[bin].accepted_trials;
    io::NamedRow row;
    row.add({{"file", erpset.path.native()},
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

void write_smes(io::RowWriter& rows, std::span<const SmeResult> results, const Plan& plan,
                std::uint64_t seed) {
  const std::vector<std::string> labels = engine::tidy_labels(plan);
  const std::string seed_text = std::to_string(seed);
  for (const SmeResult& result : results) {
    io::NamedRow row;
    row.add({{"file", result.path.native()},
             {"erpset", result.name},
             {"bin", result.bins},
             {"bin_label", trim(result.bin_label)},
             {"channel", 1.0 * result.channel.number},
             {"channel_label", trim(result.channel.label)},
             {"measure", name_of(plan.requests[result.request].measure.kind)},
             {"value", io::Measured{result.value}},
             {"sme", io::Measured{result.sme}},
             {"draws", static_cast<double>(result.draws)},
             {"unscored", static_cast<double>(result.unscored)},
             {"unit", result.channel.unit},
             {"status", name_of(result.status)},
             {"label", labels[result.request]},
             {"window_start_ms", result.window.start_ms},
             {"window_end_ms", result.window.end_ms.value_or(result.window.start_ms)},
             {"trials", result.trials},
             {"seed", seed_text},
             {"rms_sme", io::Measured{result.rms_sme}},
             {"rms_files", static_cast<double>(result.rms_files)}});
    row.write_to(rows, &result == results.data());
  }
}

}  // namespace erpmeter::report
