// Running lists of equations on an ERPset, with ERPLAB's bookkeeping.
#pragma once

#include <string>
#include <vector>

#include "engine/equations/syntax.hpp"
#include "engine/transform/transformed.hpp"

namespace erpmeter::engine {

void operate_on_bins(const StatementList& list, Transformed& work,
                     std::vector<std::string>& warnings);
void operate_on_channels(const StatementList& list, Transformed& work,
                         std::vector<std::string>& warnings);

}  // namespace erpmeter::engine
