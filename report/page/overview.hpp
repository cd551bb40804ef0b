// The grand averages of what a page holds, and the means of its scores.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/data/contrast.hpp"
#include "report/page/review.hpp"

namespace erpmeter::report {

// One bin of one group, or a difference between those.
struct OverviewWave {
  std::optional<int> bin;            // a place in the Review's list; none for a contrast
  std::optional<std::string> group;  // none for one group minus another
  std::string name;
  bool is_difference = false;
  std::size_t sources = 0;
  std::vector<double> samples{};  // [channel][sample], without baseline correction
  std::vector<double> levels{};   // [request][channel]: the baseline that each would subtract
  std::vector<double> scores{};   // likewise
};

// Of one part. It has the time axis and the channels of the first source.
struct OverviewPart {
  std::size_t axis = 0;
  std::vector<int> channels{};
  std::vector<OverviewWave> waves{};
  bool lacks_bins = false;     // as there was no room for them
  bool lacks_sources = false;  // as they have another time axis
};

class Overview {
 public:
  // Its terms count in the bins of that part.
  void set_contrast(std::size_t part, std::vector<engine::ContrastTerm> terms) {
    contrasts_[part] = std::move(terms);
  }
  // The review must just have got the measurement.
  void add(const Review& review, const engine::Measurement& measurement);
  [[nodiscard]] std::vector<OverviewPart> parts(const Review& review) const;

 private:
  struct Totals {
    OverviewWave wave;
    std::vector<double> sources_of_channel;
    std::vector<double> sources_of_score;
  };

  Totals* totals_for(const Review& review, std::size_t part, int bin);
  void add_part(const Review& review, const engine::Measurement& measurement, std::size_t part);

  std::vector<OverviewPart> parts_;
  std::vector<std::vector<Totals>> totals_;
  std::map<std::size_t, std::vector<engine::ContrastTerm>> contrasts_;
  std::size_t samples_ = 0;
};

}  // namespace erpmeter::report
