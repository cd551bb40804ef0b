// Every function of release ae9b81d, called with and without its default arguments. The expected
// values are that release's. Only add to this file.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "erpmeter/erpmeter.hpp"

// Outside namespace erpmeter, as a user's program is.
namespace released_functions {
namespace {

using namespace erpmeter;
namespace fs = std::filesystem;

class ReleasedFunctions : public ::testing::Test {
 protected:
  void SetUp() override {
    fs::create_directories(folder);
    write_simulation(simulation, folder / "study");
  }
  void TearDown() override { fs::remove_all(folder); }

  // Four epochs of one channel in two bins, at 0, 10 and 20 ms.
  static Inputs epochs() {
    static const std::vector<double> samples{1, 1, 1, 2, 2, 2, 3, 3, 3, 8, 8, 8};
    Erpset description;
    description.path = description.name = "epochs";
    description.axis = TimeAxis::from_times(std::vector<double>{0, 10, 20});
    description.bins = {{"Frequent"}, {"Rare"}};
    description.channels = {{"Pz"}};
    return {
        .paths = {},
        .arrays = {{.description = description, .doubles = samples, .bin_of_epoch = {1, 2, 1, 2}}}};
  }

  const fs::path folder =
      fs::path(::testing::TempDir()) / ("erpmeter-released-" + std::to_string(getpid()));
  const Simulation simulation{.files = 4, .channels = 2, .samples = 40, .rate_hz = 50};
  const Inputs study{{folder / "study"}};
  const Plan p3{{{{.window = {300, 500}}}}};
  const Measure level{.window = {0, 20}, .baseline = {Baseline::Kind::none}};
  const Output nowhere{.format = Format::memory};
  const Execution execution{.threads = 1};
  static constexpr double first_p3 = 3.8987214;  // of the first person, bin and channel
};

TEST_F(ReleasedFunctions, Words) {
  EXPECT_EQ(parse_criterion("bad"), Criterion::bad);
  EXPECT_EQ(parse_format("wide-csv"), Format::wide_csv);
  EXPECT_EQ(parse_memory("2M"), 2U << 20);
  EXPECT_EQ(parse_tail("less"), Tail::less);
  EXPECT_EQ(parse_text_layout("rows"), TextLayout::rows);
  EXPECT_EQ(parse_windows("1:2,3:4"), (std::vector<Window>{{1, 2}, {3, 4}}));
  EXPECT_EQ(name_of(MeasureKind::peak_latency), "peak-latency");
  std::string statuses;
  for (int i = 0; i <= static_cast<int>(Status::empty_bin); ++i)
    statuses.append(name_of(static_cast<Status>(i))).append(" ");
  EXPECT_EQ(statuses,
            "ok opposite-sign peak-at-edge peak-beyond-window no-area no-crossing no-onset "
            "outside-epoch no-local-peak no-second-peak missing-data empty-bin ");
}

TEST_F(ReleasedFunctions, Machine) {
  const std::string_view number = version();
  const Machine machine = describe_machine();
  EXPECT_FALSE(number.empty());
  EXPECT_EQ(std::ranges::count(machine.backends, "scalar"), 1);
}

TEST_F(ReleasedFunctions, Plans) {
  const std::vector<SettingHelp>& of_requests = request_settings();
  const std::vector<SettingHelp>& of_transforms = transform_settings();
  EXPECT_EQ(std::ranges::count(of_requests, "window", &SettingHelp::name), 1);
  EXPECT_EQ(std::ranges::count(of_transforms, "lowpass", &SettingHelp::name), 1);

  const Measure& mean = p3.requests[0].measure;
  EXPECT_EQ(parse_request({{"measure", "mean"}, {"window", "300:500"}}).measure, mean);
  EXPECT_EQ(
      parse_request({{"measure", "mean"}}, {{"window", "300:500"}, {"edge", "offset"}}).measure,
      mean);
  EXPECT_EQ(parse_transform({{"lowpass", "20"}}), Transform{.lowpass_hz = 20});

  const fs::path path = folder / "plan.toml";
  std::ofstream(path) << "[[measure]]\nmeasure = 'mean'\nwindow = '300:500'\n";
  EXPECT_EQ(read_plan(path).requests.at(0).measure, mean);
  EXPECT_EQ(read_plan(path, {{"bins", "2"}}).requests.at(0).selection.bins, "2");
  EXPECT_EQ(read_plan(path, {}, execution).path, path);
}

TEST_F(ReleasedFunctions, Errors) {
  EXPECT_THROW(parse_format("none"), UsageError);
  EXPECT_THROW(read_erpset(folder / "none.erp"), DataError);
  EXPECT_THROW(measure_files(study, p3, nowhere, {.is_cancelled = [] { return true; }}), Cancelled);
}

TEST_F(ReleasedFunctions, Arrays) {
  const TimeAxis axis = TimeAxis::from_times(std::vector<double>{0, 10, 20});
  const Buffer<double> doubles{1, 2, 6};
  const std::vector<float> floats{1, 2, 6};
  const std::vector<Measure> measures{level};
  for (const Scores& scores :
       {measure(doubles, axis, measures), measure(floats, axis, measures),
        measure(doubles, axis, measures, execution), measure(floats, axis, measures, execution)}) {
    EXPECT_EQ(scores.values.at(0), 3);
  }
}

TEST_F(ReleasedFunctions, Erpsets) {
  const fs::path path = folder / "one.erp";
  write_erpset(simulate_erpset(simulation, 0), path);
  for (const Erpset& erpset :
       {read_erpset(path), read_erpset(path, {}, {}), read_erpset(path, {}, {}, execution)}) {
    for (const ErpsetScores& scores : {measure(erpset, p3), measure(erpset, p3, execution)})
      EXPECT_NEAR(scores.requests.at(0).values.at(0), first_p3, 1e-6);
  }
  const Transform difference{.equations = {"b3 = b2 - b1"}};
  EXPECT_EQ(transform(read_erpset(path), difference).bins.size(), 3);
  EXPECT_EQ(transform(read_erpset(path), difference, execution).bins.size(), 3);
}

TEST_F(ReleasedFunctions, Studies) {
  for (const std::vector<fs::path>& paths : {find_erpsets(study), find_erpsets(study, execution),
                                             name_erpsets(study), name_erpsets(study, execution)})
    EXPECT_EQ(paths.at(3), folder / "study/S4.erp");

  std::string names;
  const auto note = [&](const auto& one) { names += one.name; };
  EXPECT_EQ(for_each_erpset(study, note).files, 4);
  EXPECT_EQ(for_each_erpset(study, note, execution).files, 4);
  EXPECT_EQ(measure_files(study, p3, {.format = Format::memory, .on_scores = note}).files, 4);
  EXPECT_EQ(names, "S1S2S3S4S1S2S3S4S1S2S3S4");

  Table table;
  const Summary summary =
      measure_files(study, p3, {.format = Format::memory, .table = &table}, execution);
  EXPECT_EQ(summary.statuses.at(Status::ok), 16);
  const auto values = std::ranges::find(table, "value", &Column::name);
  ASSERT_NE(values, table.end());
  EXPECT_NEAR(values->numbers.at(0), first_p3, 1e-6);
}

TEST_F(ReleasedFunctions, Saving) {
  write_simulation(simulation, folder / "study", true);
  write_simulation(simulation, folder / "study", true, execution);
  const Transform filter{.lowpass_hz = 10};
  for (const Summary& summary :
       {convert_files(study, {}, folder / "a/"), convert_files(study, {}, folder / "b/", execution),
        transform_files(study, filter, folder / "c/"),
        transform_files(study, filter, folder / "d/", execution),
        grand_average_files(study, {}, folder / "e.erp"),
        grand_average_files(study, {}, folder / "f.erp", execution),
        pack_files(study, {}, folder / "g.h5"),
        pack_files(study, {}, folder / "h.h5", execution)}) {
    EXPECT_EQ(summary.files, 4);
  }
  const auto p3_in = [&](const fs::path& path) {
    std::vector<double> values;
    for_each_erpset({{folder / path}}, [&](const Erpset& erpset) {
      values.push_back(measure(erpset, p3).requests.at(0).values.at(0));
    });
    return values;
  };
  const std::vector<double> people = p3_in("study");
  for (const char* copy : {"a", "b", "g.h5", "h.h5"}) EXPECT_EQ(p3_in(copy), people) << copy;
  const double mean = (people.at(0) + people.at(1) + people.at(2) + people.at(3)) / 4;
  for (const char* average : {"e.erp", "f.erp"}) EXPECT_NEAR(p3_in(average).at(0), mean, 1e-9);
  const Erpset filtered = transform(read_erpset(folder / "study/S1.erp"), filter);
  for (const char* path : {"c/S1.erp", "d/S1.erp"})
    EXPECT_EQ(read_erpset(folder / path).samples, filtered.samples);
}

TEST_F(ReleasedFunctions, Tests) {
  const Jackknife paired{{"2-1"}};
  for (const Analysis& analysis : {jackknife_files(study, p3, paired, nowhere),
                                   jackknife_files(study, p3, paired, nowhere, execution)}) {
    EXPECT_EQ(analysis.tests.at(0).test, "paired-t");
    EXPECT_NEAR(analysis.tests.at(0).t, 1.5250276, 1e-6);
  }
  const Permutation swaps{{"2-1"}};
  for (const Analysis& analysis : {permute_files(study, p3, swaps, nowhere),
                                   permute_files(study, p3, swaps, nowhere, execution)}) {
    EXPECT_EQ(analysis.tests.at(0).p, 0.25);
  }
}

TEST_F(ReleasedFunctions, Epochs) {
  const fs::path path = folder / "average.erp";
  const Averaging averaging{.quality_windows = {{0, 20}}};
  for (const Averaged& averaged : {average_files(epochs(), averaging, path),
                                   average_files(epochs(), averaging, path, execution)})
    EXPECT_EQ(averaged.erpset.waveform(1, 0)[0], 5);

  const Plan plan{{{level}}};
  for (const Summary& summary : {measure_single_trials(epochs(), plan, nowhere),
                                 measure_single_trials(epochs(), plan, nowhere, execution)})
    EXPECT_EQ(summary.statuses.at(Status::ok), 4);

  const Bootstrap bootstrap{.draws = 100};
  for (const SmeAnalysis& analysis : {sme_files(epochs(), plan, bootstrap, nowhere),
                                      sme_files(epochs(), plan, bootstrap, nowhere, execution)})
    EXPECT_NEAR(analysis.results.at(1).sme, 2.3063154, 1e-6);
}

}  // namespace
}  // namespace released_functions
