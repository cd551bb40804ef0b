#include "engine/request/pipeline.hpp"

#include <charconv>
#include <cmath>
#include <set>

#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

constexpr double most_ms = 1e9;

using Given = std::set<Text>;

// Keys that a step has, but that its other keys leave without use.
void refuse_given(const Given& given, std::initializer_list<Text> keys, Text reason) {
  for (const Text key : keys) {
    if (given.contains(key)) refuse_usage("{} has no effect {}; leave it out", key, reason);
  }
}

void check_time(Text key, double ms, double least = -most_ms) {
  if (!(ms >= least && ms <= most_ms))
    refuse_usage("{} {} is out of range; give a time from {} to {} ms", key, ms, least, most_ms);
}

void check_span(const Window& window) {
  if (!window.end_ms || window.start_ms >= *window.end_ms)
    refuse_usage("window {} must be two times in ms, the earlier first, as in [-200, 800]",
                 to_text(window));
  check_time("window", window.start_ms);
  check_time("window", *window.end_ms);
}

void check_ending(const std::filesystem::path& file, std::initializer_list<Text> endings) {
  if (std::ranges::count(endings, ending_of(file)) == 0)
    refuse_usage("the file \"{}\" must end in {}", utf8(file), fmt::join(endings, " or "));
}

void check_step(const ShiftEvents& step, const Given& /*given*/) {
  check_time("by", step.by_ms);
  if (step.by_ms != 0 && std::abs(step.by_ms) < 0.2)
    refuse_usage("by {} looks like seconds; give it in ms, as {:g}", step.by_ms, 1000 * step.by_ms);
  for (const std::string& type : event_types_in(step.events)) {
    if (type == "boundary" || type == "-99")
      refuse_usage("a boundary marks a jump in the data, and cannot move; leave {} out", type);
  }
}

void check_step(const InsertEvents& step, const Given& given) {
  for (const double ms : step.by_ms) check_time("by", ms);
  const std::size_t codes = event_types_in(step.codes).size();
  if (!step.events.empty()) {
    refuse_given(
        given, {"channels", "relation", "threshold", "absolute", "width", "duration", "refractory"},
        "where events are given");
    const std::size_t targets = event_types_in(step.events).size();
    if ((codes != 1 && codes != targets) ||
        (step.by_ms.size() != 1 && step.by_ms.size() != targets))
      refuse_usage("there are {}, {} and {} in by; give one code and one time, or one for each",
                   counted(targets, "event"), counted(codes, "code"),
                   counted(step.by_ms.size(), "time"));
    return;
  }
  if (step.channels.empty() || step.thresholds.empty() || step.relations.empty())
    refuse_usage("give events and by, or else channels, relation and threshold");
  if (codes != 1 || step.by_ms.size() > 1)
    refuse_usage("a threshold inserts one code at one time; give one of each in codes and by");
  check_time("width", step.width_ms, 0);
  check_time("duration", step.duration_ms, 0);
  check_time("refractory", step.refractory_ms, 0);
  if (step.duration_ms > step.width_ms)
    refuse_usage("duration {} is longer than width {}, so nothing could pass; widen it",
                 step.duration_ms, step.width_ms);
}

void check_step(const Resample& step, const Given& /*given*/) {
  if (!(step.rate_hz > 0))
    refuse_usage("rate {} is not above 0 Hz; give one like 256", step.rate_hz);
}

void check_step(const FilterSignal& step, const Given& /*given*/) {
  if (!has_filter(step.filter)) refuse_usage("it filters nothing; add highpass, lowpass or notch");
  validate(step.filter);
  const bool is_fir = step.filter.design == FilterDesign::fir;
  if (const int most = is_fir ? most_fir_order : most_butterworth_order; step.filter.order > most)
    refuse_usage("order {} is above the limit of {}; lower it", step.filter.order, most);
}

void check_step(const ChannelEquations& step, const Given& /*given*/) {
  if (step.file.is_given() == !step.lines.empty())
    refuse_usage("give either a file or equations, such as [\"ch33 = ch1 - ch2 label HEOG\"]");
}

void check_step(const Rereference& /*step*/, const Given& /*given*/) {}

void check_step(const MakeEventList& step, const Given& given) {
  if (step.import.is_given())
    refuse_given(given, {"clean-codes", "boundaries", "equations"}, "on an imported list");
  for (const std::string& entry : step.boundaries) {
    const std::size_t equals = entry.rfind('=');
    if (equals == std::string::npos || !parse_integer(trim(Text(entry).substr(equals + 1))))
      refuse_usage("boundaries \"{}\" is not a type and its code; write {{ Pause = -99 }}", entry);
  }
  if (!step.export_path.empty()) check_ending(step.export_path, {".txt"});
}

void check_step(const AssignBins& step, const Given& /*given*/) {
  if (!step.export_path.empty()) check_ending(step.export_path, {".txt"});
}

void check_step(const CutEpochs& step, const Given& /*given*/) {
  check_span(step.window);
  if (step.window.start_ms > 0 || step.window.end_ms <= 0)
    refuse_usage(
        "window {} leaves out the event at 0 ms; include it, as in [-200, 800], or use "
        "shift-events",
        to_text(step.window));
  if (step.window.end_ms <= 5)
    refuse_usage("window {} looks like seconds; give it in ms, as in [-200, 800]",
                 to_text(step.window));
  if (step.baseline.kind == Baseline::Kind::interval &&
      step.baseline.start_ms > step.baseline.end_ms)
    refuse_usage("baseline {}:{} is reversed; give the earlier time first", step.baseline.start_ms,
                 step.baseline.end_ms);
  event_types_in(step.events);
}

void check_step(const DetectArtifacts& step, const Given& given) {
  const bool takes_two = step.test == ArtifactTest::threshold;
  if (takes_two) refuse_given(given, {"width", "stride"}, "in a test without a moving window");
  const std::string typed = fmt::format("{}", fmt::join(step.threshold, ", "));
  if (step.threshold.size() > (takes_two ? 2 : 1))
    refuse_usage("threshold {} has too many values; this test takes {}", typed,
                 takes_two ? "one, or the lowest and the highest" : "one");
  if (step.low() > step.high())
    refuse_usage("threshold {} is reversed or negative; write 100{}", typed,
                 takes_two ? " or [-100, 100]" : "");
  if (step.window) check_span(*step.window);
  check_time("width", step.width_ms, 0);
  check_time("stride", step.stride_ms, 0);
  if (step.flags.empty() || std::ranges::min(step.flags) < 1 || std::ranges::max(step.flags) > 8)
    refuse_usage("flags [{}] are not artifact flags; choose from 1 to 8",
                 fmt::join(step.flags, ", "));
}

void check_step(const Save& step, const Given& given) {
  if (step.what != Saved::reaction_times) {
    refuse_given(given, {"format", "header", "skip-artifacts"}, "unless reaction times are saved");
    if (step.what == Saved::data && ending_of(step.file) == ".erp")
      refuse_usage("`erpmeter process` saves the ERPset by itself; leave this step out");
    return check_ending(step.file, {step.what == Saved::data ? ".set" : ".txt"});
  }
  if (step.chosen_layout() != ReactionLayout::tidy) return check_ending(step.file, {".txt"});
  refuse_given(given, {"header"}, "in a tidy table");
  check_ending(step.file, {".csv", ".tsv", ".txt", ".xlsx", ".sav"});
}

unsigned parse_mask(Text name, Text typed) {
  const std::string text = lower_ascii(trim(typed));
  const bool is_hex = text.starts_with("0x");
  unsigned mask = 0;
  const auto parsed = std::from_chars(text.data() + (is_hex ? 2 : 0), text.data() + text.size(),
                                      mask, is_hex ? 16 : 10);
  if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size() || mask == 0)
    refuse_usage("{} \"{}\" is not a positive whole number, such as 255 or 0xFF", name, typed);
  return mask;
}

// What the steps so far have made.
struct Progress {
  const Step* bins = nullptr;  // they have not been undone
  const Step* epochs = nullptr;
  const Step* undoer = nullptr;  // of the last bins
  bool has_skipped_artifacts = false;

  void add(const Step& step) {
    const auto is = [&]<class... Kinds>(Kinds... /*kinds*/) {
      return (std::holds_alternative<Kinds>(step.action) || ...);
    };
    const bool moves_events = is(ShiftEvents(), InsertEvents(), Resample());
    if (epochs != nullptr && is(CutEpochs()))
      refuse_usage("the data are epoched already; for other epochs, write a second pipeline");
    if (has_skipped_artifacts && is(DetectArtifacts()))
      refuse_usage(
          "an earlier step saves reaction times with skip_artifacts, which would miss these; move "
          "it after this one");
    const auto* save = std::get_if<Save>(&step.action);
    has_skipped_artifacts = has_skipped_artifacts || (save != nullptr && save->skips_artifacts);
    if (epochs != nullptr && (moves_events || is(MakeEventList(), AssignBins())))
      refuse_usage("this step needs continuous data; move it before the epoch step");
    if (epochs == nullptr && is(DetectArtifacts()))
      refuse_usage("this step tests epochs; move it after an epoch step");
    if (moves_events && bins != nullptr) undoer = &step;
    if (moves_events) bins = nullptr;
    const auto* list = std::get_if<MakeEventList>(&step.action);
    if (list != nullptr && bins != nullptr) undoer = &step;
    if (list != nullptr)
      bins = list->equations.is_given() || list->import.is_given() ? &step : nullptr;
    if (is(AssignBins())) bins = &step;
    if (const auto* cut = std::get_if<CutEpochs>(&step.action)) add_epochs(step, *cut);
  }

  void add_epochs(const Step& step, const CutEpochs& cut) {
    epochs = &step;
    if (cut.events.empty() && bins == nullptr && undoer != nullptr)
      refuse_usage("{} undoes the bins that this step needs; move it before they are assigned",
                   name_of(undoer->action));
    if (!cut.events.empty() && bins != nullptr && std::holds_alternative<AssignBins>(bins->action))
      refuse_usage("events would replace the bins of the bins step; leave out one of the two");
  }
};

}  // namespace

std::vector<Option> options_of(Pipeline& pipeline) {
  Reading& reading = pipeline.reading;
  return {input_file("people", "FILE", "A table of each person's own values", pipeline.people),
          as_typed(OptionKind::selection, "channels", "LIST", "Those to read", reading.channels),
          custom(OptionKind::count, "trigger-mask", "N", "The bits that are the event's code",
                 reading.trigger_mask, parse_mask, [](unsigned mask) { return texts_of(mask); }),
          as_typed(OptionKind::text, "event-column", "NAME", "Of BIDS' events.tsv",
                   reading.event_column),
          as_typed(OptionKind::text, "task", "NAME", "Of a BIDS tree", pipeline.task),
          as_typed(OptionKind::text, "runs", "WORD", "Before a run's number", pipeline.runs)};
}

std::vector<Option> options_of(Step& step) {
  std::vector<Option> keys = options_of(step.action);
  keys.push_back(flag("skip", "Leave this step out", step.is_skipped));
  return keys;
}

const Option& key_named(const std::vector<Option>& keys, Text typed) {
  const auto key = std::ranges::find(keys, keyword(typed), &Option::name);
  if (key != keys.end()) return *key;
  Texts known;
  for (const Option& option : keys) known.push_back(replaced(option.name, '-', '_'));
  refuse_usage("unknown key \"{}\"; {}", typed, suggest(typed, known));
}

Step parse_step(const TypedStep& typed) {
  Step step{typed.place, typed.name, action_named(typed.kind)};
  const std::vector<Option> keys = options_of(step);
  Given given;
  for (const Setting& setting : typed.settings) {
    const Option& key = key_named(keys, setting.name);
    key.read(key.name, setting.value);
    given.insert(key.name);
  }
  for (const Option& key : keys) {
    if (key.is_required && !given.contains(key.name))
      refuse_usage("the step {} needs the key {}; add a line {} = ...", typed.kind, key.name,
                   key.name);
  }
  std::visit([&](const auto& action) { check_step(action, given); }, step.action);
  return step;
}

void check_order(const std::vector<Step>& steps) {
  Progress progress;
  for (const Step& step : steps) at_place(step.place, [&] { progress.add(step); });
}

bool makes_epochs(const std::vector<Step>& steps) {
  return std::ranges::any_of(
      steps, [](const Step& step) { return std::holds_alternative<CutEpochs>(step.action); });
}

std::vector<Setting> settings_of(Step step) {
  std::vector<Setting> settings;
  for (const Option& key : options_of(step.action)) add_settings_of(key, settings);
  const auto drop = [&](std::initializer_list<Text> unused) {
    std::erase_if(settings,
                  [&](const Setting& one) { return std::ranges::count(unused, one.name) > 0; });
  };
  const auto* insert = std::get_if<InsertEvents>(&step.action);
  const auto* filter = std::get_if<FilterSignal>(&step.action);
  const auto* detect = std::get_if<DetectArtifacts>(&step.action);
  if (insert != nullptr && !insert->events.empty()) drop({"width", "duration", "refractory"});
  if (filter != nullptr && !has_cutoff(filter->filter)) drop({"order", "design"});
  if (detect != nullptr && detect->test == ArtifactTest::threshold) drop({"width", "stride"});
  return settings;
}

}  // namespace erpmeter::engine
