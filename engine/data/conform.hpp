// ERPsets can be averaged only if their waveforms mean the same.
#pragma once

#include <string>
#include <vector>

#include "engine/data/erpset_view.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

// Refuses an ERPset that differs from `first`, whatever its bins. Channels in another order are put
// into its order.
void conform_channels(Erpset& erpset, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings);
void conform_channels(StoredErpset& stored, const Erpset& first, bool ignore_labels,
                      std::vector<std::string>& warnings);

// The two checks, which read no samples. The second gives the place of each of the first's
// channels, or nothing if they are in order.
void check_bins(const Erpset& erpset, const Erpset& first, bool ignore_labels);
std::vector<std::size_t> channel_order(const Erpset& erpset, const Erpset& first,
                                       bool ignore_labels, std::vector<std::string>& warnings);

// The two bins of "2-1" or "Rare-Frequent", from 0.
std::array<std::size_t, 2> bins_of_contrast(std::string_view contrast, const Erpset& erpset);

}  // namespace erpmeter::engine
