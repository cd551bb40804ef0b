// The files in which makers of caps and other programs give the places of electrodes.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "engine/data/positions.hpp"
#include "erpmeter/error.hpp"

namespace erpmeter::io {

// For a caller that has no key `nose`, and so another remedy.
class UnknownNose : public DataError {
 public:
  explicit UnknownNose(std::string_view remedy = "give the key nose, as in nose = \"+Y\"")
      : DataError("its labels do not show which axis points to the nose; " + std::string(remedy)) {}
};

// For a caller to whom a table of empty rows is no mistake.
class NoLocations : public DataError {
 public:
  NoLocations()
      : DataError(
            "it gives no electrode a place; check that it is the right file, and that its ending "
            "fits its layout") {}
};

// The text is as read_text_file() gives it, and the ending as ending_of() does. `nose` overrides
// what the format or the labels suggest. The result is never empty; it is on EEGLAB's axes, in the
// file's unit, and without landmarks. Messages leave the file's name to the caller.
std::vector<engine::LabelledPosition> parse_locations(std::string_view text,
                                                      std::string_view ending,
                                                      std::optional<engine::Nose> nose = {});

}  // namespace erpmeter::io
