// The tidy tables of data quality.
#pragma once

#include <span>

#include "erpmeter/epochs.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::io {

// Its data quality must have the ERPset's own bins and channels.
void write_quality(RowWriter& rows, const Erpset& erpset);

void write_smes(RowWriter& rows, std::span<const SmeResult> results, const Plan& plan,
                std::uint64_t seed);

}  // namespace erpmeter::io
