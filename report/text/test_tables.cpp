#include "report/text/test_tables.hpp"

#include "base/text.hpp"
#include "engine/request/request_groups.hpp"
#include "io/tables/formats.hpp"
#include "report/text/sentence.hpp"

namespace erpmeter::report {

Format choose_tidy_format(const Output& output, const Caller& caller) {
  return io::choose_format(output, output.path.has_extension() ? Format::tsv : Format::csv, caller);
}

TestTable::TestTable(const Output& output, const Plan& plan, const Caller& caller)
    : rows_(io::open_rows(output, choose_tidy_format(output, caller))),
      plan_(plan),
      labels_(engine::tidy_labels(plan)) {}

io::NamedRow TestTable::identify(const TestResult& test) const {
  io::NamedRow row;
  row.add({{"bin", test.bins},
           {"bin_label", test.bin_label},
           {"channel", 1.0 * test.channel.number},
           {"channel_label", trim(test.channel.label)},
           {"measure", name_of(plan_.requests[test.request].measure.kind)}});
  return row;
}

void TestTable::write_tests(std::span<const TestResult> tests, std::uint64_t seed) {
  const auto whole = [](std::uint64_t count) { return static_cast<double>(count); };
  // As text, because a double cannot hold every seed.
  const std::string seed_text = std::to_string(seed);
  for (const TestResult& test : tests) {
    io::NamedRow row = identify(test);
    // A p rounded to 0 would mislead, so p keeps its digits.
    if (test.draws > 0) {
      row.add({{"estimate", io::Measured{test.estimate}},
               {"p", test.p},
               {"p_corrected", test.p_corrected},
               {"draws", whole(test.draws)},
               {"seed", seed_text},
               {"tail", report::name_of(test.tail)},
               {"exact", test.is_exact ? "yes" : "no"}});
    } else if (test.test == "anova") {
      row.add({{"F", io::Measured{test.f}}, {"df1", test.df}, {"df2", test.df2}, {"p", test.p}});
    } else {
      row.add({{"estimate", io::Measured{test.estimate}},
               {"se", io::Measured{test.se}},
               {"t", io::Measured{test.t}},
               {"df", test.df},
               {"p", test.p},
               {"ci_low", io::Measured{test.ci_low}},
               {"ci_high", io::Measured{test.ci_high}}});
    }
    row.add({{"unit", test.channel.unit},
             {"status", test.status},
             {"label", labels_[test.request]},
             {"window_start_ms", test.window.start_ms},
             {"window_end_ms", test.window.end_ms.value_or(test.window.start_ms)},
             {"test", test.test},
             {"groups", test.groups},
             {"n", whole(test.erpsets)},
             {"unscored", whole(test.unscored)}});
    row.write_to(*rows_, &test == tests.data());
  }
}

void TestTable::begin_null_distribution() {
  std::vector<std::string_view> names = identify({}).names;
  names.insert(names.end(), {"label", "draw", "value"});
  rows_->set_columns(names);
}

void TestTable::write_draw(const TestResult& test, std::uint64_t draw, double statistic) {
  std::vector<io::Cell> cells = identify(test).cells;
  cells.insert(cells.end(),
               {labels_[test.request], static_cast<double>(draw + 1), io::Measured{statistic}});
  rows_->add_row(cells);
}

}  // namespace erpmeter::report
