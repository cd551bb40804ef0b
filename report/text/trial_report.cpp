#include "report/text/trial_report.hpp"

#include <algorithm>
#include <cmath>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::report {

void add_trial_rows(io::RowWriter& rows, const Erpset& erpset, const engine::EventList& list,
                    bool is_first) {
  const std::string file = utf8(erpset.path);
  for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
    const Bin& bin = erpset.bins[i];
    double events = 0;
    double epochs = 0;
    for (const engine::EventRow& event : list.rows) {
      if (!std::ranges::binary_search(event.bins, static_cast<int>(i + 1))) continue;
      ++events;
      epochs += event.epoch > 0 ? 1 : 0;
    }
    io::NamedRow row;
    row.add({{"file", file},
             {"erpset", erpset.name},
             {"bin", static_cast<double>(i + 1)},
             {"bin_label", trim(bin.label)},
             {"events", events},
             {"epochs", epochs},
             {"accepted", bin.accepted_trials},
             {"rejected", bin.rejected_trials},
             {"invalid", bin.invalid_trials},
             {"percent_rejected",
              std::round(1000 * bin.rejected_trials / (bin.accepted_trials + bin.rejected_trials)) /
                  10}});
    row.write_to(rows, is_first && i == 0);
  }
}

}  // namespace erpmeter::report
