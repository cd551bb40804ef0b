// A list of which channels are neighbours.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace erpmeter::io {

// Each line has a channel and then one or more of its neighbours, by label or number. The pairs are
// places among `labels`. Channels that those lack are passed over, with a warning. The text is as
// read_table_file() gives it, and messages leave the file's name to the caller.
std::vector<std::pair<std::size_t, std::size_t>> parse_neighbors(
    std::string_view text, const std::vector<std::string>& labels,
    std::vector<std::string>& warnings);

}  // namespace erpmeter::io
