#include "report/page/review.hpp"

#include <algorithm>
#include <cmath>

#include "base/folded.hpp"

namespace erpmeter::report {

RowLayout Review::layout_of(const TimeAxis& axis, const RequestScores& scores) {
  RowLayout sheet;
  sheet.axis = std::ranges::find(axes_, axis) - axes_.begin();
  if (sheet.axis == axes_.size()) axes_.push_back(axis);

  std::map<std::pair<int, std::string>, int> repeats;
  const auto place_in = [&](auto& list, const auto& item, int number) {
    const std::string label = folded(item.label);
    const auto entry = places_.try_emplace({number, label, repeats[{number, label}]++},
                                           static_cast<int>(list.size()));
    if (entry.second) list.push_back(item);
    return entry.first->second;
  };
  for (const ScoredBin& bin : scores.bins) {
    sheet.bins.push_back(place_in(bins_, bin, bin.number));
    sheet.trials.push_back(bin.trials);
  }
  for (const ScoredChannel& channel : scores.channels)
    sheet.channels.push_back(place_in(channels_, channel, -1));
  return sheet;
}

void Review::add(PageRow source, const engine::Measurement& measurement) {
  time_unit_ = measurement.scores.requests.front().time_unit;
  sources_.push_back(std::move(source));
  parts_.resize(measurement.waveforms.size());
  scores_.resize(measurement.scores.requests.size());
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    ReviewedPart& part = parts_[p];
    part.requests = measurement.waveforms[p].requests;
    const RowLayout& sheet = part.sheets.emplace_back(
        layout_of(measurement.axis, measurement.scores.requests[part.requests.front()]));
    for (const std::size_t request : part.requests) {
      const RequestScores& added = measurement.scores.requests[request];
      ReviewedScores& all = scores_[request];
      all.values.insert(all.values.end(), added.values.begin(), added.values.end());
      all.statuses.insert(all.statuses.end(), added.statuses.begin(), added.statuses.end());
      all.windows.insert(all.windows.end(), added.windows.begin(), added.windows.end());
      for (std::size_t i = 0; i < sheet.channels.size(); ++i)
        all.units.try_emplace(sheet.channels[i], added.channels[i].unit);
    }
  }
}

void Review::find_outliers() {
  for (const ReviewedPart& part : parts_) {
    std::map<std::tuple<int, int, std::string_view>, std::vector<std::size_t>> cells;
    std::size_t next = 0;
    for (std::size_t source = 0; source < sources_.size(); ++source) {
      const RowLayout& sheet = part.sheets[source];
      const std::size_t width = sheet.channels.size();
      for (std::size_t i = 0; i < sheet.bins.size() * width; ++i, ++next) {
        if (sources_[source].is_summary) continue;
        cells[{sheet.bins[i / width], sheet.channels[i % width], sources_[source].group}].push_back(
            next);
      }
    }
    for (const std::size_t request : part.requests) {
      ReviewedScores& scores = scores_[request];
      scores.z.assign(scores.values.size(), 0);
      for (const auto& cell : cells) {
        const std::vector<std::size_t>& members = cell.second;
        std::vector<double> values(members.size());
        std::ranges::transform(members, values.begin(),
                               [&](std::size_t i) { return scores.values[i]; });
        const std::vector<double> z = robust_z(values);
        for (std::size_t i = 0; i < members.size(); ++i) scores.z[members[i]] = z[i];
      }
    }
  }
}

std::vector<double> Review::urgencies(const ReviewedPart& part) const {
  std::vector<double> urgencies(scores_[part.requests.front()].values.size());
  for (const std::size_t request : part.requests) {
    const ReviewedScores& scores = scores_[request];
    for (std::size_t i = 0; i < urgencies.size(); ++i) {
      // An outlier gets less than 1, which puts it after every status.
      const double z = std::abs(scores.z[i]);
      const double urgency =
          static_cast<double>(scores.statuses[i]) + (z > outlier_z ? z / (1 + z) : 0);
      urgencies[i] = std::max(urgencies[i], urgency);
    }
  }
  return urgencies;
}

}  // namespace erpmeter::report
