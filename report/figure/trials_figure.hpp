// The SME, reliability and power against the number of trials.
#pragma once

#include "report/figure/panel.hpp"
#include "report/text/table_rows.hpp"

namespace erpmeter::report {

// It has a row of panels for each measure, and a line for each bin and channel.
Drawing trials_figure(const TableRows& rows, const Look& look);

}  // namespace erpmeter::report
