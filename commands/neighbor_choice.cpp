#include "commands/neighbor_choice.hpp"

#include "base/first_few.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/position_math.hpp"
#include "io/text/neighbor_file.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::command {
namespace {

// That of a mean of channels is the mean of theirs.
std::optional<Position> direction_of(const engine::SelectedChannel& channel,
                                     const std::vector<Channel>& all) {
  using namespace engine::vectors;
  std::vector<int> members = channel.more_members;
  members.push_back(channel.first_member);
  Position sum;
  for (const int member : members) {
    const std::optional<Position>& position = all[member].position;
    if (!position) return std::nullopt;
    sum = sum + 1 / length(*position) * *position;
  }
  return sum;
}

}  // namespace

NeighborChoice::NeighborChoice(Job& job, const NeighborOptions& options)
    : caller_(job.caller()), options_(options), locations_(job, options.locations, options.nose) {
  // A run file may have put a folder in front of a word or number.
  const std::string word = keyword(utf8(options.neighbors.filename()));
  has_none_ = word == "none";
  degrees_ = parse_number(replaced(word, "°", ""));
  if (degrees_ && !(*degrees_ > 0 && *degrees_ <= 180))
    refuse_usage(
        "neighbors {} is outside 0 to 180 degrees; give an angle such as 40, a file, or none",
        word);
  if (options.neighbors.empty() || has_none_ || degrees_) return;
  job.outputs().protect(options.neighbors);
  file_text_ = at_place(utf8(options.neighbors),
                        [&] { return io::read_table_file(options.neighbors, caller_); });
}

Neighbors NeighborChoice::of(const engine::GroupPart& part) const {
  const std::vector<engine::SelectedChannel>& channels = part.precedent.selected.channels;
  if (channels.size() == 1) return {};
  if (has_none_) return {{}, "No channels counted as neighbours, so clusters spread only in time."};
  Neighbors found = file_text_ ? from_file(part) : by_angle(part);
  std::vector<bool> has_neighbor(channels.size());
  for (const auto& [one, other] : found.pairs) has_neighbor[one] = has_neighbor[other] = true;
  std::vector<std::string> lone;
  for (std::size_t place = 0; place < channels.size(); ++place) {
    if (!has_neighbor[place]) lone.emplace_back(trim(channels[place].label));
  }
  if (!lone.empty()) {
    caller_.warn(fmt::format(
        "no tested channel is a neighbour of {}, so clusters there spread only in time; to change "
        "that, give --neighbors {}",
        first_few(lone), file_text_ ? "a file that pairs them" : "a wider angle in degrees"));
  }
  return found;
}

Neighbors NeighborChoice::from_file(const engine::GroupPart& part) const {
  std::vector<std::string> labels = engine::labels_of(part.precedent.offered);
  std::ranges::copy(engine::labels_of(part.group.selection.clusters), std::back_inserter(labels));
  const std::string name = utf8(options_.neighbors);
  Warnings warnings;
  const engine::ChannelPairs listed =
      at_place(name, [&] { return io::parse_neighbors(*file_text_, labels, warnings.about_file); });
  caller_.warn(name, warnings);

  const std::vector<engine::SelectedChannel>& tested = part.precedent.selected.channels;
  const auto place_of = [&](std::size_t index) -> std::size_t {
    return std::ranges::find(tested, index + 1, &ScoredChannel::number) - tested.begin();
  };
  Neighbors found;
  for (const auto& [one, other] : listed) {
    const auto [lower, higher] = std::minmax({place_of(one), place_of(other)});
    if (higher < tested.size()) found.pairs.emplace_back(lower, higher);
  }
  found.sentence =
      fmt::format("Neighbouring channels were those listed in {} ({}).",
                  utf8(options_.neighbors.filename()), counted(found.pairs.size(), "pair"));
  return found;
}

Neighbors NeighborChoice::by_angle(const engine::GroupPart& part) const {
  std::vector<Channel> all = part.precedent.offered;
  const std::string source = locations_.locate(all, caller_);
  std::vector<Position> directions;
  std::vector<std::string> unplaced;
  for (const engine::SelectedChannel& channel : part.precedent.selected.channels) {
    const std::optional<Position> direction = direction_of(channel, all);
    direction ? directions.push_back(*direction)
              : unplaced.push_back(std::string(trim(channel.label)));
  }
  if (!unplaced.empty()) {
    refuse_data(
        "{}: there is no location for {}, by {}, and neighbours need one; leave such channels out "
        "with --channels, name a cap's file with --locations, or give --neighbors a file of pairs "
        "or none",
        part.precedent.file, first_few(unplaced), source);
  }

  std::vector<Position> cap;
  for (const Channel& channel : all) {
    if (channel.position) cap.push_back(*channel.position);
  }
  if (!degrees_ && cap.size() < engine::fewest_for_usual_limit) {
    refuse_data(
        "{}: {} with locations are too few to tell how near neighbours should be; give an angle, "
        "as in --neighbors 50",
        part.precedent.file, counted(cap.size(), "channel"));
  }
  const double limit = degrees_ ? *degrees_ : engine::usual_limit_degrees(cap);
  Neighbors found{engine::pairs_within(directions, limit)};
  found.sentence = fmt::format("Channels were neighbours if at most {:.5g}° apart, by {} ({}).",
                               limit, source, counted(found.pairs.size(), "pair"));
  return found;
}

}  // namespace erpmeter::command
