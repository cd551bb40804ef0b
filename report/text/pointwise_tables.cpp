#include "report/text/column_maker.hpp"
#include "report/text/pointwise.hpp"

namespace erpmeter::report {
namespace {

template <class T>
auto taken_from(const std::vector<T>& values) {
  return [&values](std::size_t row) { return values[row]; };
}

}  // namespace

Results point_table(const PointwiseRun& run) {
  const engine::PointwiseTest& test = run.test;
  const std::vector<ScoredChannel>& channels = run.waves.channels();
  const std::span<const double> times = run.waves.window_ms();
  ColumnMaker table({{"channel", channels.size()}, {"time", test.samples}}, "statistic");
  table.numbers("channel", [&](std::size_t row) { return channels[row / test.samples].number; });
  table.texts("channel_label", test.samples,
              [&](auto place) { return run.label_of_channel(place); });
  table.numbers("time_ms", [&](std::size_t row) { return times[row % test.samples]; });
  table.measured("estimate", taken_from(test.estimates));
  table.measured("statistic", taken_from(test.statistics));
  table.numbers("df", taken_from(test.dfs));
  table.numbers("p", taken_from(test.p));
  table.numbers("p_corrected", taken_from(test.p_corrected));
  table.numbers("cluster", taken_from(test.cluster_numbers));
  table.measured("tfce", taken_from(test.tfce));
  table.texts("unit", test.samples, [&](std::size_t place) { return channels[place].unit; });
  if (test.is_f()) {
    table.numbers("df2", [&](std::size_t /*row*/) { return test.error_df(); });
    table.measured("epsilon", taken_from(test.epsilons));
  }
  return table.finish();
}

Results cluster_table(const PointwiseRun& run) {
  const engine::PointwiseTest& test = run.test;
  const std::vector<engine::PointCluster>& clusters = test.clusters;
  const std::span<const double> times = run.waves.window_ms();
  const auto peak_of = [&](std::size_t row) { return clusters[row].most_extreme; };
  ColumnMaker table({{"cluster", clusters.size()}}, "mass");
  table.numbers("cluster", [](std::size_t row) { return row + 1; });
  table.texts("sign", 1,
              [&](auto row) { return clusters[row].mass > 0 ? "positive" : "negative"; });
  table.measured("mass", [&](std::size_t row) { return clusters[row].mass; });
  table.numbers("points", [&](std::size_t row) { return clusters[row].points; });
  table.numbers("first_ms", [&](std::size_t row) { return times[clusters[row].first_sample]; });
  table.numbers("last_ms", [&](std::size_t row) { return times[clusters[row].last_sample]; });
  table.texts("channels", 1, [&](std::size_t row) {
    std::vector<std::string_view> labels;
    for (const std::size_t place : clusters[row].channels)
      labels.push_back(run.label_of_channel(place));
    return fmt::format("{}", fmt::join(labels, ", "));
  });
  table.numbers("p", [&](std::size_t row) { return clusters[row].p; });
  table.texts("peak_channel", 1,
              [&](std::size_t row) { return run.label_of_channel(peak_of(row) / test.samples); });
  table.numbers("peak_ms", [&](std::size_t row) { return times[peak_of(row) % test.samples]; });
  table.measured("peak_statistic", [&](std::size_t row) { return test.statistics[peak_of(row)]; });
  return table.finish();
}

}  // namespace erpmeter::report
