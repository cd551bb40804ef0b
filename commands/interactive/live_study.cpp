// A study takes the same way here as in `measure`, so that the page shows the table's scores.
#include <algorithm>

#include "base/folded.hpp"
#include "commands/interactive/inputs_from.hpp"
#include "commands/interactive/live_average.hpp"
#include "commands/job/declaration.hpp"
#include "erpmeter/detail/interactive.hpp"
#include "report/page/contents.hpp"
#include "report/page/script_json.hpp"
#include "report/page/waveform_store.hpp"
#include "report/text/study_summary.hpp"

namespace erpmeter::command {
namespace {

using report::Json;

// Beyond these, a change would no longer show at once.
constexpr std::size_t most_held_waveforms = 100'000;
constexpr std::size_t most_held_samples = 100'000'000;
constexpr std::size_t most_drawn_waveforms = 400;

// The blocks of a viewer page, with the waveforms of one channel.
class LiveBlocks {
 public:
  explicit LiveBlocks(const Plan& plan) : plan_(plan) {}

  // Any thread may call it. Without a column, no waveform is kept.
  [[nodiscard]] std::string lines_of(const engine::Measurement& measurement,
                                     std::optional<std::size_t> column) const {
    const RequestScores& scores = measurement.scores.requests.front();
    if (!column) return std::string(scores.values.size(), '\n');
    report::WaveformCoder coder(measurement, 0, plan_.requests.front().measure.interp > 1);
    std::string lines;
    for (std::size_t i = 0; i < scores.values.size(); ++i)
      lines += i % scores.channels.size() == column ? coder.line_of(i) : "\n";
    return lines;
  }

  void add(report::PageRow source, const engine::Measurement& measurement, std::string_view lines) {
    review_.add(std::move(source), measurement);
    waveforms_ += lines;
  }

  Json finish() {
    review_.find_outliers();
    std::string scores;
    report::write_score_lines(review_, [&](std::string_view line) { scores += line; });
    return {{"contents", report::contents_json(plan_, review_, {})},
            {"scores-data", std::move(scores)},
            {"waveforms-data", std::move(waveforms_)}};
  }

 private:
  const Plan& plan_;
  report::Review review_;
  std::string waveforms_;
};

// One measuring of all the people who are held.
class LivePass {
 public:
  LivePass(Job& job, const std::string& contrast, const detail::LiveFocus& focus)
      : job_(job),
        focus_(focus),
        stream_(job.find_inputs({.compared = {contrast}})),
        scorer_(job.make_scorer({.keeps_waveforms = true, .contrast = contrast})),
        with_all_bins_(without_bins(job.plan())),
        chooser_(with_all_bins_, job.executor(), {}),
        people_(job.plan()) {}

  Json run() {
    stream_.for_each<engine::StoredErpset>(
        [&](const engine::StoredErpset& erpset, Warnings& warnings, std::size_t index) {
          return score(erpset, warnings, index);
        },
        [&](const Person& person) {
          const std::filesystem::path& path = person.measurement.scores.path;
          people_.add({utf8(path.stem()), utf8(path)}, person.measurement, person.lines);
          if (person.column) average_.add(person.measurement, *person.column, person.waves);
        });
    return {{"people", people_.finish()}, {"channel", column_}, {"average", average_blocks()}};
  }

 private:
  struct Person {
    engine::Measurement measurement;
    std::optional<std::size_t> column{};  // of the channel that is shown, if they have it
    std::string lines{};
    std::vector<LiveWave> waves{};
  };

  static Plan without_bins(Plan plan) {
    plan.requests.front().selection.bins.clear();
    return plan;
  }

  // Without a choice, one that says nothing of where an effect is.
  void choose_channel(const RequestScores& first) {
    auto channel = std::ranges::find(first.channels, focus_.channel, &ScoredChannel::number);
    if (channel == first.channels.end())
      channel = std::ranges::find_if(
          first.channels, [](const ScoredChannel& one) { return same_label(one.label, "Cz"); });
    column_ = channel == first.channels.end() ? 0 : channel - first.channels.begin();
    label_ = first.channels[column_].label;
    drawn_every_ = 1 + (stream_.roster().size() * first.bins.size() - 1) / most_drawn_waveforms;
  }

  [[nodiscard]] std::optional<std::size_t> column_in(const RequestScores& scores) const {
    const auto is_shown = [&](const ScoredChannel& one) { return same_label(one.label, label_); };
    if (column_ < scores.channels.size() && is_shown(scores.channels[column_])) return column_;
    const auto channel = std::ranges::find_if(scores.channels, is_shown);
    if (channel == scores.channels.end()) return std::nullopt;
    return channel - scores.channels.begin();
  }

  Person score(const engine::StoredErpset& erpset, Warnings& warnings, std::size_t index) {
    Person person{scorer_.score(erpset, warnings)};
    const RequestScores& scores = person.measurement.scores.requests.front();
    if (stream_.is_at_first()) {
      scorer_.set_precedent(erpset, false);
      choose_channel(scores);
    }
    person.column = column_in(scores);
    const bool is_drawn = index % drawn_every_ == 0 || index == focus_.person;
    person.lines = people_.lines_of(person.measurement, is_drawn ? person.column : std::nullopt);
    if (person.column) {
      Warnings given_by_scoring;
      person.waves = focus_.is_collapsed
                         ? collapsed_wave(chooser_.prepare(erpset, 0, given_by_scoring),
                                          *person.column, scores.bins)
                         : waves_of(person.measurement, *person.column);
    }
    person.measurement.waveforms.front().tensor = {};
    return person;
  }

  [[nodiscard]] Json average_blocks() const {
    if (average_.people() == 0) return nullptr;
    const Plan plan = average_.plan_for(job_.plan().requests.front().measure);
    const engine::Measurement measurement = average_.measure(plan, job_.executor());
    LiveBlocks blocks(plan);
    blocks.add({fmt::format("Grand average of {}", average_.people()), ""}, measurement,
               blocks.lines_of(measurement, 0));
    return blocks.finish();
  }

  Job& job_;
  detail::LiveFocus focus_;
  FileStream& stream_;
  engine::Scorer scorer_;
  Plan with_all_bins_;
  engine::Scorer chooser_;  // of the waves to collapse
  LiveBlocks people_;
  LiveAverage average_;
  std::size_t column_ = 0;
  std::string label_;
  std::size_t drawn_every_ = 1;
};

// The name, size and time of each file. Nothing if a run could not even find them.
std::string stamp_of(const Inputs& inputs, const std::filesystem::path& folder) try {
  const Execution unheard{.folder = folder};
  const Caller caller(unheard);
  const engine::Executor executor(unheard);
  const Roster roster(inputs, Wanted::erpsets, executor, caller);
  std::string stamp;
  for (const std::filesystem::path& path :
       roster.recordings() != nullptr ? roster.recordings()->files() : roster.files())
    stamp += os::stamp_of(caller.locate(path));
  return stamp;
} catch (const Error&) {
  return "";
}

Json describe_first(const Erpset& first) {
  const auto label = [](const auto& item) { return shown(item.label); };
  return {{"times", {first.axis.times_ms.front(), first.axis.times_ms.back()}},
          {"rate", first.axis.rate_hz},
          {"bins", report::list_of(first.bins, label)},
          {"channels", report::list_of(first.channels, label)}};
}

}  // namespace
}  // namespace erpmeter::command

namespace erpmeter::detail {

LiveStudy::LiveStudy(const std::vector<Setting>& settings, const Execution& execution)
    : folder_(execution.folder),
      on_disk_(command::inputs_from(settings)),
      stamp_(command::stamp_of(on_disk_, folder_)) {
  using namespace command;
  Job job(on_disk_, execution);
  report::StudySummary summary;
  std::size_t waveforms = 0;
  std::size_t samples = 0;
  FileStream& stream = job.find_inputs({.is_group = true});
  stream.for_each<Erpset>([&](Erpset erpset) {
    summary.add(erpset);
    waveforms += erpset.bins.size() * erpset.channels.size();
    samples += erpset.samples.size();
    if (!samples_.empty() && (waveforms > most_held_waveforms || samples > most_held_samples))
      return;
    const Buffer<double>& own = samples_.emplace_back(std::exchange(erpset.samples, {}));
    erpset.warnings.clear();
    held_.arrays.push_back({std::move(erpset), {own.data(), own.size()}});
  });
  const Summary& done = job.finish();
  description_ = report::script_json({{"summary", Json::parse(summary.describe(true))},
                                      {"first", describe_first(held_.arrays.front().description)},
                                      {"held", samples_.size()},
                                      {"hasEpochs", stream.has_read_epochs()},
                                      {"skipped", done.skipped}});
}

bool LiveStudy::is_outdated() const { return command::stamp_of(on_disk_, folder_) != stamp_; }

std::string LiveStudy::measure_json(std::vector<Setting> settings, const LiveFocus& focus) const {
  std::string contrast;
  if (const auto given = std::ranges::find(settings, "contrast", &Setting::name);
      given != settings.end()) {
    contrast = given->value;
    settings.erase(given);
  }
  std::vector<std::string> warnings;
  const Execution execution{
      .on_warning = [&](std::string_view message) { warnings.emplace_back(message); },
      .folder = folder_};
  command::Job job(held_, execution);
  job.use_requests({{parse_request(settings)}});
  report::Json json = command::LivePass(job, contrast, focus).run();
  json["warnings"] = warnings;
  return report::script_json(json);
}

}  // namespace erpmeter::detail
