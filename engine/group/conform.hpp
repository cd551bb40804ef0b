// ERPsets can be averaged only if their waveforms mean the same.
#pragma once

#include <string>
#include <vector>

#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// Refuses an ERPset that differs from `first`. Channels in another order are put into its order.
void conform(Erpset& erpset, const Erpset& first, bool ignore_labels,
             std::vector<std::string>& warnings);

// The two bins of "2-1" or "Rare-Frequent", as a list of numbers.
std::string bins_of_contrast(std::string_view contrast, const Erpset& erpset);

}  // namespace erpmeter::engine
