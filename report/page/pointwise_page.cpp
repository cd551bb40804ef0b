#include "report/page/pointwise_page.hpp"

#include <cmath>

#include "base/moments.hpp"
#include "report/page/base64.hpp"
#include "report/page/page_file.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::report {

extern const PageText pointwise_text;

namespace {

struct GrandWave {
  std::string label;
  bool is_tested;
  std::vector<float> means{};  // [channel][sample]
  std::vector<float> errors{};
};

// write(person, channel, epoch) gives the waves of the people from `first` up to `end`.
template <class Write>
GrandWave grand_wave(const engine::TestedWaves& waves, GrandWave wave, std::size_t first,
                     std::size_t end, Write write) {
  std::vector<double> epoch(waves.epoch_ms().size());
  std::vector<Moments> moments(waves.channels().size() * epoch.size());
  for (std::size_t person = first; person < end; ++person) {
    for (std::size_t channel = 0; channel < waves.channels().size(); ++channel) {
      write(person, channel, epoch.data());
      for (std::size_t i = 0; i < epoch.size(); ++i)
        moments[channel * epoch.size() + i].add(epoch[i]);
    }
  }
  for (const Moments& point : moments) {
    wave.means.push_back(static_cast<float>(point.mean));
    wave.errors.push_back(static_cast<float>(point.sd() / std::sqrt(point.count)));
  }
  return wave;
}

// What is compared, and then what is tested against zero.
std::vector<GrandWave> grand_waves(const PointwiseRun& run) {
  const engine::TestedWaves& waves = run.waves;
  const auto tested = [&](std::size_t person, std::size_t channel, double* epoch) {
    waves.write_wave(person, 0, channel, epoch);
  };
  std::vector<GrandWave> all;
  if (const std::vector<std::string>& groups = run.design.group_names; !groups.empty()) {
    const std::size_t split = waves.group_sizes().front();
    all.push_back(grand_wave(waves, {groups[0], false}, 0, split, tested));
    all.push_back(grand_wave(waves, {groups[1], false}, split, waves.people(), tested));
    GrandWave difference{fmt::format("{} - {}", groups[0], groups[1]), true};
    for (std::size_t i = 0; i < all[0].means.size(); ++i) {
      difference.means.push_back(all[0].means[i] - all[1].means[i]);
      difference.errors.push_back(std::hypot(all[0].errors[i], all[1].errors[i]));
    }
    all.push_back(std::move(difference));
    return all;
  }
  const std::vector<ScoredBin>& bins = waves.part().descriptions[0].bins;
  for (std::size_t bin = 0; bins.size() > 1 && bin < bins.size(); ++bin) {
    all.push_back(grand_wave(waves, {engine::name_of_bin(bins[bin].label, bins[bin].number), false},
                             0, waves.people(), [&](auto person, auto channel, double* epoch) {
                               waves.write_bin(person, bin, channel, epoch);
                             }));
  }
  if (!run.test.is_f())
    all.push_back(grand_wave(waves, {waves.topic().bin_label, true}, 0, waves.people(), tested));
  return all;
}

Json describe_test(const PointwiseRun& run, const std::vector<GrandWave>& waves) {
  const engine::PointwiseTest& test = run.test;
  const std::span<const double> times = run.waves.window_ms();
  return {
      {"version", version()},
      {"inputs", counted(run.waves.people(), "ERPset")},
      {"subject", shown(pointwise_subject(run))},
      {"sentences", list_of(pointwise_sentences(run), shown)},
      {"caveat", limits_of(run.options.correction)},
      {"correction", engine::correction_names[run.options.correction]},
      {"statistic", test.is_f() ? "F" : "t"},
      {"alpha", run.options.alpha},
      {"timeUnit", run.time_unit()},
      {"times", list_of(run.waves.epoch_ms(), std::identity())},
      {"first", run.waves.first_sample()},
      {"samples", test.samples},
      {"channels", list_of(run.waves.channels(),
                           [](const ScoredChannel& channel) {
                             return Json{{"label", shown(channel.label)}, {"unit", channel.unit}};
                           })},
      {"waves", list_of(waves,
                        [](const GrandWave& wave) {
                          return Json{{"label", shown(wave.label)}, {"isTested", wave.is_tested}};
                        })},
      {"clusters", list_of(test.clusters, [&](const engine::PointCluster& cluster) {
         return Json{{"number", test.cluster_numbers[cluster.most_extreme]},
                     {"mass", cluster.mass},
                     {"points", cluster.points},
                     {"firstTime", times[cluster.first_sample]},
                     {"lastTime", times[cluster.last_sample]},
                     {"channels", cluster.channels},
                     {"peakChannel", cluster.most_extreme / test.samples},
                     {"peakSample", cluster.most_extreme % test.samples},
                     {"p", cluster.p}};
       })}};
}

}  // namespace

PointwisePage::PointwisePage(io::OutputSet& files, const std::filesystem::path& path)
    : file_(open_page(files, path)) {}

void PointwisePage::expect(const engine::TestedWaves& waves) const {
  constexpr std::size_t lists_of_points = 5;
  const std::size_t most_waves = std::max<std::size_t>(waves.part().tensor.shape().bins, 2) + 1;
  const std::size_t bytes =
      waves.channels().size() * (lists_of_points * waves.window_ms().size() * sizeof(double) +
                                 most_waves * waves.epoch_ms().size() * 2 * sizeof(float));
  if (bytes > most_page_bytes)
    refuse_usage(
        "{}: a page holds at most {} MB of numbers; view fewer channels or a shorter window",
        file_.name(), most_page_bytes / 1'000'000);
}

void PointwisePage::write(const PointwiseRun& run, const Summary& summary,
                          std::string_view command) {
  const engine::PointwiseTest& test = run.test;
  const std::vector<GrandWave> waves = grand_waves(run);
  Json contents = describe_test(run, waves);
  contents["methods"] = shown(summary.methods);
  contents["command"] = valid_utf8(command);
  start_page(file_, pointwise_text);
  write_block(file_, "contents", script_json(contents));

  const auto write_line = [&](const auto& numbers) { file_.write(base64(numbers) + '\n'); };
  file_.write(block_start("points-data"));
  for (const auto* numbers : {&test.estimates, &test.statistics, &test.p, &test.p_corrected})
    write_line(*numbers);
  write_line(std::vector<double>(test.cluster_numbers.begin(), test.cluster_numbers.end()));
  file_.write(block_end);
  file_.write(block_start("waves-data"));
  for (const GrandWave& wave : waves) {
    write_line(wave.means);
    write_line(wave.errors);
  }
  file_.write(block_end);
  file_.write(pointwise_text.end);
}

}  // namespace erpmeter::report
