// From a study's files to the grand averages that a figure shows.
#pragma once

#include "commands/job/new_locations.hpp"
#include "commands/plot/drawn_waves.hpp"
#include "erpmeter/group.hpp"

namespace erpmeter::command {

// The options that figures of data share.
struct AverageChoices {
  Request request;
  Comparison comparison;
  Texts names;
  std::filesystem::path locations;
  std::string nose;

  // With the command's own options of what to draw, and its own groups.
  Groups options(Inputs& inputs, Options own, Groups more);
};

// `request` is that of the choices, as the job has loaded it. Its baseline is subtracted from each
// person's waves, unless the averages are to be measured.
report::Averages average_study(Job& job, const AverageChoices& choices, const Request& request,
                               engine::Band band, Use use);

// The selected channels of the scalp that have a place. With a `purpose` such as "a map", it warns
// of those that have none, and refuses if none has.
report::PlacedChannels place_channels(const report::Averages& averages,
                                      const NewLocations& locations, Caller& caller,
                                      std::string_view purpose);

}  // namespace erpmeter::command
