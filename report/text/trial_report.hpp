// What became of each bin's events, for a table with all people.
#pragma once

#include <optional>

#include "engine/data/event_list.hpp"
#include "erpmeter/erpset.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::report {

// A row for each bin. The list is the one that the ERPset's epochs were cut by.
void add_trial_rows(io::RowWriter& rows, const Erpset& erpset,
                    const std::optional<engine::EventList>& list, bool is_excluded, bool is_first);

}  // namespace erpmeter::report
