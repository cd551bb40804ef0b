#include "commands/job/group_inputs.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/epochs/average.hpp"
#include "engine/resampling/trials.hpp"
#include "engine/statistics/jackknife_tests.hpp"
#include "io/files/output_file.hpp"
#include "io/text/equation_file.hpp"
#include "io/text/participant_table.hpp"
#include "report/text/sentence.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

void warn_of_gaps(const std::vector<TestResult>& tests, const Caller& caller) {
  const auto flat = std::ranges::count(tests, engine::no_variance, &TestResult::status);
  if (flat > 0) {
    caller.warn(
        fmt::format("in {} of {} the leave-one-out scores do not vary, so there is no statistic; "
                    "if they are latencies that snap to samples, use --convention continuous",
                    flat, counted(tests.size(), "test")));
  }
  const auto gappy =
      std::ranges::count_if(tests, [](const TestResult& test) { return test.unscored > 0; });
  if (gappy == 0) return;
  const bool has_draws = tests.front().draws > 0;
  caller.warn(fmt::format("in {} of {}, up to {} {} no score, {}; see the column unscored", gappy,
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
  for (const fs::path& path : stream.roster().files()) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) continue;
    const fs::path* earlier = seen.try_emplace({status.st_dev, status.st_ino}, &path).first->second;
    if (earlier != &path)
      refuse_data("{}: the same file is given twice (also as {}); give each once", path.string(),
                  earlier->string());
  }
}

LoadedStudy load_study(FileStream& stream, const Plan& plan, const Comparison& comparison,
                       const std::string& covariate, const std::vector<fs::path>& outputs,
                       const engine::Executor& executor, Spread spread) {
  std::optional<io::ParticipantTable> table;
  if (!comparison.groups.empty() || !covariate.empty())
    table.emplace(covariate.empty() ? comparison.groups : covariate, stream.caller());
  if (table) io::refuse_replacing_input(outputs, std::array{table->path()});
  check_group_files(stream);
  stream.begin_measuring(plan, outputs);

  std::unique_ptr<engine::GroupTensors> study;
  const auto prepare = [&](engine::StoredErpset erpset, Warnings& warnings) {
    return study->prepare(std::move(erpset), warnings);
  };
  const auto prepare_first = [&](engine::StoredErpset first, Warnings& warnings) {
    study = std::make_unique<engine::GroupTensors>(
        executor, first, plan, engine::Contrast{comparison.contrast}, comparison.ignore_labels,
        stream.roster().size(), warnings);
    return prepare(std::move(first), warnings);
  };
  const auto add = [&](const engine::GroupTensors::Contribution& contribution) {
    if (spread != Spread::ranks || !engine::is_helper()) study->add(contribution);
  };
  // Taking a waveform from a pack costs less than receiving it.
  if (spread == Spread::ranks && !stream.roster().is_all_packed()) {
    stream.run_in_place<Spread::ranks>(executor, prepare_first, prepare, add);
    engine::dismiss_helpers();
  } else {
    if (spread == Spread::ranks) engine::dismiss_helpers();
    stream.run_in_place(executor, prepare_first, prepare, add);
  }
  const std::vector<engine::Member>& members = study->members();
  at_place(members.front().path.string(), [&] { check_group_size(members.size()); });

  engine::StudyDesign design;
  design.is_contrast = !comparison.contrast.empty();
  design.group_of_file.resize(members.size());
  if (table)
    covariate.empty() ? table->assign_groups(members, design)
                      : table->assign_covariate(members, design);
  return {std::move(*study), design, stream.summary()};
}

LoadedStudy load_trials(FileStream& stream, const Plan& plan, const Comparison& comparison,
                        const std::vector<fs::path>& outputs, const engine::Executor& executor) {
  check_group_files(stream);
  stream.begin_measuring(plan, outputs);
  struct Trials {
    engine::GroupTensors::Contribution contribution;
    std::vector<std::optional<engine::Resampling>> designs;  // of each part
  };
  std::unique_ptr<engine::GroupTensors> study;
  std::vector<std::vector<engine::Resampling>> trials;
  const auto prepare = [&](engine::BinnedEpochs epochs, Warnings& warnings) {
    engine::conform_channels(epochs, study->first(), comparison.ignore_labels, warnings.about_file);
    Trials person;
    person.contribution = study->prepare(
        {engine::average(epochs)}, warnings, [&](const engine::Preparation& prepared) {
          auto& design = person.designs.emplace_back();
          if (!prepared.selected.bins.front().is_empty)
            design = engine::label_shuffle_resampling(executor, epochs, prepared);
        });
    return person;
  };
  stream.run_on_epochs(
      executor,
      [&](engine::BinnedEpochs first, Warnings& warnings) {
        study = std::make_unique<engine::GroupTensors>(
            executor, engine::average(first), plan, engine::Contrast{comparison.contrast, true},
            comparison.ignore_labels, stream.roster().size(), warnings);
        return prepare(std::move(first), warnings);
      },
      prepare,
      [&](Trials person) {
        study->add(person.contribution);
        trials.resize(person.designs.size());
        for (std::size_t part = 0; part < trials.size(); ++part) {
          if (person.designs[part]) trials[part].push_back(std::move(*person.designs[part]));
        }
      });
  engine::StudyDesign design;
  design.group_of_file.resize(study->members().size());
  return {std::move(*study), design, stream.summary(), std::move(trials)};
}

void finish_tests(std::vector<TestResult>& tests, const Plan& plan, const Execution& execution) {
  std::ranges::stable_sort(tests, {}, &TestResult::request);
  const std::vector<std::string> names = engine::distinct_names(plan);
  for (TestResult& test : tests) {
    test.sentence = report::sentence_of(test, names.size() > 1 ? names[test.request] : "");
    const bool lacks_peak = test.status == name_of(Status::no_local_peak) ||
                            test.status == name_of(Status::no_second_peak);
    if (lacks_peak && plan.requests[test.request].measure.if_no_peak == IfNoPeak::error) {
      refuse_data(
          "{} at {}: an average has no local peak; widen the window, or use if-no-peak nan or "
          "absolute",
          test.bin_label, trim(test.channel.label));
    }
    if (execution.strict && std::isnan(test.p))
      refuse_data("{}; leave out strict to keep going with NaN", test.sentence);
  }
  warn_of_gaps(tests, Caller(execution));
}

}  // namespace erpmeter::command
