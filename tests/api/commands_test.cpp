// run(), its results, and the words of its messages.
#include "tests/api/scratch_folder.hpp"

namespace erpmeter {
namespace {

using Commands = InScratchFolder;

std::string axes_of(const Results& results) {
  std::string text;
  for (const Axis& axis : results.axes) text += axis.name + "=" + std::to_string(axis.size) + " ";
  return text;
}

TEST_F(Commands, ResultsHaveNamedAxes) {
  const Plan plan{{{{.window = {100, 300}}}, {{.window = {200, 300}}}}};
  const Results tests = run({"permute", {{"files", "study"}}, plan}, {}, there_).results;
  EXPECT_EQ(axes_of(tests), "measure=2 bin=3 channel=2 ");
  EXPECT_EQ(tests.value_column, "estimate");
  EXPECT_EQ(tests.sentences.size(), 12U);

  // The table goes file by file, and the array measure by measure.
  std::filesystem::copy(folder_ / "A.set", folder_ / "B.set");
  Plan two_waves = plan;
  for (Request& request : two_waves.requests) request.selection = {"1", "1,2"};
  const Invocation sme{"sme", {{"files", "A.set"}, {"files", "B.set"}, {"draws", "5"}}, two_waves};
  const Results smes = run(sme, {}, there_).results;
  EXPECT_EQ(axes_of(smes), "measure=2 file=2 bin=1 channel=2 ");
  EXPECT_EQ(smes.rows, (std::vector<std::size_t>{0, 1, 4, 5, 2, 3, 6, 7}));
}

TEST_F(Commands, MeasuresOfOtherBinsAndChannelsMakeNoArray) {
  const Plan plan{{{{.window = {100, 300}}, {"1", "1,2"}}, {{.window = {100, 300}}, {"1,2", "1"}}}};
  EXPECT_EQ(axes_of(run({"permute", {{"files", "study"}}, plan}, {}, there_).results),
            "finding=4 ");
}

TEST_F(Commands, AnAverageNeedNotBeSaved) {
  const Erpset erplabs = read_erpset(TEST_DATA "/erplab/1-average/A_good.erp");
  const Erpset ours = average_files({{"A.set"}}, {}, "", there_).erpset;
  ASSERT_EQ(ours.samples.size(), erplabs.samples.size());
  for (std::size_t i = 0; i < ours.samples.size(); ++i)
    ASSERT_NEAR(ours.samples[i], erplabs.samples[i], 1e-9) << i;
  // study/ and A.set
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_), {}), 2);
}

TEST(Respelling, OptionsBecomeKeywords) {
  const auto expect = [](const char* message, const char* python, const char* matlab) {
    EXPECT_EQ(respell(message, Spelling::python), python);
    EXPECT_EQ(respell(message, Spelling::matlab), matlab);
  };
  expect("pass --ignore-labels", "pass ignore_labels=True", "pass 'ignore_labels', true");
  expect("use --convention continuous, or -o", R"(use convention="continuous", or output=)",
         "use 'convention', 'continuous', or 'output'");
  expect("such as --lowpass 30", "such as lowpass=30", "such as 'lowpass', 30");
  expect("min-trials -1 of peak-latency", "min_trials -1 of peak-latency",
         "min_trials -1 of peak-latency");
  expect(R"(key "keep-goin"; did you mean "keep-going"? Choose from: no-times, sem)",
         R"(key "keep-goin"; did you mean "keep_going"? Choose from: no_times, sem)",
         R"(key "keep-goin"; did you mean "keep_going"? Choose from: no_times, sem)");
  for (const char* users : {R"(no bin "a --sem b")", "single-trial.erp: it is empty", "--nothing",
                            R"(an open " --sem)", R"(did you mean "")"})
    expect(users, users, users);
}

}  // namespace
}  // namespace erpmeter
