#include "report/text/left_out_table.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "engine/run/in_order.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/score_arrays.hpp"
#include "report/text/numbers.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {

LeftOutTable::LeftOutTable(const engine::Executor& executor, engine::GroupTensors study,
                           engine::StudyDesign design, Plan plan)
    : study_(std::move(study)),
      design_(std::move(design)),
      plan_(std::move(plan)),
      places_(plan_.requests.size()) {
  for (const engine::GroupPart& part : study_.parts()) {
    parts_.push_back(std::make_unique<engine::JackknifedPart>(executor, part, design_));
    for (std::size_t m = 0; m < part.group.requests.size(); ++m)
      places_[part.group.requests[m]] = {parts_.back().get(), m};
  }
}

std::vector<engine::JackknifeTest> LeftOutTable::tests() const {
  std::vector<engine::JackknifeTest> all;
  if (!design_.has_jackknife_test()) return all;
  for (const auto& part : parts_) std::ranges::move(part->tests(), std::back_inserter(all));
  return all;
}

void LeftOutTable::add_headlines(Findings& findings) const {
  const TopicColumns columns(plan_);
  std::vector<std::string>& lines = findings.headlines;
  for (const auto& part : parts_) {
    findings.untold += part->test_count();
    for (const engine::JackknifeTest& test : part->tests(most_headlines - lines.size())) {
      const auto& score = std::get<engine::TTest>(test.statistic);
      const std::string& unit = test.topic.channel.unit;
      lines.push_back(one_line(fmt::format(
          "{}: {} {}, {}", columns.subject_of(test.topic),
          title_of(plan_.requests[test.topic.request].measure), amount_text(score.estimate, unit),
          std::isnan(score.se) ? fmt::format("no SE ({})", name_of(test.status))
                               : "SE " + digits_of(score.se, unit))));
    }
  }
  findings.untold -= lines.size();
}

void LeftOutTable::count_statuses(std::map<Status, std::size_t>& counts) const {
  for (const auto& part : parts_) part->count_statuses(counts);
}

ErpsetScores LeftOutTable::scores_without(std::size_t file) const {
  const engine::Member& member = study_.members()[file];
  ErpsetScores scores{member.path, member.name, {}};
  for (const PlaceInParts& place : places_)
    scores.requests.push_back(place.part->scores_without(file, place.measure));
  return scores;
}

io::ScoreRows LeftOutTable::rows(std::size_t file, const ErpsetScores& scores) const {
  std::string_view group;
  if (!design_.group_names.empty()) group = design_.group_names[design_.group_of_file[file]];
  const auto add_extras = [this, file, group](std::size_t request, std::size_t index,
                                              std::vector<io::Cell>& row) {
    const PlaceInParts& place = places_[request];
    const engine::JackknifeExtras extras = place.part->extras(file, place.measure, index);
    row.insert(row.end(), {io::Measured{extras.retrieved}, io::Measured{extras.whole},
                           io::Measured{extras.se}, group});
  };
  return {scores, add_extras};
}

void LeftOutTable::write(const engine::Executor& executor, bool strict,
                         io::ScoreWriter* writer) const {
  if (writer == nullptr && !engine::may_object(plan_, strict)) return;
  using Rendered = std::pair<ErpsetScores, io::Rendering>;
  const std::size_t files = study_.members().size();
  if (writer != nullptr) {
    writer->begin(scores_without(0));
    writer->expect(files);
  }
  const auto render = [&](std::size_t file) {
    Rendered rendered{scores_without(file), {}};
    at_place("the average without " + utf8(rendered.first.path),
             [&] { engine::refuse_objectionable(rendered.first, plan_, strict); });
    if (writer != nullptr) rendered.second = writer->render(rows(file, rendered.first));
    return rendered;
  };
  engine::for_each_in_order(executor, 0, files, render, [&](engine::Outcome<Rendered>& outcome) {
    const Rendered rendered = outcome.take();
    if (writer != nullptr) writer->write(rows(outcome.index, rendered.first), rendered.second);
  });
  if (writer != nullptr) writer->finish();
}

std::shared_ptr<const ScoreArrays> LeftOutTable::as_arrays() {
  study_.forget_waveforms();
  const auto copy_values = [table = shared_from_this()](std::size_t request, std::size_t file,
                                                        double* values) {
    const PlaceInParts& place = table->places_[request];
    place.part->copy_values(file, place.measure, values);
  };
  const auto with_rows = [table = shared_from_this()](std::size_t file, const auto& use) {
    use(table->rows(file, table->scores_without(file)));
  };
  return io::as_arrays({plan_, extra_columns(), study_.members().size(), copy_values, with_rows});
}

}  // namespace erpmeter::report
