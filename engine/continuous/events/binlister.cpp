#include "engine/continuous/events/binlister.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "engine/continuous/events/editing.hpp"

namespace erpmeter::engine {
namespace {

constexpr int ignored = 0;
constexpr int forbidden = -1;

// Matches descriptors around one home row. Places count only the rows that are not ignored.
class Matcher {
 public:
  struct Taken {
    const DescriptorItem* item;
    EventRow* row;
  };

  Matcher(std::vector<EventRow>& rows, double rate_hz) : rate_hz_(rate_hz) {
    for (EventRow& row : rows) {
      if (row.enable != ignored) rows_.push_back(&row);
    }
  }

  [[nodiscard]] std::ptrdiff_t places() const { return std::ssize(rows_); }
  // After a match: the home row, and then the others.
  [[nodiscard]] const std::vector<Taken>& taken() const { return taken_; }

  bool matches(const BinDescriptor& descriptor, std::ptrdiff_t home) {
    EventRow& row = *rows_[home];
    const DescriptorItem& item = descriptor.home;
    if (row.enable == forbidden || row.code == boundary_code ||
        item.lists(row.code) == item.is_negated || !item.test.fits(row.flag))
      return false;
    home_ = home;
    taken_.assign(1, {&item, &row});
    return matches_side(descriptor.before, -1) && matches_side(descriptor.after, 1);
  }

 private:
  using Place = std::optional<std::ptrdiff_t>;

  [[nodiscard]] bool exists(std::ptrdiff_t place) const { return place >= 0 && place < places(); }
  [[nodiscard]] double distance_ms(std::ptrdiff_t place) const {
    return std::abs(rows_[place]->latency - rows_[home_]->latency) * 1000 / rate_hz_;
  }
  [[nodiscard]] bool is_within_reach(const DescriptorItem& item, std::ptrdiff_t place) const {
    return exists(place) && distance_ms(place) <= item.window_ms->second;
  }
  [[nodiscard]] bool is_candidate(const DescriptorItem& item, std::ptrdiff_t place) const {
    return distance_ms(place) >= item.window_ms->first && item.lists(rows_[place]->code);
  }

  bool matches_side(const std::vector<DescriptorItem>& items, int outward) {
    std::ptrdiff_t cursor = home_;
    for (const DescriptorItem& item : items) {
      if (item.is_absence()) {
        if (!is_absent(item, outward)) return false;
        continue;
      }
      const Place found =
          item.window_ms ? in_window(item, cursor, outward) : neighbor(item, cursor + outward);
      if (!found) return false;
      cursor = *found;
      taken_.push_back({&item, rows_[cursor]});
    }
    return true;
  }

  [[nodiscard]] Place neighbor(const DescriptorItem& item, std::ptrdiff_t place) const {
    if (!exists(place) || rows_[place]->enable == forbidden) return std::nullopt;
    const bool fits = item.lists(rows_[place]->code) && item.test.fits(rows_[place]->flag);
    return fits != item.is_negated ? Place(place) : std::nullopt;
  }

  // Only the nearest listed row is tried.
  [[nodiscard]] Place in_window(const DescriptorItem& item, std::ptrdiff_t cursor,
                                int outward) const {
    for (std::ptrdiff_t place = cursor + outward;
         is_within_reach(item, place) && rows_[place]->enable != forbidden; place += outward) {
      if (is_candidate(item, place))
        return item.test.fits(rows_[place]->flag) ? Place(place) : std::nullopt;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_absent(const DescriptorItem& item, int outward) const {
    const EventRow* nearest = nullptr;
    for (std::ptrdiff_t place = home_ + outward; is_within_reach(item, place); place += outward) {
      if (rows_[place]->enable == forbidden) return false;
      if (nearest == nullptr && is_candidate(item, place) &&
          std::ranges::count(taken_, rows_[place], &Taken::row) == 0)
        nearest = rows_[place];
    }
    return nearest == nullptr || !item.test.fits(nearest->flag);
  }

  double rate_hz_;
  std::vector<EventRow*> rows_;
  std::ptrdiff_t home_ = 0;
  std::vector<Taken> taken_;
};

void prepare_rows(const AssignBins& step, std::vector<EventRow>& rows) {
  for (EventRow& row : rows) {
    row.bins.clear();
    if (step.resets_flags) row.flag &= ~artifact_byte;
    if (std::ranges::count(step.forbidden, row.code) > 0) row.enable = forbidden;
    if (std::ranges::count(step.ignored, row.code) > 0 && row.enable != forbidden)
      row.enable = ignored;
  }
}

// Returns where each bin's series start.
std::vector<std::size_t> start_bins(const std::vector<BinDescriptor>& descriptors,
                                    EventList& list) {
  list.bins.clear();
  list.reactions.clear();
  std::vector<std::size_t> first_series;
  for (const BinDescriptor& descriptor : descriptors) {
    list.bins.push_back(descriptor.bin);
    first_series.push_back(list.reactions.size());
    for (int place = 1; place <= std::ssize(descriptor.after); ++place) {
      if (const std::optional<std::string>& name = descriptor.after[place - 1].reaction_name)
        list.reactions.push_back({*name, static_cast<int>(list.bins.size()), place});
    }
  }
  return first_series;
}

void check_counts(const EventList& list, Texts& warnings) {
  const std::vector<double> counts = list.rows_per_bin();
  std::vector<std::size_t> empty;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    if (counts[bin] == 0) empty.push_back(bin + 1);
  }
  if (empty.size() == counts.size()) {
    const bool has_texts =
        std::ranges::any_of(list.rows, [](const EventRow& row) { return std::isnan(row.code); });
    refuse_data(
        "no event fits any bin; the events present are {}; {}", types_present(list.events()),
        has_texts ? "to make codes of texts, put an event-list step with clean_codes = true "
                    "before this one"
                  : "check the descriptors' codes and time windows");
  }
  if (!empty.empty())
    warnings.push_back(fmt::format("no event fits bin{} {:.200}", empty.size() > 1 ? "s" : "",
                                   fmt::format("{}", fmt::join(empty, ", "))));
}

}  // namespace

void assign_bins(const std::vector<BinDescriptor>& descriptors, const AssignBins& step,
                 double rate_hz, EventList& list, Texts& warnings) {
  prepare_rows(step, list.rows);
  const std::vector<std::size_t> first_series = start_bins(descriptors, list);
  const auto index_of = [&](const EventRow* row) {
    return static_cast<std::size_t>(row - list.rows.data());
  };
  Matcher matcher(list.rows, rate_hz);
  for (std::ptrdiff_t place = 0; place < matcher.places(); ++place) {
    for (std::size_t bin = 0; bin < descriptors.size(); ++bin) {
      if (!matcher.matches(descriptors[bin], place)) continue;
      EventRow* home = matcher.taken().front().row;
      home->bins.push_back(static_cast<int>(bin + 1));
      std::size_t series = first_series[bin];
      for (const auto& [item, row] : matcher.taken()) {
        row->flag = item->write.written_over(row->flag);
        if (item->reaction_name)
          list.reactions[series++].captures.push_back(
              {index_of(home), index_of(row), 1000 * (row->time_s - home->time_s)});
      }
    }
  }
  check_counts(list, warnings);
}

}  // namespace erpmeter::engine
