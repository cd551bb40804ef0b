// The summary, warnings and methods of a multiverse.
#include <algorithm>

#include "base/median.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/validate.hpp"
#include "report/text/group_tests.hpp"
#include "report/text/methods.hpp"
#include "report/text/multiverse.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

constexpr std::size_t most_levels_named = 8;

std::string name_of_choice(std::string_view key) {
  return replaced(replaced(key, '_', ' '), '-', ' ');
}

std::string max_t_sentence(const MultiverseRun& run, const engine::JointTest& family) {
  const auto size = [&](std::size_t cell) { return std::abs(run.cells.cells[cell].test.t); };
  const auto largest = std::ranges::max_element(family.tested, {}, size);
  const engine::TTest& test = run.cells.cells[*largest].test;
  return fmt::format("Max-t test: the strongest is {}, t({}) = {:.2f}, corrected {}",
                     run.multiverse.name_of(*largest), df_text(test.df), test.t,
                     p_text(family.p_corrected[largest - family.tested.begin()]));
}

void add_estimates(const TableRows& cells, std::vector<std::string>& sentences) {
  const Levels units = cells.levels("unit");
  for (int level = 0; level < std::ssize(units.values); ++level) {
    std::vector<double> estimates = cells.at_level(units, level).numbers("estimate");
    std::erase_if(estimates, [](double estimate) { return std::isnan(estimate); });
    if (estimates.empty()) continue;
    const std::string& unit = units.values[level];
    const auto [least, most] = std::ranges::minmax(estimates);
    sentences.push_back(fmt::format("Estimates: median {}, from {} to {}",
                                    amount_text(median_of(estimates), unit), digits_of(least, unit),
                                    digits_of(most, unit)));
  }
}

std::string level_sentence(const Levels& choice, const std::vector<double>& ts) {
  std::vector<std::pair<double, std::string>> medians;
  for (auto level = choice.values.begin(); const double median : median_t_by_level(choice, ts)) {
    if (!std::isnan(median))
      medians.emplace_back(median, fmt::format("{:.2f} at {}", median, *level));
    ++level;
  }
  if (medians.size() < 2) return "";
  const std::string opening = fmt::format("Median t by {}: ", name_of_choice(choice.name));
  if (medians.size() > most_levels_named)
    return fmt::format("{}from {} to {}", opening, std::ranges::min(medians).second,
                       std::ranges::max(medians).second);
  std::vector<std::string> texts(medians.size());
  std::ranges::transform(medians, texts.begin(), &std::pair<double, std::string>::second);
  return fmt::format("{}{}", opening, fmt::join(texts, "; "));
}

void add_summary(const MultiverseRun& run, const engine::JointTest& family, const TableRows& cells,
                 std::vector<std::string>& sentences) {
  const std::string subject =
      fmt::format("{}, {}", fmt::join(cells.levels("comparison").values, "; "), family.family);
  if (family.tested.empty()) {
    sentences.push_back(
        fmt::format("{}: none of its {} has a test", subject, counted(family.cells, "cell")));
    return;
  }
  const std::vector<double> ts = cells.numbers("t");
  const auto is_significant = [&](double p) { return p <= run.alpha; };
  sentences.push_back(
      fmt::format("{}: of {}, {} positive and {} negative; {} with p ≤ {}, and {} after correction",
                  subject, counted(family.tested.size(), "cell"),
                  std::ranges::count_if(ts, [](double t) { return t > 0; }),
                  std::ranges::count_if(ts, [](double t) { return t < 0; }),
                  std::ranges::count_if(cells.numbers("p"), is_significant), level_text(run.alpha),
                  std::ranges::count_if(family.p_corrected, is_significant)));
  sentences.push_back(max_t_sentence(run, family));
  sentences.push_back(fmt::format("Median-t test: median t = {:.2f}, {} ({})", family.median_t,
                                  p_text(family.p_of_median),
                                  draws_text(family.draws, family.is_exact, run.seed)));
  add_estimates(cells, sentences);
  for (const Levels& choice : choices_of(cells)) sentences.push_back(level_sentence(choice, ts));
}

std::vector<std::string> warnings_of(const MultiverseRun& run) {
  std::vector<std::string> warnings;
  const std::vector<engine::CellTest>& cells = run.cells.cells;
  const auto is_untested = [](const engine::CellTest& cell) { return std::isnan(cell.test.t); };
  if (const auto first = std::ranges::find_if(cells, is_untested); first != cells.end())
    warnings.push_back(fmt::format(
        "{} of {} lack a score or any variance, and are left out of the summary and the joint "
        "tests; the first is {}, with {}; see the columns unscored and status{}",
        std::ranges::count_if(cells, is_untested), counted(cells.size(), "cell"),
        run.multiverse.name_of(first - cells.begin()),
        status_of(first->status, first->test.lacks_variance),
        run.is_jackknifed || first->unscored == 0
            ? ""
            : ", and try --jackknife, as averages lack fewer scores"));
  if (const std::size_t files = run.study.members().size(); run.cells.people < files)
    warnings.push_back(
        fmt::format("every cell has the same {} of the {} ERPsets, as the others lack a bin",
                    run.cells.people, files));

  const auto any_amplitude = [&](auto holds) {
    return std::ranges::any_of(run.multiverse.plan.requests, [&](const Request& request) {
      return engine::family_of(request.measure) == "amplitude" && holds(request.measure);
    });
  };
  const auto is_directionless = [](const Measure& measure) {
    return !engine::can_be_negative(measure) && !engine::is_negated(measure) &&
           measure.area != Area::positive && measure.kind != MeasureKind::floor_area;
  };
  if (any_amplitude(is_directionless) && any_amplitude(std::not_fn(is_directionless)))
    warnings.emplace_back(
        "some cells measure a size, such as the rectified area, which grows with a negative "
        "component where the others fall; their t values may cancel, so give --area positive or "
        "negative");
  return warnings;
}

std::string levels_in_words(const engine::ChoiceList& choice) {
  if (choice.levels.size() > most_levels_named)
    return fmt::format("{} ({} values, from {} to {})", name_of_choice(choice.key),
                       choice.levels.size(), choice.levels.front(), choice.levels.back());
  return fmt::format("{} ({})", name_of_choice(choice.key), fmt::join(choice.levels, "; "));
}

std::string methods_of_multiverse(const MultiverseRun& run, const TableRows& cells) {
  std::vector<std::string> choices;
  for (const engine::ChoiceList& choice : run.multiverse.choices)
    choices.push_back(levels_in_words(choice));
  const bool has_groups = !run.design.group_names.empty();
  std::string text = fmt::format(
      "That was the first of {} in a multiverse analysis, which crossed {}. In each, {} was tested "
      "in the same {} participants, by {} on {}.",
      counted(cells.size(), "specification"), listed(choices),
      listed(cells.levels("comparison").values), run.cells.people,
      has_groups ? "Welch's t test" : "a t test against zero",
      run.is_jackknifed ? "jackknifed scores" : "each participant's scores");
  const std::vector<Request>& requests = run.multiverse.plan.requests;
  const auto filtered = std::ranges::find_if(requests, engine::has_filter, &Request::transform);
  if (filtered != requests.begin() && filtered != requests.end())
    text += " The first specification with a filter was as follows. " +
            filter_methods(filtered->transform, run.study.first().axis.rate_hz);
  if (std::ranges::count(cells.numbers("sign"), -1) > 0)
    text +=
        " Areas of negative deflections were negated, so that all effects had the sign of the "
        "voltage.";
  const auto tested =
      std::ranges::find_if(run.families, [](const auto& one) { return one.draws > 0; });
  if (tested == run.families.end()) return text;
  return text + fmt::format(
                    " The specifications were tested jointly{}, by {} ({}): the largest absolute t "
                    "of each draw corrected each specification's p, and the absolute median t "
                    "tested them as a whole.",
                    run.families.size() > 1 ? ", apart for each kind of measure" : "",
                    has_groups ? "shuffling the groups"
                               : "flipping the signs of all of a participant's scores together",
                    draws_text(tested->draws, tested->is_exact, run.seed));
}

}  // namespace

std::vector<std::vector<std::string>> summaries_of(const MultiverseRun& run, const Table& table) {
  const TableRows cells(table, origin_of_cells);
  std::vector<std::vector<std::string>> summaries;
  for (const engine::JointTest& family : run.families) {
    std::vector<std::string>& sentences = summaries.emplace_back();
    add_summary(run, family, cells.where({fmt::format("family={}", family.family)}), sentences);
    std::erase(sentences, "");
    std::ranges::transform(sentences, sentences.begin(), one_line);
  }
  return summaries;
}

Findings multiverse_findings(const MultiverseRun& run) {
  Findings findings{.results = table_of_cells(run)};
  Results& results = findings.results;
  const TableRows cells(results.columns, origin_of_cells);
  for (const std::vector<std::string>& summary : summaries_of(run, results.columns))
    results.sentences.insert(results.sentences.end(), summary.begin(), summary.end());
  findings.headlines = results.sentences;
  findings.headlines.resize(std::min(findings.headlines.size(), most_headlines - 1));
  findings.headlines.emplace_back(limits_of_multiverse);
  findings.warnings = warnings_of(run);
  findings.methods = methods_of_multiverse(run, cells);
  return findings;
}

}  // namespace erpmeter::report
