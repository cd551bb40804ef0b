#include "report/text/trial_report.hpp"

#include <algorithm>
#include <cmath>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::report {

void add_trial_rows(io::RowWriter& rows, const Erpset& erpset,
                    const std::optional<engine::EventList>& list, bool is_excluded, bool is_first) {
  const std::string file = utf8(erpset.path);
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    const double trials = bin.accepted_trials + bin.rejected_trials;
    const auto count = [&](bool needs_epoch) {
      if (!list) return trials;
      return static_cast<double>(
          std::ranges::count_if(list->rows, [&](const engine::EventRow& event) {
            return std::ranges::binary_search(event.bins, static_cast<int>(i + 1)) &&
                   (event.epoch > 0 || !needs_epoch);
          }));
    };
    io::NamedRow row;
    row.add({{"file", file},
             {"erpset", erpset.name},
             {"bin", static_cast<double>(i + 1)},
             {"bin_label", trim(bin.label)},
             {"events", count(false)},
             {"epochs", count(true)},
             {"accepted", bin.accepted_trials},
             {"rejected", bin.rejected_trials},
             {"invalid", bin.invalid_trials},
             {"percent_rejected",
              std::round(1000 * bin.rejected_trials / std::max(trials, count(true))) / 10},
             {"excluded", std::string_view(is_excluded ? "yes" : "no")}});
    row.write_to(rows, is_first && i == 0);
  }
}

}  // namespace erpmeter::report
