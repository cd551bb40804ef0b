// What BIDS' tables say of a recording's channels and events. Messages name the table.
#pragma once

#include <filesystem>
#include <string>

#include "engine/data/recording.hpp"

namespace erpmeter::io::bids {

// The description has all of the recording's channels. Those of the type TRIG become triggers.
void apply_channel_table(const std::filesystem::path& path, Erpset& description);

// Its rows replace all of the recording's events but the boundaries.
void apply_event_table(const std::filesystem::path& path, const std::string& event_column,
                       engine::Recording& recording);

}  // namespace erpmeter::io::bids
