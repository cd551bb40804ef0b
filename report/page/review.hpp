// Every score of a run, arranged for a person to look through.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "engine/scoring/scorer.hpp"
#include "report/page/triage.hpp"

namespace erpmeter::report {

// Where waveforms come from: a file, an epoch, or an average of files.
struct PageRow {
  std::string name;
  std::string detail;  // the path, or what was averaged
  std::string group{};
  bool is_summary = false;  // an average of the other sources, which is no outlier among them
};

// A source's waveforms in one part, as [bin][channel]. The numbers are places in the Review's
// lists.
struct RowLayout {
  std::size_t axis = 0;
  std::vector<int> bins;
  std::vector<double> trials;
  std::vector<int> channels;
};

// Requests for the same waveforms.
struct ReviewedPart {
  std::vector<std::size_t> requests;
  std::vector<RowLayout> sheets;  // of each source
};

// For each waveform of the request's part, in order.
struct ReviewedScores {
  std::vector<double> values;
  std::vector<Status> statuses;
  std::vector<double> z;             // among the sources of its group, in its bin and channel
  std::map<int, std::string> units;  // by channel
  std::vector<Window> windows;       // only where people have their own
};

class Review {
 public:
  // Every source must have been measured with the same plan.
  void add(PageRow source, const engine::Measurement& measurement);
  // Call it after the last add().
  void find_outliers();

  // For each waveform of a part: 0 if no score is flagged, and more the more one needs a look.
  [[nodiscard]] std::vector<double> urgencies(const ReviewedPart& part) const;

  [[nodiscard]] const std::string& time_unit() const { return time_unit_; }
  [[nodiscard]] const std::vector<PageRow>& sources() const { return sources_; }
  [[nodiscard]] const std::vector<TimeAxis>& axes() const { return axes_; }
  [[nodiscard]] const std::vector<ScoredBin>& bins() const { return bins_; }
  [[nodiscard]] const std::vector<ScoredChannel>& channels() const { return channels_; }
  [[nodiscard]] const std::vector<ReviewedPart>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<ReviewedScores>& scores() const { return scores_; }

 private:
  // A bin's number (-1 for a channel, which may move), a label, and how often that came before.
  using Identity = std::tuple<int, std::string, int>;

  [[nodiscard]] RowLayout layout_of(const TimeAxis& axis, const RequestScores& scores);

  std::string time_unit_;
  std::vector<PageRow> sources_;
  std::vector<TimeAxis> axes_;
  std::vector<ScoredBin> bins_;
  std::vector<ScoredChannel> channels_;
  std::map<Identity, int> places_;
  std::vector<ReviewedPart> parts_;
  std::vector<ReviewedScores> scores_;  // of each request
};

}  // namespace erpmeter::report
