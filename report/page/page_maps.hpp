// The scalp maps of a page. They are worked out here, as for a figure, and the page only paints
// them.
//
// Each surface is a line of base64, which web/maps/head.js decodes. It is int16 throughout: for
// each shade but the first, its number of outlines, and for each of those its number of points and
// then their x and y in 4096ths.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "report/figure/head.hpp"
#include "report/page/review.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::report {

// The channels of one part that are on the scalp.
struct PageHead {
  std::size_t number;                // its place in the page's list
  std::vector<std::size_t> columns;  // among the part's channels
  Head head;
};

class PageMaps {
 public:
  // `offered` are the first input's channels.
  PageMaps(const Review& review, std::vector<Channel> offered);

  // Null if none has a place. The channels are places in the Review's list.
  const PageHead* head_of(const std::vector<int>& channels);
  // Returns its place in the page's list.
  std::size_t add_scale(Extent values, bool is_signed);
  // Returns its line. There is none if the map is to have dots, as all do once the page is full.
  std::optional<std::size_t> add_surface(const PageHead& head, std::size_t scale,
                                         std::span<const double> values);

  [[nodiscard]] Json describe() const;
  [[nodiscard]] const std::string& lines() const { return lines_; }

 private:
  [[nodiscard]] std::optional<Position> position_of(const ScoredChannel& channel) const;

  const Review& review_;
  std::vector<Channel> offered_;
  bool is_by_labels_;
  std::map<std::vector<int>, std::optional<PageHead>> heads_;
  Json described_heads_ = Json::array();
  std::vector<ColourScale> scales_;
  std::string lines_;
  std::size_t line_count_ = 0;
};

}  // namespace erpmeter::report
