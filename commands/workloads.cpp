#include "engine/speed/workloads.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>

#include "base/names.hpp"
#include "base/os/file.hpp"
// What `erpmeter bench` times.
#include "base/os/path.hpp"
#include "erpmeter/detail/speed.hpp"
#include "erpmeter/erpmeter.hpp"
#include "io/erplab/erpset_writer.hpp"

namespace erpmeter::detail {
namespace {

enum class Task : std::uint8_t {
  study,
  spline,
  continuous,
  float32,
  jackknife,
  permute,
  bootstrap,
  files
};
constexpr std::size_t task_count = 8;
constexpr Names<Task, task_count> task_names{
    "workload",
    {"study", "spline", "continuous", "float32", "jackknife", "permute", "bootstrap", "files"}};

// The best of a few runs.
double best_seconds(const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  constexpr int most_runs = 7;
  constexpr double enough_seconds = 0.4;
  double best = INFINITY;
  double total = 0;
  for (int run = 0; run < most_runs && total < enough_seconds; ++run) {
    const Clock::time_point start = Clock::now();
    work();
    const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
    best = std::min(best, seconds);
    total += seconds;
  }
  return best;
}

std::vector<Measure> six_measures(int interp = 1, Convention convention = Convention::erplab) {
  using enum MeasureKind;
  std::vector<Measure> measures;
  for (const MeasureKind kind : {mean, area, fractional_area_latency, peak_latency, peak_amplitude,
                                 fractional_peak_latency}) {
    const bool has_area = kind == area || kind == fractional_area_latency;
    measures.push_back({.kind = kind,
                        .window = {300, 600},
                        .area = has_area ? Area::positive : Area::rectified,
                        .neighborhood = has_area || kind == mean ? 0 : 3,
                        .interp = interp,
                        .convention = convention});
  }
  return measures;
}

// A few simulated people, repeated until they outgrow any cache.
class SimulatedStudy {
 public:
  explicit SimulatedStudy(double scale) : scale_(scale) {
    constexpr std::size_t people = 20;
    constexpr std::size_t least_files = 50;  // their bins are the bootstrap's epochs
    for (std::size_t person = 0; person < people; ++person) {
      const Erpset erpset = simulate_erpset(simulation_, static_cast<int>(person));
      axis_ = erpset.axis;
      doubles_.insert(doubles_.end(), erpset.samples.begin(), erpset.samples.end());
      files_.push_back(os::File::temporary());
      files_.back().write(io::encode_erpset(erpset, path_of(erpset.name)));
    }
    const std::size_t distinct = doubles_.size();
    const std::size_t fitting =
        describe_machine().memory_bytes / 4 / (distinct / people * sizeof(double));
    shape_.files = std::max(std::min(scaled(1000), fitting), least_files);
    doubles_.resize(distinct / people * shape_.files);
    for (std::size_t i = distinct; i < doubles_.size(); ++i) doubles_[i] = doubles_[i - distinct];
  }

  [[nodiscard]] std::span<const double> tensor() const { return doubles_; }

  // Fills in the waveforms and seconds. Returns the bytes of input, where memory could bound the
  // work.
  double time(Task task, const Execution& execution, Timing& timing) {
    engine::Workload workload{doubles_.data(), shape_, axis_, six_measures(), execution};
    const auto timed = [&](std::size_t waveforms, const std::function<void()>& work) {
      timing.waveforms = waveforms;
      timing.seconds = best_seconds(work);
    };
    const auto measure_all = [&](auto samples) {
      timed(workload.waveforms(), [&] { measure(samples, axis_, workload.measures, execution); });
      return static_cast<double>(samples.size_bytes());
    };
    const std::size_t draws = scaled(4000);
    const engine::DrawObserver unobserved{[](auto...) {}, false};
    switch (task) {
      case Task::spline:
        workload.measures = six_measures(10);
        return measure_all(tensor());
      case Task::continuous:
        workload.measures = six_measures(1, Convention::continuous);
        return measure_all(tensor());
      case Task::study:
        return measure_all(tensor());
      case Task::float32:
        if (floats_.empty()) floats_.assign(doubles_.begin(), doubles_.end());
        return measure_all(std::span<const float>(floats_));
      case Task::jackknife:
        workload.measures = six_measures(4);
        timed(workload.waveforms(), [&] { static_cast<void>(workload.jackknife()); });
        return 2 * static_cast<double>(tensor().size_bytes());
      case Task::permute:
        workload.shape = {40, 2, shape_.channels, shape_.samples};
        workload.measures = {workload.measures[1], workload.measures[2]};
        timed(2 * shape_.channels * draws, [&] { workload.permute(draws, unobserved); });
        break;
      case Task::bootstrap:
        workload.shape = {200, 1, shape_.channels, shape_.samples};
        workload.measures = {workload.measures[3]};
        timed(shape_.channels * draws, [&] { workload.bootstrap(draws, unobserved); });
        break;
      case Task::files:
        timed(scaled(100) * shape_.bins * shape_.channels,
              [&] { measure_as_files(scaled(100), workload); });
    }
    return NAN;
  }

 private:
  [[nodiscard]] std::size_t scaled(double count) const {
    return static_cast<std::size_t>(std::max(2.0, count * scale_));
  }

  void measure_as_files(std::size_t count, const engine::Workload& workload) const {
    Inputs inputs;
    while (inputs.paths.size() < count)
      inputs.paths.push_back(
          path_of(files_[inputs.paths.size() % files_.size()].descriptor_path()));
    Plan plan;
    for (const Measure& one : workload.measures) plan.requests.push_back({one});
    measure_files(inputs, plan, {os::null_device(), Format::csv}, workload.execution);
  }

  double scale_;
  Simulation simulation_{.bins = 4, .channels = 64, .events = 1000};
  engine::Tensor::Shape shape_{0, 4, 64, 256};
  TimeAxis axis_;
  Buffer<double> doubles_;
  Buffer<float> floats_;
  std::vector<os::File> files_;
};

SpeedTest with_defaults(SpeedTest test) {
  const Machine machine = describe_machine();
  if (!(test.scale > 0 && test.scale <= 100))
    refuse_usage("scale {} is outside 0 to 100; 1 is usual", test.scale);
  if (test.backends.empty()) test.backends = machine.backends;
  if (test.threads.empty())
    test.threads = machine.threads > 1 ? std::vector{1, machine.threads} : std::vector{1};
  return test;
}

}  // namespace

void time_workloads(const SpeedTest& test, const std::function<void(const Timing&)>& report) {
  const SpeedTest asked = with_defaults(test);
  std::vector<Task> tasks;
  for (const std::string& name : asked.workloads) tasks.push_back(task_names.parse(name));
  for (std::size_t i = 0; asked.workloads.empty() && i < task_count; ++i)
    tasks.push_back(static_cast<Task>(i));
  // Making an executor checks the settings.
  std::vector<Execution> settings;
  for (const std::string& backend : asked.backends) {
    for (const int threads : asked.threads)
      settings.push_back({backend, engine::Executor({backend, threads}).threads()});
  }

  SimulatedStudy study(asked.scale);
  std::map<int, double> read_rates;
  for (const Execution& execution : settings) {
    if (read_rates.contains(execution.threads)) continue;
    const engine::Executor executor(execution);
    read_rates[execution.threads] =
        static_cast<double>(study.tensor().size_bytes()) /
        best_seconds([&] { engine::plain_read(executor, study.tensor()); });
  }
  for (const Task task : tasks) {
    for (const Execution& execution : settings) {
      Timing timing{std::string(task_names[task]), execution.backend, execution.threads};
      timing.read_bytes_per_second = read_rates[execution.threads];
      const double bytes = study.time(task, execution, timing);
      timing.bandwidth_share = bytes / timing.seconds / timing.read_bytes_per_second;
      report(timing);
    }
  }
}

}  // namespace erpmeter::detail
