// The data quality of an average.
#pragma once

#include "erpmeter/epochs.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::report {

// Its data quality must have the ERPset's own bins and channels.
void add_quality_rows(io::RowWriter& rows, const Erpset& erpset, bool is_first);

// For a person to read: the trial counts, and the range of the aSME.
std::string trials_and_quality(const Averaged& averaged);

}  // namespace erpmeter::report
