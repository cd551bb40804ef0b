#include "report/text/artifact_tables.hpp"

#include <fmt/ranges.h>

namespace erpmeter::report {
namespace {

std::string summary_row(std::string_view start, const engine::ArtifactCounts& counts) {
  const auto with_percent = [&](std::size_t count) {
    const auto all = static_cast<double>(counts.accepted + counts.rejected);
    return fmt::format(
        "{:6}({:>5})", count,
        all > 0 ? fmt::format("{:.1f}", static_cast<double>(count) / all * 100) : "error");
  };
  return fmt::format("{:5}{}   {} {:7}\n", start, with_percent(counts.accepted),
                     with_percent(counts.rejected),
                     fmt::join(counts.flagged.begin() + 1, counts.flagged.end(), " "));
}

}  // namespace

std::string artifact_summary(const std::vector<engine::ArtifactCounts>& bins) {
  std::string text = "Bin   #(%) accepted   #(%) rejected";
  for (int flag = 2; flag <= 8; ++flag) text += fmt::format("    # F{}", flag);
  text += '\n';
  engine::ArtifactCounts total;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    text += summary_row(fmt::format("{:3}", bin + 1), bins[bin]);
    total.accepted += bins[bin].accepted;
    total.rejected += bins[bin].rejected;
    std::ranges::transform(total.flagged, bins[bin].flagged, total.flagged.begin(), std::plus());
  }
  return text + std::string(100, '_') + '\n' + summary_row("Total", total) + '\n';
}

void write_spans(const engine::DeletionAudit& deletion, io::RowWriter& rows) {
  rows.set_columns(
      std::to_array<std::string_view>({"first_sample", "last_sample", "start_s", "duration_s"}));
  for (const engine::Segment span : deletion.spans) {
    const auto first = static_cast<double>(span.first);
    const auto count = static_cast<double>(span.count);
    rows.add_row(std::vector<io::Cell>{first + 1, first + count, first / deletion.rate_hz,
                                       count / deletion.rate_hz});
  }
  rows.finish();
}

}  // namespace erpmeter::report
