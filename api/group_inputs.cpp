#include "api/group_inputs.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/statistics/jackknife_tests.hpp"
#include "engine/statistics/sentence.hpp"
#include "io/typed/participant_table.hpp"

namespace erpmeter::api {
namespace {

namespace fs = std::filesystem;

void warn_of_gaps(const std::vector<TestResult>& tests, const engine::Reporter& reporter) {
  const auto flat = std::ranges::count(tests, engine::no_variance, &TestResult::status);
  if (flat > 0) {
    reporter.warn(
        fmt::format("in {} of {} the leave-one-out scores do not vary, so there is no statistic; "
                    "if they are latencies that snap to samples, use --convention continuous",
                    flat, counted(tests.size(), "test")));
  }
  const auto gappy =
      std::ranges::count_if(tests, [](const TestResult& test) { return test.unscored > 0; });
  if (gappy == 0) return;
  const bool has_draws = tests.front().draws > 0;
  reporter.warn(fmt::format("in {} of {}, up to {} {} no score, {}; see the column unscored", gappy,
                            counted(tests.size(), "test"),
                            std::ranges::max(tests, {}, &TestResult::unscored).unscored,
                            has_draws ? "draws have" : "leave-one-out averages have",
                            has_draws ? "and are left out of p" : "which makes the test NaN"));
}

}  // namespace

void check_group_size(std::size_t erpsets) {
  if (erpsets < 2) refuse_data("there is only one ERPset; a group needs at least two");
}

void check_group_files(const FileStream& stream) {
  std::map<std::pair<dev_t, ino_t>, const fs::path*> seen;
  for (const fs::path& path : stream.files()) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) continue;
    const fs::path* earlier = seen.try_emplace({status.st_dev, status.st_ino}, &path).first->second;
    if (earlier != &path)
      refuse_data("{}: the same file is given twice (also as {}); give each once", path.string(),
                  earlier->string());
  }
}

LoadedStudy load_study(const Inputs& inputs, const Plan& plan, const Comparison& comparison,
                       const std::string& covariate, const std::vector<fs::path>& outputs,
                       const engine::Executor& executor, const Execution& execution) {
  FileStream stream(inputs, execution, io::Detail::waveforms);
  check_group_files(stream);
  std::optional<io::ParticipantTable> table;
  if (!comparison.groups.empty() || !covariate.empty())
    table.emplace(covariate.empty() ? comparison.groups : covariate, stream.reporter());
  stream.check_outputs(outputs, {plan.path, table ? table->path() : fs::path()});
  stream.reporter().warn("", {engine::caveats_of(engine::measures_of(plan)), {}});

  std::unique_ptr<engine::PackedStudy> study;
  const auto prepare = [&](Erpset erpset, engine::Warnings& warnings) {
    return study->prepare(std::move(erpset), warnings);
  };
  stream.run(
      executor,
      [&](Erpset first, engine::Warnings& warnings) {
        study = std::make_unique<engine::PackedStudy>(first, plan, comparison.contrast,
                                                      comparison.ignore_labels,
                                                      stream.files().size(), warnings);
        return prepare(std::move(first), warnings);
      },
      prepare,
      [&](const engine::PackedStudy::Contribution& contribution) { study->add(contribution); });
  const std::vector<engine::Member>& members = study->members();
  at_place(members.front().path.string(), [&] { check_group_size(members.size()); });

  engine::StudyDesign design;
  design.is_contrast = !comparison.contrast.empty();
  design.group_of_file.resize(members.size());
  if (table)
    covariate.empty() ? table->assign_groups(members, design)
                      : table->assign_covariate(members, design);
  const Summary summary{members.size(), {}, stream.skipped()};
  return {std::move(*study), design, summary};
}

void finish_tests(std::vector<TestResult>& tests, const Plan& plan, const Execution& execution) {
  std::ranges::stable_sort(tests, {}, &TestResult::request);
  const std::vector<std::string> names = engine::distinct_names(plan);
  for (TestResult& test : tests) {
    test.sentence = engine::sentence_of(test, names.size() > 1 ? names[test.request] : "");
    const bool lacks_peak = test.status == name_of(Status::no_local_peak);
    if (lacks_peak && plan.requests[test.request].measure.if_no_peak == IfNoPeak::error) {
      refuse_data(
          "{} at {}: an average has no local peak; widen the window, or use if-no-peak nan or "
          "absolute",
          test.bin_label, trim(test.channel.label));
    }
    if (execution.strict && std::isnan(test.p))
      refuse_data("{}; leave out strict to keep going with NaN", test.sentence);
  }
  warn_of_gaps(tests, engine::Reporter(execution));
}

}  // namespace erpmeter::api
