#include "engine/request/step_checks.hpp"

#include <cmath>

#include "base/limits.hpp"
#include "base/os/path.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

constexpr double most_ms = 1e9;

using Given = GivenKeys;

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
    refuse_usage("the file \"{}\" must end in {}", utf8(file),
                 fmt::join(endings.begin(), endings.end(), " or "));
}

void check_threshold(const Threshold& threshold, bool takes_two, double example) {
  const std::string typed = fmt::format("{}", fmt::join(threshold.values, ", "));
  if (threshold.values.size() > (takes_two ? 2 : 1))
    refuse_usage("threshold {} has too many values; this test takes {}", typed,
                 takes_two ? "one, or the lowest and the highest" : "one");
  if (threshold.low() > threshold.high())
    refuse_usage("threshold {} is reversed or negative; write {}{}", typed, example,
                 takes_two ? fmt::format(" or [-{0}, {0}]", example) : "");
}

void check_flags(Text key, const std::vector<double>& flags) {
  if (std::ranges::any_of(flags, [](double flag) { return flag < 1 || flag > 8; }))
    refuse_usage("{} [{}] are out of range; choose from 1 to 8", key, fmt::join(flags, ", "));
}

void check_count(Text key, int count) {
  if (count < 1) refuse_usage("{} {} is out of range; give 1 or more", key, count);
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

void check_step(const Locate& step, const Given& given) {
  if (!step.file.is_given()) refuse_given(given, {"nose"}, "without a file");
}

void check_step(const Interpolate& /*step*/, const Given& /*given*/) {}

void check_step(const DeleteBreaks& step, const Given& given) {
  if (!step.events.empty()) refuse_given(given, {"ignore"}, "where events are given");
  for (const auto& [key, ms] : {std::pair("threshold", step.threshold_ms),
                                {"before", step.before_ms},
                                {"after", step.after_ms}}) {
    if (!(ms > 0)) refuse_usage("{} {} is not above 0; give a time in ms, such as 2000", key, ms);
    check_time(key, ms, 0);
  }
  constexpr double most_seconds = 60;
  if (step.threshold_ms <= most_seconds)
    refuse_usage("threshold {} looks like seconds; give it in ms, as {:g}", step.threshold_ms,
                 1000 * step.threshold_ms);
  event_types_in(step.events);
  event_types_in(step.ignored);
  if (!step.export_path.empty()) check_ending(step.export_path, {".csv", ".tsv"});
}

void check_step(const RejectContinuous& step, const Given& given) {
  check_threshold(step.threshold, step.test == WindowTest::extreme || step.test == WindowTest::mean,
                  150);
  check_time("width", step.width_ms, 0);
  check_time("stride", step.stride_ms, 0);
  check_time("join", step.join_ms.value_or(0), 0);
  check_time("shortest", step.shortest_ms.value_or(0), 0);
  check_time("widen", step.widen_ms.value_or(0), 0);
  check_count("min_channels", step.least_channels);
  if (step.test == WindowTest::mean && step.demeans)
    refuse_usage("demean would leave no mean to test; leave it out");
  if (has_cutoff(step.band())) {
    check_step(FilterSignal{step.band()}, given);
  } else {
    refuse_given(given, {"order"}, "without highpass or lowpass");
  }
  if (!step.export_path.empty()) check_ending(step.export_path, {".csv", ".tsv"});
}

void check_step(const TrainIca& step, const Given& /*given*/) {
  if (step.rank.value_or(2) < 2)
    refuse_usage("rank {} is out of range; give 2 or more", *step.rank);
  check_count("iterations", step.most_iterations);
  // Below that, the rounding of float32 decides the gradient.
  if (!(step.tolerance >= 1e-7 && step.tolerance <= 0.1))
    refuse_usage("tolerance {} is out of range; give one from 1e-7 to 0.1", step.tolerance);
}

void check_step(const RemoveComponents& step, const Given& given) {
  if (!given.contains("components") && !step.takes_ticked && !given.contains("eog"))
    refuse_usage(
        "it does not say which to remove; add components = [1, 2], or eog = \"VEOG\" for those "
        "that go with an eye channel");
  for (const double number : step.components) {
    if (number < 1) refuse_usage("there is no component {}; they count from 1", number);
  }
  if (given.contains("components") && step.components.empty() && !step.eog.empty())
    refuse_usage(
        "components is none, but eog would still choose some; give none for eog too, or leave "
        "components out");
  if (!given.contains("eog")) refuse_given(given, {"threshold"}, "without eog");
  if (const double r = step.threshold.value_or(1); !(r > 0 && r <= 1))
    refuse_usage(
        "threshold {} is out of range; give a correlation above 0 and up to 1, such as 0.7", r);
  if (!step.weights.empty()) check_ending(step.weights, {".set"});
}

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
  const TestFacts& facts = facts_of(step.test);
  if (facts.stride_ms == 0) refuse_given(given, {"stride"}, "in a test without a moving window");
  if (facts.width_ms == 0 && step.test != ArtifactTest::flatline)
    refuse_given(given, {"width"}, "in a test without a moving window");
  check_threshold(step.threshold, facts.takes_two_limits, facts.threshold);
  if (step.test == ArtifactTest::blink && step.threshold.high() > 1)
    refuse_usage(
        "threshold {} is out of range; this test takes a match from 0 to 1, such as 0.7, and no "
        "voltage",
        step.threshold.high());
  if (step.window) check_span(*step.window);
  if (step.widths_ms.size() > 1 && step.test != ArtifactTest::blink)
    refuse_usage("width {} has too many values; this test takes one",
                 fmt::join(step.widths_ms, ", "));
  for (const double ms : step.widths_ms) check_time("width", ms, 0);
  check_time("stride", step.stride_ms.value_or(0), 0);
  if (step.lowpass_hz.value_or(HUGE_VAL) <= 1)
    refuse_usage("lowpass {} is not above 1 Hz; give one like 30, or leave it out",
                 *step.lowpass_hz);
  if (step.flags.empty()) refuse_usage("flags is empty; choose from 1 to 8");
  check_flags("flags", step.flags);
}

void check_step(const ResetArtifacts& step, const Given& /*given*/) {
  check_flags("flags", step.flags);
  check_flags("user_flags", step.user_flags);
}

void check_step(const SyncArtifacts& /*step*/, const Given& /*given*/) {}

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

}  // namespace

void check_keys(const Action& action, const GivenKeys& given) {
  std::visit([&](const auto& step) { check_step(step, given); }, action);
}

}  // namespace erpmeter::engine
