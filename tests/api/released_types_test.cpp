// The types of release ae9b81d, as a program written for it may use them. Only add to this file.
// The designated initialisers pin the members' names and order, and `begins` their types.
#include <gtest/gtest.h>

#include <cmath>
#include <concepts>

#include "erpmeter/buffer.hpp"
#include "erpmeter/convert.hpp"
#include "erpmeter/epochs.hpp"
#include "erpmeter/erpmeter.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/error.hpp"
#include "erpmeter/execution.hpp"
#include "erpmeter/group.hpp"
#include "erpmeter/merp.hpp"
#include "erpmeter/pack.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/process.hpp"
#include "erpmeter/scores.hpp"
#include "erpmeter/simulation.hpp"
#include "erpmeter/speed.hpp"
#include "erpmeter/study.hpp"
#include "erpmeter/transform.hpp"

// Outside namespace erpmeter, as a user's program is.
namespace released_types {
namespace {

using namespace erpmeter;
using std::optional, std::size_t, std::string, std::uint64_t, std::vector;
using Path = std::filesystem::path;
using Numbers = vector<double>;
using Texts = vector<string>;

template <class Member>
struct Only {
  template <std::same_as<Member> Same>
  operator Same() const;
};

// A program may also initialise by position, so new members have to come last.
template <class Aggregate, class... Members>
constexpr bool begins = requires {
  Aggregate{Only<Members>{}...};
};

template <class... Enum>
constexpr bool count_from_zero(Enum... values) {
  int next = 0;
  return ((static_cast<int>(values) == next++) && ...);
}

static_assert(count_from_zero(Area::rectified, Area::positive, Area::negative, Area::integral));
static_assert(count_from_zero(Baseline::Kind::pre, Baseline::Kind::post, Baseline::Kind::all,
                              Baseline::Kind::none, Baseline::Kind::interval));
static_assert(count_from_zero(Channel::Kind::ordinary, Channel::Kind::meg, Channel::Kind::trigger));
static_assert(count_from_zero(Convention::erplab, Convention::continuous, Convention::merp));
static_assert(count_from_zero(Criterion::good, Criterion::bad, Criterion::all));
static_assert(count_from_zero(Edge::onset, Edge::offset));
static_assert(count_from_zero(FilterDesign::butter, FilterDesign::fir));
static_assert(count_from_zero(Format::long_table, Format::wide_table, Format::csv, Format::tsv,
                              Format::wide_csv, Format::xlsx, Format::mat, Format::npy,
                              Format::memory));
static_assert(count_from_zero(IfNoPeak::nan, IfNoPeak::absolute, IfNoPeak::error));
static_assert(
    count_from_zero(MeasureKind::amplitude, MeasureKind::mean, MeasureKind::peak_amplitude,
                    MeasureKind::peak_latency, MeasureKind::fractional_peak_latency,
                    MeasureKind::area, MeasureKind::lobe_area, MeasureKind::fractional_area_latency,
                    MeasureKind::rms, MeasureKind::peak_to_peak, MeasureKind::ordered_peak_to_peak,
                    MeasureKind::centroid_latency, MeasureKind::fractional_peak_amplitude,
                    MeasureKind::fractional_area_amplitude, MeasureKind::sustained_onset_latency,
                    MeasureKind::baseline_onset_latency, MeasureKind::extrapolated_onset_latency,
                    MeasureKind::mean_around_peak, MeasureKind::slope, MeasureKind::peak_slope));
static_assert(count_from_zero(Polarity::positive, Polarity::negative));
static_assert(count_from_zero(Status::ok, Status::opposite_sign, Status::peak_at_edge,
                              Status::peak_beyond_window, Status::no_area, Status::no_crossing,
                              Status::no_onset, Status::outside_epoch, Status::no_local_peak,
                              Status::no_second_peak, Status::missing_data, Status::empty_bin));
static_assert(count_from_zero(Tail::two, Tail::greater, Tail::less));
static_assert(count_from_zero(TextLayout::columns, TextLayout::rows));

static_assert(std::derived_from<Error, std::runtime_error> &&
              std::constructible_from<Error, string>);
static_assert(std::derived_from<UsageError, Error> && std::constructible_from<UsageError, string>);
static_assert(std::derived_from<DataError, Error> && std::constructible_from<DataError, string>);
static_assert(std::derived_from<Cancelled, Error> && std::default_initializable<Cancelled>);

static_assert(std::same_as<Buffer<float>, vector<float, Buffer<float>::allocator_type>>);
static_assert(std::same_as<Table, vector<Column>>);

template <class... Types>
constexpr bool comparable = (std::equality_comparable<Types> && ...);

static_assert(comparable<Baseline, Channel, Cluster, Conversion, EpochChoice, EquationList, Measure,
                         Selection, TimeAxis, Transform, Window>);

static_assert(begins<TimeAxis, Numbers, double, double>);
static_assert(begins<Bin, string, double, double, double, std::array<double, 8>, int>);
static_assert(begins<Channel, string, string, Channel::Kind>);
static_assert(begins<ScaledChannel, Channel, double>);
static_assert(
    begins<DataQuality, string, vector<std::array<double, 2>>, Texts, size_t, size_t, Numbers>);
static_assert(
    begins<Erpset, string, Path, TimeAxis, vector<Bin>, vector<Channel>, Buffer<double>,
           Buffer<double>, string, string, string, string, bool, Texts, Texts, vector<DataQuality>,
           std::shared_ptr<const CarriedFields>, Texts, optional<double>>);

TEST(ReleasedTypes, OfErpsets) {
  const TimeAxis axis{.times_ms = {0, 10}, .rate_hz = 100, .start_ms = 0};
  const Bin bin{.label = "Rare",
                .accepted_trials = 9,
                .rejected_trials = 1,
                .invalid_trials = 0,
                .flagged_trials = {},
                .counts_per_10_uv = 0};
  const Channel channel{.label = "Pz", .unit = "µV", .kind = Channel::Kind::ordinary};
  const ScaledChannel scaled{.channel = channel, .scale = 1};
  const DataQuality quality{.type = "aSME",
                            .windows_ms = {},
                            .window_labels = {},
                            .bins = 1,
                            .channels = 1,
                            .values = {}};
  const Erpset erpset{.name = "S1",
                      .path = "S1.erp",
                      .axis = axis,
                      .bins = {bin},
                      .channels = {scaled.channel},
                      .samples = {1, 2},
                      .standard_errors = {},
                      .subject = "",
                      .datatype = "ERP",
                      .reference = "",
                      .erplab_version = "",
                      .is_filtered = false,
                      .source_datasets = {},
                      .history = {},
                      .data_quality = {quality},
                      .carried = nullptr,
                      .warnings = {},
                      .percent_rejected = 10};
  const std::span<const double> waveform = erpset.waveform(0, 0);
  EXPECT_EQ(waveform.back(), 2);
  EXPECT_EQ(Channel{"Pz"}, channel);
}

static_assert(begins<Window, double, optional<double>>);
static_assert(begins<Baseline, Baseline::Kind, double, double>);
static_assert(begins<Measure, MeasureKind, Window, Baseline, Area, Polarity, int, IfNoPeak, double,
                     Edge, int, Convention, string, double, double, double, double, int>);
static_assert(begins<Cluster, string, string>);
static_assert(begins<Selection, string, string, vector<Cluster>, int>);
static_assert(begins<EquationList, Path, string>);
static_assert(begins<Transform, EquationList, EquationList, Texts, bool, optional<double>,
                     optional<double>, int, FilterDesign, string, string>);
static_assert(begins<Request, Measure, Selection, Transform>);
static_assert(begins<Plan, vector<Request>, Path>);
static_assert(begins<Setting, string, string>);
static_assert(begins<SettingHelp, string, string, string, bool>);

TEST(ReleasedTypes, OfPlans) {
  const Measure usual{.kind = MeasureKind::mean,
                      .window = {.start_ms = 0, .end_ms = std::nullopt},
                      .baseline = {.kind = Baseline::Kind::pre, .start_ms = 0, .end_ms = 0},
                      .area = Area::rectified,
                      .polarity = Polarity::positive,
                      .neighborhood = 0,
                      .if_no_peak = IfNoPeak::nan,
                      .fraction = 0.5,
                      .edge = Edge::onset,
                      .interp = 1,
                      .convention = Convention::erplab,
                      .label = "",
                      .second_fraction = 0.8,
                      .duration_ms = 50,
                      .factor = 2,
                      .width_ms = 50,
                      .points = 1};
  const Selection all{.bins = "", .channels = "", .clusters = {}, .min_trials = 0};
  const Transform none{.channel_equations = {.path = "", .text = ""},
                       .bin_equations = {},
                       .equations = {},
                       .remove_dc = false,
                       .lowpass_hz = std::nullopt,
                       .highpass_hz = std::nullopt,
                       .order = 2,
                       .design = FilterDesign::butter,
                       .filter_bins = "",
                       .filter_channels = ""};
  EXPECT_EQ(Measure{}, usual);
  EXPECT_EQ(Selection{}, all);
  EXPECT_EQ(Transform{}, none);
  std::ignore = Plan{.requests = {Request{.measure = usual, .selection = all, .transform = none}},
                     .path = ""};
  std::ignore = Cluster{.label = "Back", .channels = "Pz,Oz"};
  std::ignore = Setting{.name = "window", .value = "300:600"};
  std::ignore =
      SettingHelp{.name = "", .placeholder = "", .description = "", .is_repeatable = false};
}

static_assert(begins<Scores, size_t, size_t, Buffer<double>, Buffer<Status>>);
static_assert(begins<ScoredBin, int, string, double>);
static_assert(begins<ScoredChannel, int, string, string, string>);
static_assert(begins<RequestScores, vector<ScoredBin>, vector<ScoredChannel>, Window, Numbers,
                     vector<Status>, Numbers, Numbers, Numbers, string>);
static_assert(begins<ErpsetScores, Path, string, vector<RequestScores>>);
static_assert(begins<Column, string, Numbers, Texts, vector<int>>);
static_assert(begins<Summary, size_t, std::map<Status, size_t>, Texts, string>);

TEST(ReleasedTypes, OfScores) {
  const RequestScores scores{
      .bins = {{.number = 1, .label = "Rare", .trials = 9}},
      .channels = {{.number = 1, .label = "Pz", .unit = "ms", .waveform_unit = "µV"}},
      .window = {},
      .values = {},
      .statuses = {},
      .baseline_levels = {},
      .first_times_ms = {},
      .second_times_ms = {},
      .time_unit = "ms"};
  std::ignore = ErpsetScores{.path = "", .name = "", .requests = {scores}};
  std::ignore = Scores{.measures = 0, .waveforms = 0, .values = {}, .statuses = {}};
  std::ignore = Column{.name = "", .numbers = {}, .texts = {}, .codes = {}};
  std::ignore = Summary{.files = 0, .statuses = {}, .skipped = {}, .methods = ""};
}

static_assert(begins<EpochChoice, Criterion, bool, string, string, uint64_t>);
static_assert(begins<Assumptions, string, optional<double>, optional<double>>);
static_assert(begins<Waveforms, Erpset, std::span<const double>, std::span<const float>, Numbers,
                     vector<int>>);
static_assert(begins<Inputs, vector<Path>, vector<Path>, bool, EpochChoice, bool, Assumptions,
                     vector<Waveforms>>);
static_assert(begins<Record, Path, Path, string>);
static_assert(begins<Output, Path, optional<Format>, optional<int>, bool, bool, bool, Record,
                     Table*, std::function<void(const ErpsetScores&)>>);
static_assert(begins<Execution, string, int, bool, std::function<void(std::string_view)>,
                     std::function<void(size_t, size_t)>, std::function<bool()>, size_t>);
static_assert(begins<Machine, Texts, string, int, Texts, string, size_t>);

TEST(ReleasedTypes, OfRuns) {
  const EpochChoice good{
      .criterion = Criterion::good, .keep_boundary = false, .epochs = "", .events = "", .seed = 1};
  EXPECT_EQ(EpochChoice{}, good);
  const Assumptions assumptions{.unit = "uV", .rate_hz = 100, .start_ms = 0};
  const Record record{.view_path = "", .plan_path = "", .command = ""};
  const Waveforms array{
      .description = {}, .doubles = {}, .floats = {}, .scales = {}, .bin_of_epoch = {}};
  std::ignore = Inputs{.paths = {},
                       .lists = {},
                       .keep_going = false,
                       .epochs = good,
                       .overwrite = false,
                       .assumptions = assumptions,
                       .arrays = {array}};
  std::ignore = Output{.path = "",
                       .format = Format::csv,
                       .precision = 3,
                       .append = false,
                       .bin_labels = false,
                       .include_latency = false,
                       .record = record,
                       .table = nullptr,
                       .on_scores = {}};
  std::ignore = Execution{.backend = "auto",
                          .threads = 0,
                          .strict = false,
                          .on_warning = {},
                          .on_progress = {},
                          .is_cancelled = {},
                          .memory_bytes = 0};
  std::ignore = Machine{.backends = {},
                        .default_backend = "",
                        .threads = 0,
                        .gpus = {},
                        .why_no_cuda = "",
                        .memory_bytes = 0};
}

static_assert(begins<Conversion, string, TextLayout, bool, bool, bool, int>);
static_assert(begins<GrandAverage, bool, bool, bool, bool, bool>);
static_assert(begins<Packing, bool, bool>);
static_assert(
    begins<Simulation, int, int, int, int, double, double, int, double, double, uint64_t>);

TEST(ReleasedTypes, OfSaving) {
  const Conversion usual{.bins = "",
                         .layout = TextLayout::columns,
                         .times_in_seconds = false,
                         .has_times = true,
                         .has_labels = true,
                         .precision = 4};
  EXPECT_EQ(Conversion{}, usual);
  // Among members of one type, only a value shows that none was put before the last.
  EXPECT_TRUE((GrandAverage{false, false, false, false, true}.ignore_labels));
  EXPECT_TRUE((Packing{false, true}.ignore_labels));
  std::ignore = GrandAverage{.weighted = false,
                             .include_empty_bins = false,
                             .sem = false,
                             .jackknife = false,
                             .ignore_labels = false};
  std::ignore = Packing{.float32 = false, .ignore_labels = false};
  std::ignore = Simulation{.files = 20,
                           .bins = 2,
                           .channels = 32,
                           .samples = 256,
                           .rate_hz = 256,
                           .prestimulus_ms = 200,
                           .events = 200,
                           .noise_uv = 12,
                           .effect_ms = 30,
                           .seed = 1};
}

static_assert(begins<Averaging, bool, bool, bool, vector<Window>, Path>);
static_assert(begins<QualityExample, double, size_t, size_t, Window>);
static_assert(begins<Averaged, Summary, Erpset, vector<QualityExample>>);
static_assert(begins<Bootstrap, string, uint64_t, uint64_t>);
static_assert(begins<SmeResult, Path, string, size_t, string, string, double, ScoredChannel, Window,
                     double, Status, double, uint64_t, uint64_t, double, size_t>);
static_assert(begins<SmeAnalysis, Summary, vector<SmeResult>, Texts>);

TEST(ReleasedTypes, OfEpochs) {
  const QualityExample example{.asme = 0, .bin = 0, .channel = 0, .window = {}};
  const SmeResult result{.path = "",
                         .name = "",
                         .request = 0,
                         .bins = "",
                         .bin_label = "",
                         .trials = 0,
                         .channel = {},
                         .window = {},
                         .value = 0,
                         .status = Status::ok,
                         .sme = 0,
                         .draws = 0,
                         .unscored = 0,
                         .rms_sme = 0,
                         .rms_files = 0};
  EXPECT_TRUE(std::isnan(SmeResult::none));
  std::ignore = Averaging{.sem = false,
                          .asd = false,
                          .bias_corrected = false,
                          .quality_windows = {},
                          .quality_path = ""};
  std::ignore = Averaged{.summary = {}, .erpset = {}, .asme_range = {example}};
  std::ignore = Bootstrap{.contrast = "", .draws = 10'000, .seed = 1};
  std::ignore = SmeAnalysis{.summary = {}, .results = {result}, .sentences = {}};
}

static_assert(begins<Comparison, string, string, bool>);
static_assert(begins<Jackknife, Comparison, string, bool, Path>);
static_assert(begins<Permutation, Comparison, uint64_t, uint64_t, optional<Tail>, Path>);
static_assert(begins<TestResult, size_t, string, string, string, string, ScoredChannel, Window,
                     size_t, string, double, double, double, double, double, double, double, double,
                     double, double, Tail, uint64_t, bool, uint64_t, string>);
static_assert(begins<Analysis, Summary, vector<TestResult>>);

TEST(ReleasedTypes, OfTests) {
  const Comparison comparison{.contrast = "2-1", .groups = "", .ignore_labels = false};
  const TestResult result{.request = 0,
                          .test = "",
                          .bins = "",
                          .bin_label = "",
                          .groups = "",
                          .channel = {},
                          .window = {},
                          .erpsets = 0,
                          .status = "",
                          .estimate = 0,
                          .se = 0,
                          .t = 0,
                          .df = 0,
                          .f = 0,
                          .df2 = 0,
                          .p = 0,
                          .ci_low = 0,
                          .ci_high = 0,
                          .p_corrected = 0,
                          .tail = Tail::two,
                          .draws = 0,
                          .is_exact = false,
                          .unscored = 0,
                          .sentence = ""};
  EXPECT_TRUE(std::isnan(TestResult::none));
  std::ignore =
      Jackknife{.comparison = comparison, .covariate = "", .anova = false, .scores_path = ""};
  std::ignore = Permutation{
      .comparison = comparison, .draws = 10'000, .seed = 1, .tail = Tail::two, .null_path = ""};
  std::ignore = Analysis{.summary = {}, .tests = {result}};
}

}  // namespace
}  // namespace released_types
