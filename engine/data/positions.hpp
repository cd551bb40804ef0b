// Where channels are on the head. docs/locations.md gives the rules. Angles are in degrees, and a
// Position is on EEGLAB's axes unless a comment says otherwise.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/names.hpp"
#include "erpmeter/erpset.hpp"

namespace erpmeter::engine {

struct LabelledPosition {
  std::string label;
  Position position;
};

// The axis of a file that points to the nose. Its z points up.
enum class Nose : std::uint8_t { plus_x, plus_y, minus_x, minus_y };
inline constexpr Names<Nose, 4> nose_names{"nose", {"+x", "+y", "-x", "-y"}};

// Geometry, in positions.cpp.

// Files give a channel without a place zeros, or no numbers.
bool is_place(const Position& position);

// Of length 1. `polar` is from the vertex, and `azimuth` clockwise from the nose, seen from above.
Position from_angles(double polar, double azimuth);
// As BESA and BrainVision give them. The result is on their axes, which have the nose at +y.
Position from_besa_angles(double theta, double phi, double radius);
// From the first of EEGLAB's three forms that is complete. `field` gives NaN for an empty one.
std::optional<Position> from_chanlocs(const std::function<double(std::string_view name)>& field);

// From a file's axes.
Position turned(const Position& position, Nose nose);
// For a coordinate system that FieldTrip or BIDS has a name for.
std::optional<Nose> nose_of_system(std::string_view name);

// Of the sphere that fits them best; the origin if they are too few, or too flat, to show one.
Position centre_of(const std::vector<Position>& positions);
double degrees_between(const Position& a, const Position& b);

// Labels, in standard_positions.cpp.

// Folded, and without what recorders add, as in "EEG Fz-Ref".
std::string bare_label(std::string_view label);

// Of length 1, by the 10-5 system. None at all if the labels are those of BioSemi's large caps.
std::vector<std::optional<Position>> standard_positions(const std::vector<std::string>& labels);
// For the points at the nose, ears and neck by which a head is measured.
std::optional<Position> landmark_position(std::string_view label);

// Tables of positions, in locating.cpp.

// Moves the origin to the centre of the electrodes.
void centre(std::vector<LabelledPosition>& table);
// The same for a table on a file's axes, which it also turns. Without `nose`, it takes the quarter
// turn that brings labels nearest to their standard places, and is false if there is no clear one.
[[nodiscard]] bool centre_and_turn(std::vector<LabelledPosition>& table, std::optional<Nose> nose);

// Gives the channels the table's positions and no others, unless it has none of their labels; it is
// then false. It warns of a table that is at odds with its own labels.
bool place(std::vector<Channel>& channels, const std::vector<LabelledPosition>& table,
           std::vector<std::string>& warnings);

// For a source that the user chose. These also list the channels that are left without a position,
// and refuse if all would be. Messages leave the names of files to the caller.
void locate(std::vector<Channel>& channels, const std::vector<LabelledPosition>& table,
            std::vector<std::string>& warnings);
void locate_by_labels(std::vector<Channel>& channels, std::vector<std::string>& warnings);

// By their labels, and without a word. False if any had a position, and so nothing has changed.
bool locate_if_none_is(std::vector<Channel>& channels);

}  // namespace erpmeter::engine
