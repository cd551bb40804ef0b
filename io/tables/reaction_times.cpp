#include "io/tables/reaction_times.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/os/path.hpp"
#include "io/tables/formats.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::io {
namespace {

using engine::EventList;
using engine::ReactionSeries;
using AllSeries = std::vector<ReactionSeries>;

unsigned artifact_flags_of(const EventList& list, ReactionSeries::Capture capture) {
  return (list.rows[capture.home].flag | list.rows[capture.row].flag) & engine::artifact_byte;
}

// A column for each series.
std::string basic_reactions(const AllSeries& all, bool has_header) {
  std::size_t width = 13;
  std::size_t lines = 0;
  for (const ReactionSeries& series : all) {
    width = std::max(width, 7 + character_count(series.name));
    lines = std::max(lines, series.captures.size());
  }
  std::string text;
  for (std::size_t line = has_header ? 0 : 1; line <= lines; ++line) {
    for (const ReactionSeries& series : all) {
      std::string cell = line == 0 ? series.name : "NaN";
      if (line > 0 && line <= series.captures.size())
        cell = fmt::format("{:.3f}", double{series.captures[line - 1].time_ms});
      text += fmt::format("{:>{}}\t", cell, width);
    }
    text += '\n';
  }
  return text;
}

// A line for each value.
std::string itemized_reactions(const EventList& list, const AllSeries& all, bool has_header) {
  using Numbers = std::array<double, 5>;
  std::vector<std::pair<Numbers, std::string_view>> lines;
  std::size_t name_width = 0;
  for (const ReactionSeries& series : all) {
    if (!series.captures.empty())
      name_width = std::max(name_width, 7 + character_count(series.name));
    for (const ReactionSeries::Capture& capture : series.captures)
      lines.emplace_back(Numbers{static_cast<double>(capture.row + 1), capture.time_ms,
                                 list.rows[capture.home].code, list.rows[capture.row].code,
                                 static_cast<double>(series.bin)},
                         series.name);
  }
  std::ranges::stable_sort(lines, {}, [](const auto& line) { return line.first[0]; });
  std::array<std::size_t, 5> widths{0, 8, 7, 7, 7};
  for (std::size_t column = 0; column < widths.size(); ++column) {
    double largest = 0;
    for (const auto& line : lines) largest = std::fmax(largest, line.first.at(column));
    widths.at(column) += engine::code_text(std::round(largest)).size();
  }
  std::string text;
  const auto add = [&](const std::array<std::string, 5>& cells, std::string_view name) {
    for (std::size_t i = 0; i < cells.size(); ++i)
      text += fmt::format("{:>{}}\t", cells.at(i), widths.at(i));
    text += fmt::format("{:>{}}\n", name, name_width);
  };
  if (has_header) add({"Item", "RTime", "HomeCode", "EvalCode", "Bin#"}, "BinLab");
  for (const auto& [numbers, name] : lines) {
    using engine::code_text;
    add({code_text(numbers[0]), fmt::format("{:.3f}", numbers[1]), code_text(numbers[2]),
         code_text(numbers[3]), code_text(numbers[4])},
        name);
  }
  return text;
}

void write_tidy_reactions(const engine::Recording& recording, const AllSeries& all,
                          RowWriter& rows) {
  const EventList& list = *recording.event_list;
  const std::string file = utf8(recording.description.path);
  bool is_first = true;
  for (const ReactionSeries& series : all) {
    const std::string label = list.bins[series.bin - 1].stored_description();
    for (const ReactionSeries::Capture& capture : series.captures) {
      const engine::EventRow& home = list.rows[capture.home];
      NamedRow row;
      row.add({{"file", file},
               {"erpset", recording.description.name},
               {"bin", static_cast<double>(series.bin)},
               {"bin_label", trim(label)},
               {"name", series.name},
               {"rt_ms", Measured{capture.time_ms}},
               {"item", static_cast<double>(capture.home + 1)},
               {"code", home.code},
               {"epoch", home.epoch > 0 ? static_cast<double>(home.epoch) : std::nan("")},
               {"response_item", static_cast<double>(capture.row + 1)},
               {"response_code", list.rows[capture.row].code},
               {"artifact_flags", static_cast<double>(artifact_flags_of(list, capture))}});
      row.write_to(rows, std::exchange(is_first, false));
    }
  }
  rows.finish();
}

}  // namespace

void write_reaction_times(const engine::Recording& recording, const engine::Save& step,
                          const std::filesystem::path& path, OutputSet& outputs,
                          const Caller& caller) {
  const EventList& list = *recording.event_list;
  AllSeries all = list.reactions;
  std::size_t values = 0;
  for (ReactionSeries& series : all) {
    std::erase_if(series.captures, [&](ReactionSeries::Capture capture) {
      return step.skips_artifacts && artifact_flags_of(list, capture) != 0;
    });
    values += series.captures.size();
  }
  if (values == 0)
    refuse_data("there is no reaction time to save; {}",
                all.empty()
                    ? "give a descriptor a suffix such as :rt<\"Target\">, in an earlier bins step"
                    : "check the descriptors that capture them, or leave this step out");
  using enum engine::ReactionLayout;
  if (step.chosen_layout() == basic)
    return outputs.add(path, basic_reactions(all, step.has_header));
  if (step.chosen_layout() == itemized)
    return outputs.add(path, itemized_reactions(list, all, step.has_header));
  const Output output{path};
  write_tidy_reactions(recording, all,
                       *open_rows(outputs, output, choose_tidy_format(output, caller)));
}

}  // namespace erpmeter::io
