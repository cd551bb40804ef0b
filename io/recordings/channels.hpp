// Which of a recording's channels are read.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "io/recordings/format.hpp"

namespace erpmeter::io {

// The description has all of the file's channels. This leaves it those that are wanted, and returns
// their places in the file. Triggers never are. `rates_hz` is for channels that may differ in rate.
std::vector<std::size_t> choose_channels(const RecordingFile& input, Erpset& description,
                                         std::span<const double> rates_hz = {});

// The one whose changes are events, if there is any.
std::optional<std::size_t> find_stimulus_channel(const std::vector<Channel>& channels,
                                                 std::vector<std::string>& warnings);

}  // namespace erpmeter::io
