// The overview and the maps as a page holds them. web/maps/types.d.ts gives the shape of the JSON.
#pragma once

#include "io/files/output_file.hpp"
#include "report/page/contents.hpp"
#include "report/page/overview.hpp"

namespace erpmeter::report {

void write_overview(io::OutputFile& file, const Plan& plan, const Review& review,
                    const Overview& overview, const PageNotes& notes);

}  // namespace erpmeter::report
