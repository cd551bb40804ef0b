// The tidy tables of data quality.
#pragma once

#include <span>

#include "erpmeter/epochs.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::report {

// Its data quality must have the ERPset's own bins and channels.
void write_quality(io::RowWriter& rows, const Erpset& erpset);

void write_smes(io::RowWriter& rows, std::span<const SmeResult> results, const Plan& plan,
                std::uint64_t seed);

}  // namespace erpmeter::report
