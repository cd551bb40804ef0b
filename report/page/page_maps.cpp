#include "report/page/page_maps.hpp"

#include "base/folded.hpp"
#include "engine/data/positions.hpp"
#include "report/page/base64.hpp"

namespace erpmeter::report {
namespace {

// Coarser than those of a figure, since a page has hundreds.
constexpr int points_across_on_page = 41;
constexpr int shades_per_contour_on_page = 2;
constexpr std::size_t most_surface_bytes = 8'000'000;

Json point_json(Point point) {
  return {std::round(1e4 * point.x) / 1e4, std::round(1e4 * point.y) / 1e4};
}

Json line_json(const Polyline& line) { return list_of(line, point_json); }

Json scale_json(const ColourScale& scale) {
  return {{"range", {scale.range().low, scale.range().high}},
          {"ticks", scale.ticks()},
          {"shades", list_of(scale.shades(), [](const ColourScale::Shade& shade) {
             return Json{{"level", shade.level},
                         {"colour", shade.colour.hex()},
                         {"isContour", shade.is_contour}};
           })}};
}

}  // namespace

PageMaps::PageMaps(const Review& review, std::vector<Channel> offered)
    : review_(review),
      offered_(std::move(offered)),
      is_by_labels_(engine::locate_if_none_is(offered_)) {}

// Equations may have moved it, and labels may repeat.
std::optional<Position> PageMaps::position_of(const ScoredChannel& channel) const {
  const auto is_it = [&](const Channel& one) { return same_label(one.label, channel.label); };
  auto found =
      offered_.begin() + std::min<std::ptrdiff_t>(channel.number - 1, std::ssize(offered_));
  if (found == offered_.end() || !is_it(*found)) found = std::ranges::find_if(offered_, is_it);
  if (found == offered_.end() || !engine::is_scalp_channel(*found)) return std::nullopt;
  return found->position;
}

const PageHead* PageMaps::head_of(const std::vector<int>& channels) {
  const auto [entry, is_new] = heads_.try_emplace(channels);
  std::optional<PageHead>& head = entry->second;
  if (!is_new || offered_.empty()) return head ? &*head : nullptr;
  std::vector<std::size_t> columns;
  std::vector<int> placed;
  std::vector<Position> positions;
  for (std::size_t column = 0; column < channels.size(); ++column) {
    const std::optional<Position> position = position_of(review_.channels()[channels[column]]);
    if (!position) continue;
    columns.push_back(column);
    placed.push_back(channels[column]);
    positions.push_back(*position);
  }
  if (positions.empty()) return nullptr;
  const bool has_surface = positions.size() >= engine::fewest_for_surface;
  head = {described_heads_.size(), columns,
          Head(positions, has_surface ? points_across_on_page : 0)};
  described_heads_.push_back({{"channels", placed},
                              {"places", line_json(head->head.places())},
                              {"edge", line_json(head->head.edge())},
                              {"reach", head->head.reach()},
                              {"spacing", head->head.spacing()}});
  return &*head;
}

std::size_t PageMaps::add_scale(Extent values, bool is_signed) {
  scales_.emplace_back(values, is_signed, ColourScale::Choice{{}, {}, shades_per_contour_on_page});
  return scales_.size() - 1;
}

std::optional<std::size_t> PageMaps::add_surface(const PageHead& head, std::size_t scale,
                                                 std::span<const double> values) {
  if (lines_.size() > most_surface_bytes) return std::nullopt;
  const std::optional<Head::Regions> regions = head.head.regions(values, scales_[scale]);
  if (!regions) return std::nullopt;
  std::vector<std::int16_t> numbers;
  const auto add = [&](auto number) { numbers.push_back(static_cast<std::int16_t>(number)); };
  for (const std::vector<Polyline>& outlines : *regions) {
    add(outlines.size());
    for (const Polyline& outline : outlines) {
      add(outline.size());
      for (const Point& point : outline) {
        add(std::lround(4096 * point.x));
        add(std::lround(4096 * point.y));
      }
    }
  }
  lines_ += base64(numbers) + '\n';
  return line_count_++;
}

Json PageMaps::describe() const {
  return {{"isByLabels", is_by_labels_},
          {"outline", list_of(head_outline(), line_json)},
          {"heads", described_heads_},
          {"scales", list_of(scales_, scale_json)}};
}

}  // namespace erpmeter::report
