#pragma once

#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::io {

// ERPLAB takes every channel to be in µV, and every bin to have a trial count. This drops MEG and
// trigger channels, converts other voltages, and warns of what it cannot mend.
Erpset for_erplab(Erpset erpset, std::vector<std::string>& warnings);

}  // namespace erpmeter::io
