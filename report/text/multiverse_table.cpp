// A row for each cell. The columns are filled directly, as rows would take longer than measuring.
#include <algorithm>

#include "base/median.hpp"
#include "engine/request/measure_catalog.hpp"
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

class CellColumns {
 public:
  explicit CellColumns(const MultiverseRun& run) : run_(run), count_(run.cells.cells.size()) {
    for (std::size_t choice = 0; choice < run.multiverse.choices.size(); ++choice)
      table_.push_back(column_of_choice(run.multiverse, choice));
  }

  // value(cell, place) gives a number.
  template <class Value>
  void add(std::string name, Value value, bool takes_precision = false) {
    Column& column = table_.emplace_back(Column{std::move(name), {}, {}, {}, takes_precision});
    column.numbers.resize(count_);
    for (std::size_t i = 0; i < count_; ++i)
      column.numbers[i] = static_cast<double>(value(run_.cells.cells[i], i));
  }

  void add_of_test(std::string name, double engine::TTest::*member, bool takes_precision = true) {
    add(
        std::move(name),
        [=](const engine::CellTest& cell, std::size_t) { return cell.test.*member; },
        takes_precision);
  }

  template <class Text>
  void add_texts(std::string name, Text text) {
    Column& column = table_.emplace_back(Column{std::move(name), {}, {}, std::vector<int>(count_)});
    for (std::size_t i = 0; i < count_; ++i) {
      const std::string_view own = text(run_.cells.cells[i], i);
      column.codes[i] =
          static_cast<int>(std::ranges::find(column.texts, own) - column.texts.begin());
      if (column.codes[i] == std::ssize(column.texts)) column.texts.emplace_back(own);
    }
  }

  Table take() { return std::move(table_); }

 private:
  const MultiverseRun& run_;
  std::size_t count_;
  Table table_;
};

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

Table table_of_cells(const MultiverseRun& run) {
  using engine::CellTest, engine::TTest;
  const std::vector<RequestFacts> requests = facts_of_requests(run);
  const auto facts = [&](std::size_t cell) -> const RequestFacts& {
    return requests[run.multiverse.cells[cell].request];
  };
  const auto text_of = [&](std::string RequestFacts::*member) {
    return
        [&, member](const CellTest&, std::size_t i) { return std::string_view(facts(i).*member); };
  };
  std::vector<double> corrected(run.cells.cells.size(), engine::no_number);
  for (const engine::JointTest& family : run.families) {
    for (std::size_t i = 0; i < family.tested.size(); ++i)
      corrected[family.tested[i]] = family.p_corrected[i];
  }

  CellColumns columns(run);
  columns.add("n", [&](const CellTest&, std::size_t) { return run.cells.people; });
  columns.add_of_test("estimate", &TTest::estimate);
  columns.add_texts("unit", text_of(&RequestFacts::unit));
  columns.add_of_test("se", &TTest::se);
  columns.add_of_test("ci_low", &TTest::ci_low);
  columns.add_of_test("ci_high", &TTest::ci_high);
  columns.add_of_test("t", &TTest::t);
  columns.add_of_test("df", &TTest::df, false);
  columns.add_of_test("p", &TTest::p, false);
  columns.add("p_corrected", [&](const CellTest&, std::size_t i) { return corrected[i]; });
  columns.add_of_test(run.design.group_names.empty() ? "d_z" : "d", &TTest::effect_size);
  columns.add("unscored", [](const CellTest& cell, std::size_t) { return cell.unscored; });
  columns.add_texts("status", [](const CellTest& cell, std::size_t) {
    return status_of(cell.status, cell.test.lacks_variance);
  });
  columns.add_texts("family",
                    [&](const CellTest&, std::size_t i) { return facts(i).family->family; });
  columns.add(
      "median_t", [&](const CellTest&, std::size_t i) { return facts(i).family->median_t; }, true);
  columns.add("p_median_t",
              [&](const CellTest&, std::size_t i) { return facts(i).family->p_of_median; });
  columns.add("sign", [&](const CellTest&, std::size_t i) { return facts(i).is_negated ? -1 : 1; });
  columns.add_texts("comparison", text_of(&RequestFacts::subject));
  columns.add_texts("channel_label", text_of(&RequestFacts::channel));
  columns.add("window_start_ms",
              [](const CellTest& cell, std::size_t) { return cell.window.start_ms; });
  columns.add("window_end_ms", [](const CellTest& cell, std::size_t) {
    return cell.window.end_ms.value_or(cell.window.start_ms);
  });
  return columns.take();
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
