#include "engine/scoring/own_windows.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/folded.hpp"
#include "engine/data/choices.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/request_scores.hpp"

namespace erpmeter::engine {
namespace {

// As on the command line, 11 is a number and label:11 a label.
template <class Item>
bool is_named_by(std::string_view cell, const Item& item) {
  if (cell.starts_with(label_prefix))
    return same_label(cell.substr(label_prefix.size()), item.label);
  const std::optional<double> number = parse_number(cell);
  return cell.empty() || (number ? *number == item.number : same_label(cell, item.label));
}

Window window_in_rows(const std::vector<const WindowRow*>& rows_of_bin, const ScoredBin& bin,
                      const ScoredChannel& channel) {
  const auto subject = [&] {
    return fmt::format("bin {} at channel {}", bin.number, trim(channel.label));
  };
  const WindowRow* found = nullptr;
  for (const WindowRow* row : rows_of_bin) {
    if (!is_named_by(row->channel, channel)) continue;
    if (found != nullptr)
      refuse_data("lines {} and {} both give its window for {}; keep one", found->line, row->line,
                  subject());
    found = row;
  }
  if (found == nullptr)
    refuse_data("no row gives its window for {}; add one, or choose other bins or channels",
                subject());
  return found->window;
}

}  // namespace

std::vector<Window> windows_in_rows(const std::vector<WindowRow>& rows, const Selected& selected,
                                    bool is_difference, Warnings& warnings) {
  std::vector<Window> windows;
  for (const SelectedBin& bin : selected.bins) {
    std::vector<const WindowRow*> rows_of_bin;
    for (const WindowRow& row : rows) {
      if (is_difference && !row.bin.empty())
        refuse_data(
            "line {} is for one bin, but a difference wave has one window; leave out the "
            "column of bins",
            row.line);
      if (is_named_by(row.bin, bin)) rows_of_bin.push_back(&row);
    }
    for (const SelectedChannel& channel : selected.channels)
      windows.push_back(window_in_rows(rows_of_bin, bin, channel));
  }
  if (differs_between_bins(windows, selected.channels.size()))
    warnings.once.emplace_back(
        "its windows differ between bins, so a difference in the scores may come from the windows "
        "alone");
  return windows;
}

bool differs_between_bins(const std::vector<Window>& windows, std::size_t channels) {
  const std::span later = std::span(windows).subspan(std::min(channels, windows.size()));
  return !std::equal(later.begin(), later.end(), windows.begin());
}

bool fits_epoch(const Measure& plain, const TimeAxis& axis) {
  std::vector<std::string> unheeded;
  try {
    place(plain, axis, Grid(axis, plain.interp, plain.convention), unheeded);
  } catch (const DataError&) {
    return false;
  }
  return true;
}

void fill_in_own_scores(const Executor& executor, const Measure& measure, const TimeAxis& axis,
                        const Tensor& waveforms, bool has_counts,
                        const std::vector<SelectedBin>& bins, const std::vector<Window>& windows,
                        RequestScores& described, Warnings& warnings) {
  described.bins.assign(bins.begin(), bins.end());
  described.windows = windows;
  described.statuses.assign(windows.size(), Status::no_local_peak);
  for (const auto list : numbers_of_scores) (described.*list).assign(windows.size(), std::nan(""));
  std::map<std::pair<double, std::optional<double>>, std::vector<std::size_t>> places_of_window;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    if (!std::isnan(windows[i].start_ms))
      places_of_window[{windows[i].start_ms, windows[i].end_ms}].push_back(i);
  }

  for (const auto& [ends, places] : places_of_window) {
    const Measure plain = in_window(measure, {ends.first, ends.second});
    if (has_localizer(measure) && !fits_epoch(plain, axis)) {
      for (const std::size_t place : places) described.statuses[place] = Status::outside_epoch;
      continue;
    }
    CompiledPlan plan = compile({&plain, 1}, axis);
    plan.has_counts = has_counts;
    std::ranges::copy(plan.warnings, std::back_inserter(warnings.once));
    lanes::Waveforms chosen = waveforms.waveforms();
    chosen.count = places.size();
    chosen.places = places.data();
    RequestScores found;
    fill_in_scores(executor, plan, chosen, {}, {&found, 1});
    for (std::size_t i = 0; i < places.size(); ++i) {
      described.windows[places[i]] = window_as_measured(plain, plan.placements[0]);
      described.statuses[places[i]] = found.statuses[i];
      for (const auto list : numbers_of_scores) (described.*list)[places[i]] = (found.*list)[i];
    }
  }
  described.window = described.windows.front();
  blank_empty_bins(bins, described);
}

}  // namespace erpmeter::engine
