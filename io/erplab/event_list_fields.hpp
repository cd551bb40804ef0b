// An event list as the EVENTLIST struct of ERPLAB's datasets and ERPsets.
#pragma once

#include <string_view>
#include <vector>

#include "engine/data/event_list.hpp"
#include "io/mat/array.hpp"
#include "io/mat/writer.hpp"

namespace erpmeter::io {

mat::Fields encode_event_list(const engine::EventList& list, std::string_view setname);
// As `bini` has them, with -1 for none.
mat::Encoded encode_bins(const std::vector<int>& bins);

// Of a list that an ERPset carries. It lasts as long as the fields.
mat::Struct view_of(const mat::Fields& fields);

// It refuses a list that contradicts itself. Durations in samples need the rate.
engine::EventList decode_event_list(const mat::Struct& record, double rate_hz);
// Only those, whose rows it cannot check.
std::vector<engine::ReactionSeries> decode_reactions(const mat::Struct& record);

}  // namespace erpmeter::io
