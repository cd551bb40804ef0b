// What the steps for artifacts save as text.
#pragma once

#include <string>
#include <vector>

#include "engine/continuous/artifacts/marks.hpp"
#include "io/tables/row_writer.hpp"

namespace erpmeter::report {

// ERPLAB's summary of artifact detection, in its layout.
std::string artifact_summary(const std::vector<engine::ArtifactCounts>& bins);

// A row for each span, in the samples and times from before the step.
void write_spans(const engine::DeletionAudit& deletion, io::RowWriter& rows);

}  // namespace erpmeter::report
