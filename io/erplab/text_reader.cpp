#include "io/erplab/text_reader.hpp"

#include <algorithm>
#include <cmath>

#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/data/time_axis.hpp"
#include "io/text/number_grid.hpp"
#include "io/text/text_file.hpp"
#include "io/units.hpp"

namespace erpmeter::io {
namespace {

// The times or a channel, perhaps after a label.
using Series = std::span<const GridCell>;

// The file's times are rounded, so the axis is the simplest one that rounds to them.
std::optional<TimeAxis> axis_from(Series cells) {
  if (!cells.empty() && !cells[0].number) cells = cells.subspan(1);
  if (cells.size() < 2 || !std::ranges::all_of(cells, [](const GridCell& cell) {
        return cell.number && std::isfinite(*cell.number);
      }))
    return std::nullopt;
  const double step =
      (*cells.back().number - *cells[0].number) / static_cast<double>(cells.size() - 1);
  if (!(step > 1e-9 && step < 1e9)) return std::nullopt;
  // As ms, such steps would be over 40 kHz.
  const double ms_per_unit = step < 0.025 ? 1000 : 1;
  const int decimals = std::ranges::max(cells, {}, &GridCell::decimals).decimals();
  const double slack_ms =
      std::min(0.501 * std::pow(10, -decimals) + 1e-9 * step, 0.3 * step) * ms_per_unit;
  const auto fitting = [&](double rate_hz, bool has_zero) -> std::optional<TimeAxis> {
    const double first = *cells[0].number * ms_per_unit * rate_hz / 1000;
    TimeAxis axis =
        engine::regular_axis(has_zero ? std::round(first) : first, cells.size(), rate_hz);
    const auto is_near = [&](double ms, const GridCell& cell) {
      return std::abs(ms - *cell.number * ms_per_unit) <= slack_ms * (has_zero ? 1 : 2);
    };
    return std::ranges::equal(axis.times_ms, cells, is_near) ? std::optional(std::move(axis))
                                                             : std::nullopt;
  };
  const double rate_hz = 1000 / (step * ms_per_unit);
  if (auto axis = fitting(std::round(rate_hz), true)) return axis;
  if (auto axis = fitting(std::round(rate_hz), false)) return axis;
  return fitting(rate_hz, false);
}

std::vector<std::vector<GridCell>> columns_of(const std::vector<std::vector<GridCell>>& rows) {
  std::vector<std::vector<GridCell>> columns(rows.front().size());
  for (const std::vector<GridCell>& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].push_back(row[i]);
  }
  return columns;
}

bool is_word(const GridCell& cell) { return !cell.number; }

// Whether each line is a series, rather than a sample.
bool runs_across(const NumberGrid& grid, Series first_column) {
  const Series first_row = grid.rows.front();
  if (std::ranges::any_of(first_row.subspan(1), is_word)) return false;
  if (std::ranges::any_of(first_column.subspan(1), is_word)) return true;
  // Channels that are labelled 1, 2, 3 also rise evenly, but only times reach zero.
  const auto holds_times = [](Series cells) {
    const std::optional<TimeAxis> axis = axis_from(cells);
    return axis && axis->times_ms.size() > 2 && axis->start_ms <= 0;
  };
  if (holds_times(first_row) != holds_times(first_column)) return holds_times(first_row);
  return grid.ends_lines_with_tab;
}

// Labels may be whole numbers, which ERPLAB's samples never look like.
bool has_labels(const std::vector<std::vector<GridCell>>& all) {
  if (std::ranges::any_of(all, [](const auto& series) { return is_word(series[0]); })) return true;
  return std::ranges::all_of(all, [](const auto& series) {
    return series.size() > 1 && series[0].decimals() == 0 &&
           std::all_of(series.begin() + 1, series.end(),
                       [](const GridCell& cell) { return cell.decimals() > 0; });
  });
}

// Removes the series of times, if there is one.
TimeAxis take_axis(std::vector<std::vector<GridCell>>& all, bool is_labelled,
                   const Assumptions& assumptions) {
  // pandas and R put the rows' numbers first.
  if (all.size() > 2 && all[0][0].text.empty() && lower_ascii(all[1][0].text) == "time")
    all.erase(all.begin());
  const bool is_named = lower_ascii(all[0][0].text).starts_with("time");
  if (is_named || (!is_labelled && !assumptions.rate_hz)) {
    const std::optional<TimeAxis> axis = axis_from(all[0]);
    if (axis && all.size() > 1) {
      all.erase(all.begin());
      return *axis;
    }
    if (const auto odd = std::find_if(all[0].begin() + 1, all[0].end(), is_word);
        is_named && odd != all[0].end())
      refuse_data("line {} has \"{:.20}\" for a time; remove whatever is not a sample", odd->line,
                  odd->text);
    if (is_named)
      refuse_data(
          "its times are not evenly spaced numbers, or it has no channel; export it again with "
          "more decimals");
  }
  if (!assumptions.rate_hz || !assumptions.start_ms)
    refuse_data(
        "it has no times; give them with --input-rate and --input-start, or export it with its "
        "times");
  return engine::regular_axis(*assumptions.start_ms * *assumptions.rate_hz / 1000,
                              all[0].size() - (is_labelled ? 1 : 0), *assumptions.rate_hz);
}

// A spreadsheet's sums are neither a channel nor a sample. True if there were any.
bool drop_totals(std::vector<std::vector<GridCell>>& lines, std::vector<std::string>& warnings) {
  const auto is_total = [&](const std::vector<GridCell>& line) {
    const std::string word = lower_ascii(line[0].text);
    const bool is_one =
        word == "total" || word == "totals" || word == "grand total" || word == "sum";
    if (is_one)
      warnings.push_back(
          fmt::format("\"{}\" is taken for a spreadsheet's sum, and left out", line[0].text));
    return is_one;
  };
  const std::size_t dropped = std::erase_if(lines, is_total);
  if (lines.empty()) refuse_data("it has nothing but totals; export it again");
  return dropped > 0;
}

Input read_text(const InputFile& input) {
  Erpset erpset;
  NumberGrid grid = parse_number_grid(decode_text(input.bytes(), erpset.warnings));
  drop_totals(grid.rows, erpset.warnings);
  std::vector<std::vector<GridCell>> all = columns_of(grid.rows);
  if (drop_totals(all, erpset.warnings)) grid.rows = columns_of(all);
  if (runs_across(grid, all[0])) all = std::move(grid.rows);
  const bool is_labelled = has_labels(all);
  erpset.axis = take_axis(all, is_labelled, input.assumptions);
  check_size(1, all.size(), erpset.axis.times_ms.size());
  engine::validate(erpset.axis);
  erpset.bins = {{utf8(input.path.stem()), std::nan("")}};
  const double scale = assumed_microvolts(input.assumptions).value_or(1);
  for (const Series series : all) {
    erpset.channels.push_back(
        {is_labelled ? series[0].text : fmt::format("Ch{}", erpset.channels.size() + 1)});
    for (const GridCell& cell : series.subspan(is_labelled ? 1 : 0)) {
      if (!cell.number)
        refuse_data("line {} has \"{:.20}\" for a number; mend it, or write NaN", cell.line,
                    cell.text);
      erpset.samples.push_back(*cell.number * scale);
    }
  }
  return erpset;
}

bool is_exported_text(const InputFile& input) {
  // Reading it says that it is too long.
  if (input.bytes().size() > most_text_bytes)
    return input.bytes().find('\0') == std::string_view::npos;
  std::vector<std::string> no_warnings;
  try {
    return ends_in_numbers(decode_text(input.bytes(), no_warnings));
  } catch (const DataError&) {
    return false;
  }
}

}  // namespace

constinit const InputFormat text_format{"ERPLAB's text export", is_exported_text, read_text};

}  // namespace erpmeter::io
