#include "io/tables/score_writer.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "io/tables/formats.hpp"

namespace erpmeter::io {

std::unique_ptr<ScoreWriter> open_score_writer(OutputSet& files, const Output& output,
                                               Format format, const Plan& plan,
                                               const ExtraColumns& extras) {
  switch (format) {
    case Format::long_table:
    case Format::wide_table:
      return open_erplab_table(files, output, format, plan, is_group_column(extras));
    case Format::wide_csv:
    case Format::wide_xlsx:
    case Format::sav:
      return open_wide_table(files, output, format, plan, is_group_column(extras));
    case Format::mat:
    case Format::npy:
      if (is_group_column(extras))
        refuse_usage("{} files have no place for groups; write csv, xlsx or sav", name_of(format));
      return open_array(files, output, format, plan);
    case Format::csv:
    case Format::tsv:
    case Format::xlsx:
    case Format::long_sav:
    case Format::memory:
      break;
  }
  return open_tidy_table(files, output, format, plan, extras);
}

void require_one_selection(const ErpsetScores& scores, Format format) {
  const RequestScores& first = scores.requests.front();
  const auto same = [](const auto& a, const auto& b) {
    return a.number == b.number && a.label == b.label;
  };
  for (std::size_t i = 1; i < scores.requests.size(); ++i) {
    const RequestScores& other = scores.requests[i];
    if (!std::ranges::equal(first.bins, other.bins, same) ||
        !std::ranges::equal(first.channels, other.channels, same)) {
      refuse_usage(
          "format {} needs the same bins and channels for every measure, but measure {} has "
          "others; use csv, long or wide-csv",
          name_of(format), i + 1);
    }
  }
}

}  // namespace erpmeter::io
