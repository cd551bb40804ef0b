// A row for each cell.
#include <algorithm>

#include "base/median.hpp"
#include "engine/request/measure_catalog.hpp"
#include "report/text/column_maker.hpp"
#include "report/text/group_tests.hpp"
#include "report/text/multiverse.hpp"

namespace erpmeter::report {
namespace {

Column column_of_choice(const engine::Multiverse& multiverse, std::size_t choice) {
  const engine::ChoiceList& list = multiverse.choices[choice];
  const OptionKind kind = engine::help_of_choice(list.key).kind;
  std::vector<double> numbers;
  for (const std::string& level : list.levels) {
    if (const std::optional<double> number = parse_number(level)) numbers.push_back(*number);
  }
  const bool has_numbers = (kind == OptionKind::number || kind == OptionKind::count) &&
                           numbers.size() == list.levels.size();
  Column column{replaced(list.key, '-', '_'), {}, has_numbers ? engine::Texts() : list.levels, {}};
  for (std::size_t cell = 0; cell < multiverse.cells.size(); ++cell) {
    const int level = multiverse.level_of(cell, choice);
    const bool is_used = level != engine::Multiverse::unused;
    if (has_numbers) {
      column.numbers.push_back(is_used ? numbers[level] : engine::no_number);
      continue;
    }
    if (!is_used) column.texts.resize(list.levels.size() + 1);
    column.codes.push_back(is_used ? level : static_cast<int>(list.levels.size()));
  }
  return column;
}

// What the cells of one request have in common.
struct RequestFacts {
  std::string unit;
  std::string subject;
  std::string channel;
  const engine::JointTest* family = nullptr;
  bool is_negated = false;
};

std::vector<RequestFacts> facts_of_requests(const MultiverseRun& run) {
  std::vector<RequestFacts> all(run.multiverse.plan.requests.size());
  for (const engine::GroupPart& part : run.study.parts()) {
    const engine::TestUnit unit = engine::test_units(part, run.design, true).front();
    for (std::size_t m = 0; m < part.group.measures.size(); ++m) {
      const engine::Topic topic = engine::topic_of(part, run.design, unit, m, 0);
      const Measure& measure = part.group.measures[m];
      const std::string groups = groups_of(run.design);
      all[topic.request] = {
          topic.channel.unit, topic.bin_label + (groups.empty() ? "" : ", " + groups),
          std::string(trim(topic.channel.label)),
          &*std::ranges::find(run.families, engine::family_of(measure), &engine::JointTest::family),
          engine::is_negated(measure)};
    }
  }
  return all;
}

}  // namespace

Results table_of_cells(const MultiverseRun& run) {
  using engine::TTest;
  const std::vector<engine::CellTest>& cells = run.cells.cells;
  const std::vector<RequestFacts> requests = facts_of_requests(run);
  const auto facts = [&](std::size_t row) -> const RequestFacts& {
    return requests[run.multiverse.cells[row].request];
  };
  const auto of_request = [&](std::string RequestFacts::*member) {
    return [&, member](std::size_t row) { return std::string_view(facts(row).*member); };
  };
  const auto of_test = [&](double TTest::*member) {
    return [&, member](std::size_t row) { return cells[row].test.*member; };
  };
  std::vector<double> corrected(cells.size(), engine::no_number);
  for (const engine::JointTest& family : run.families) {
    for (std::size_t i = 0; i < family.tested.size(); ++i)
      corrected[family.tested[i]] = family.p_corrected[i];
  }

  ColumnMaker table({{"cell", cells.size()}}, "estimate");
  for (std::size_t choice = 0; choice < run.multiverse.choices.size(); ++choice)
    table.add(column_of_choice(run.multiverse, choice));
  table.numbers("n", [&](std::size_t /*row*/) { return run.cells.people; });
  table.measured("estimate", of_test(&TTest::estimate));
  table.texts("unit", 1, of_request(&RequestFacts::unit));
  table.measured("se", of_test(&TTest::se));
  table.measured("ci_low", of_test(&TTest::ci_low));
  table.measured("ci_high", of_test(&TTest::ci_high));
  table.measured("t", of_test(&TTest::t));
  table.numbers("df", of_test(&TTest::df));
  table.numbers("p", of_test(&TTest::p));
  table.numbers("p_corrected", [&](std::size_t row) { return corrected[row]; });
  table.measured(run.design.group_names.empty() ? "d_z" : "d", of_test(&TTest::effect_size));
  table.numbers("unscored", [&](std::size_t row) { return cells[row].unscored; });
  table.texts("status", 1, [&](std::size_t row) {
    return status_of(cells[row].status, cells[row].test.lacks_variance);
  });
  table.texts("family", 1, [&](std::size_t row) { return facts(row).family->family; });
  table.measured("median_t", [&](std::size_t row) { return facts(row).family->median_t; });
  table.numbers("p_median_t", [&](std::size_t row) { return facts(row).family->p_of_median; });
  table.numbers("sign", [&](std::size_t row) { return facts(row).is_negated ? -1 : 1; });
  table.texts("comparison", 1, of_request(&RequestFacts::subject));
  table.texts("channel_label", 1, of_request(&RequestFacts::channel));
  table.numbers("window_start_ms", [&](std::size_t row) { return cells[row].window.start_ms; });
  table.numbers("window_end_ms", [&](std::size_t row) {
    return cells[row].window.end_ms.value_or(cells[row].window.start_ms);
  });
  return table.finish();
}

std::vector<Levels> choices_of(const TableRows& cells) {
  std::vector<Levels> choices;
  for (const Column& column : cells.table()) {
    if (engine::can_be_choice(column.name)) choices.push_back(cells.levels(column.name));
  }
  return choices;
}

std::vector<double> median_t_by_level(const Levels& choice, const std::vector<double>& ts) {
  std::vector<std::vector<double>> ts_of_level(choice.values.size());
  for (std::size_t cell = 0; cell < ts.size(); ++cell) {
    if (choice.of_row[cell] != Levels::none && !std::isnan(ts[cell]))
      ts_of_level[choice.of_row[cell]].push_back(ts[cell]);
  }
  std::vector<double> medians(ts_of_level.size());
  std::ranges::transform(ts_of_level, medians.begin(), [](std::vector<double>& own) {
    return own.empty() ? engine::no_number : median_of(own);
  });
  return medians;
}

}  // namespace erpmeter::report
