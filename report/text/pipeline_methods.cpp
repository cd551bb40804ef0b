#include "report/text/pipeline_methods.hpp"

#include <cmath>
#include <numeric>

#include "base/os/path.hpp"
#include "engine/equations/parser.hpp"
#include "report/text/methods.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

using namespace engine;

std::string in_words(const Texts& items) {
  constexpr std::size_t most_named = 12;
  if (items.size() <= most_named) return listed(items);
  return fmt::format("{}, {} and {} others", items[0], items[1], items.size() - 2);
}

std::string types_in_words(const Texts& typed) {
  Texts types = event_types_in(typed);
  for (std::string& type : types) type = fmt::format("{}", fmt::join(words_of(type), " "));
  return in_words(types);
}

std::string codes_in_words(const std::vector<double>& codes) {
  Texts texts;
  for (const double code : codes) texts.push_back(fmt::format("{}", code));
  return in_words(texts);
}

std::string channels_in_words(std::string_view list) {
  if (list.empty()) return "any channel";
  const std::vector<std::string_view> items = split(list, ',');
  const bool are_numbers = list.find_first_not_of("0123456789:-, ") == std::string_view::npos;
  return (!are_numbers          ? ""
          : parse_integer(list) ? "channel "
                                : "channels ") +
         listed({items.begin(), items.end()});
}

std::string span_in_words(double start_ms, double end_ms) {
  return fmt::format("from {} to {} ms", rounded_text(start_ms), rounded_text(end_ms));
}

std::string limits_in_words(const Threshold& threshold, std::string_view conjunction) {
  return fmt::format("{} {} {} µV", rounded_text(threshold.low()), conjunction,
                     rounded_text(threshold.high()));
}

std::string window_in_words(double width_ms, double stride_ms) {
  return fmt::format("a window of {} ms, moved in steps of {} ms", width_ms, stride_ms);
}

// What the voltage did.
std::string failure_in_words(const DetectArtifacts& step) {
  const double limit = step.threshold.high();
  switch (step.test) {
    case ArtifactTest::threshold:
      return "reached " + limits_in_words(step.threshold, "or");
    case ArtifactTest::peak_to_peak:
      return fmt::format("changed by more than {} µV within {}", limit,
                         window_in_words(step.widths_ms.front(), *step.stride_ms));
    case ArtifactTest::step:
      return fmt::format("had means that differed by more than {} µV between the halves of {}",
                         limit, window_in_words(step.widths_ms.front(), *step.stride_ms));
    case ArtifactTest::blink:
      return fmt::format(
          "matched the shape of a blink of {} ms with a normalized cross-covariance above {}",
          fmt::join(step.widths_ms, " or "), limit);
    case ArtifactTest::sample_to_sample:
      return fmt::format("changed by more than {} µV from one sample to the next", limit);
    case ArtifactTest::rate_of_change:
      return fmt::format("changed faster than {} µV/ms", limit);
    case ArtifactTest::flatline:
      break;
  }
  return fmt::format(
      "changed by only {} from each sample to the next for {}",
      limits_in_words(step.threshold, "to"),
      step.widths_ms.empty() ? "half of the epoch" : fmt::format("{} ms", step.widths_ms.front()));
}

std::string failure_in_words(const RejectContinuous& step) {
  const double limit = step.threshold.high();
  switch (step.test) {
    case WindowTest::peak_to_peak:
      return fmt::format("changed by more than {} µV", limit);
    case WindowTest::extreme:
      return "reached " + limits_in_words(step.threshold, "or");
    case WindowTest::rms:
      return fmt::format("had a root mean square above {} µV", limit);
    case WindowTest::rssq:
      return fmt::format("had a root sum of squares above {} µV", limit);
    case WindowTest::mean:
      break;
  }
  return "had a mean that reached " + limits_in_words(step.threshold, "or");
}

std::string exclusion_methods(const Exclusion& rule, std::size_t excluded) {
  Texts reasons;
  const std::string bins = rule.bins.empty() ? "" : fmt::format(" (of bins {})", rule.bins);
  if (rule.most_rejected)
    reasons.push_back(fmt::format("more than {:g}% of their trials{} were rejected",
                                  100 * *rule.most_rejected, bins));
  if (rule.least_trials)
    reasons.push_back(
        fmt::format("fewer than {} trials remained in a bin{}", *rule.least_trials, bins));
  if (!rule.people.empty()) reasons.emplace_back("they were listed for exclusion");
  if (reasons.empty()) return "";
  return fmt::format("People were excluded from group results if {} (n = {}).",
                     fmt::join(reasons, ", or if "), excluded);
}

// Each call gives a sentence, or none.
struct StepWriter {
  double rate_hz;
  bool is_epoched = false;
  bool is_on_copy = false;

  std::string operator()(const ShiftEvents& step) const {
    const double ms = step.by_samples(rate_hz) * 1000 / rate_hz;
    return fmt::format(
        "Events {} were moved {} ms {}{}.", types_in_words(step.events), rounded_text(std::abs(ms)),
        step.by_ms < 0 ? "earlier" : "later",
        ms == step.by_ms ? ""
                         : fmt::format(" ({} ms, rounded to whole samples)", std::abs(step.by_ms)));
  }

  std::string operator()(const InsertEvents& step) const {
    if (step.events.empty())
      return fmt::format("Events {} were inserted where {} passed a threshold of {} µV.",
                         types_in_words(step.codes), channels_in_words(step.channels),
                         codes_in_words(step.thresholds));
    return fmt::format("Events {} were inserted {} ms after events {}.", types_in_words(step.codes),
                       codes_in_words(step.by_ms), types_in_words(step.events));
  }

  std::string operator()(const Resample& step) {
    if (std::exchange(rate_hz, step.rate_hz) == step.rate_hz) return "";
    return fmt::format(
        "The EEG was resampled to {} Hz (polyphase, with a Kaiser-windowed anti-aliasing filter at "
        "90% of the lower Nyquist frequency).",
        step.rate_hz);
  }

  std::string operator()(const FilterSignal& step) const {
    Transform filter = step.filter;
    filter.remove_dc = filter.remove_dc && !ignores_offsets(filter);
    return filter_methods(filter, rate_hz, is_epoched ? "Epochs" : "Continuous data", "offset");
  }

  std::string operator()(const ChannelEquations& step) const {
    return equation_methods(step.as_transform(), "We");
  }

  std::string operator()(const Rereference& step) const {
    const bool is_single = step.to.find_first_of(",: ") == std::string::npos;
    return fmt::format(
        "The EEG was re-referenced to {}{}{}.",
        is_single && !step.is_to_average() ? "" : "the average of ",
        step.is_to_average() ? "all channels" : channels_in_words(step.to),
        step.ignore.empty() ? "" : ", leaving out " + channels_in_words(step.ignore));
  }

  std::string operator()(const Locate& step) const {
    return step.file.is_given()
               ? fmt::format("Electrode locations were taken from {}.",
                             utf8(step.file.path.filename()))
               : "Electrode locations were those of their labels in the 10-5 system, on a sphere.";
  }

  std::string operator()(const Interpolate& step) const {
    return fmt::format(
        "Spherical splines, as in EEGLAB, were used to interpolate {}{}.",
        channels_in_words(step.channels),
        step.ignore.empty() ? "" : ", leaving out " + channels_in_words(step.ignore));
  }

  std::string operator()(const DeleteBreaks& step) const {
    std::string events =
        step.events.empty() ? "events" : "the events " + types_in_words(step.events);
    if (!step.ignored.empty()) events += " other than " + types_in_words(step.ignored);
    return fmt::format(
        "Breaks of {} ms or more without {} were deleted, keeping {} ms before and {} ms after "
        "each event.",
        step.threshold_ms, events, step.before_ms, step.after_ms);
  }

  std::string operator()(const RejectContinuous& step) const {
    std::string text = fmt::format(
        "Stretches were deleted where, within {}, the voltage at {}{} {}",
        window_in_words(step.width_ms, step.stride_ms),
        step.least_channels > 1 ? fmt::format("{} or more of ", step.least_channels) : "",
        step.least_channels > 1 && step.channels.empty() ? "the channels"
                                                         : channels_in_words(step.channels),
        failure_in_words(step));
    if (step.demeans) text += " about its mean";
    if (step.highpass_hz)
      text += fmt::format(", after an FIR high-pass at {} Hz", *step.highpass_hz);
    if (step.lowpass_hz) text += fmt::format(", after an FIR low-pass at {} Hz", *step.lowpass_hz);
    if (step.join_ms)
      text += fmt::format("; those less than {} ms apart were joined", *step.join_ms);
    if (step.shortest_ms)
      text += fmt::format("; those of up to {} ms were spared", *step.shortest_ms);
    if (step.widen_ms)
      text += fmt::format("; {} ms more were deleted on each side", *step.widen_ms);
    return text + ".";
  }

  std::string operator()(const TrainIca& step) const {
    return fmt::format(
        "Independent component analysis (extended infomax, solved by a preconditioned quasi-Newton "
        "method; seed {}) was run on {}{}, with as many components as the data's rank allowed{}{}.",
        step.seed, step.channels.empty() ? "all channels" : channels_in_words(step.channels),
        is_on_copy ? " of that copy" : "", step.rank ? fmt::format(", up to {}", *step.rank) : "",
        is_on_copy ? ", and its weights were applied to the data themselves" : "");
  }

  std::string operator()(const RemoveComponents& step) const {
    Texts kinds;
    if (!step.components.empty())
      kinds.push_back(
          fmt::format("were listed for that person (such as {})", codes_in_words(step.components)));
    if (step.takes_ticked) kinds.emplace_back("had been marked in EEGLAB");
    if (!step.eog.empty())
      kinds.push_back(
          fmt::format("had an absolute correlation of {} or more with {}, between 1 and 10 Hz",
                      *step.threshold, replaced(channels_in_words(step.eog), " and ", " or ")));
    return kinds.empty() ? ""
                         : fmt::format("Independent components were removed if they {}.",
                                       fmt::join(kinds, ", or "));
  }

  std::string operator()(const MakeEventList& step) const {
    if (step.import.is_given()) return "Events were taken from an edited event list.";
    return step.equations.is_given() ? fmt::format("Events were coded by the equations of {}.",
                                                   utf8(step.equations.path.filename()))
                                     : "";
  }

  std::string operator()(const AssignBins& step) const {
    std::string text =
        fmt::format("Events were assigned to bins by BINLISTER's rules, with the descriptors of {}",
                    utf8(step.file.path.filename()));
    if (!step.ignored.empty())
      text += fmt::format("; codes {} were ignored", codes_in_words(step.ignored));
    if (!step.forbidden.empty())
      text += fmt::format("; codes {} were forbidden", codes_in_words(step.forbidden));
    return text + ".";
  }

  std::string operator()(const CutEpochs& step) {
    is_epoched = true;
    const Window& window = step.window;
    const Baseline& baseline = step.baseline;
    using enum Baseline::Kind;
    double start_ms = baseline.kind == post ? 0 : window.start_ms;
    double end_ms = baseline.kind == pre ? 0 : *window.end_ms;
    if (baseline.kind == interval) {
      start_ms = std::max(start_ms, baseline.start_ms);
      end_ms = std::min(end_ms, baseline.end_ms);
    }
    return fmt::format(
        "Epochs were cut {}{}, and {}.", span_in_words(window.start_ms, *window.end_ms),
        step.events.empty() ? "" : " around events " + types_in_words(step.events),
        baseline.kind == none
            ? "no baseline was subtracted from them"
            : "the mean voltage " + span_in_words(start_ms, end_ms) + " was subtracted from each");
  }

  std::string operator()(const DetectArtifacts& step) const { return detection_methods(step); }

  std::string operator()(const ResetArtifacts& step) const {
    return step.clears_marks ? "Earlier marks for rejection were cleared." : "";
  }

  std::string operator()(const SyncArtifacts& step) const {
    return step.direction == SyncDirection::eeglab2erplab
               ? ""
               : "Epochs with artifact flags were marked for rejection.";
  }

  std::string operator()(const Save& /*step*/) const { return ""; }
};

}  // namespace

std::string detection_methods(const DetectArtifacts& step) {
  return fmt::format(
      "An epoch was marked for rejection if{} the voltage at {}{} {}.",
      step.window ? ", " + span_in_words(step.window->start_ms, *step.window->end_ms) + "," : "",
      channels_in_words(step.channels),
      step.lowpass_hz
          ? fmt::format(" (after a 14-tap FIR low-pass, nominally at {} Hz)", *step.lowpass_hz)
          : "",
      failure_in_words(step));
}

std::string score_in_words(const DetectArtifacts& step) {
  if (const double middle = std::midpoint(step.threshold.low(), step.threshold.high());
      step.test == ArtifactTest::threshold && middle != 0)
    return fmt::format("largest distance from the limits' middle, {} µV,", rounded_text(middle));
  return std::array{"largest absolute voltage", "largest peak-to-peak amplitude", "largest step",
                    "best match with a blink",  "largest jump between samples",   "fastest change",
                    "longest flat line"}
      .at(static_cast<std::size_t>(step.test));
}

std::string pipeline_methods(const std::vector<Step>& steps, const PipelineFacts& facts) {
  StepWriter writer{facts.rate_hz, facts.is_epoched};
  std::optional<StepWriter> of_copy;
  Texts sentences{fmt::format("The EEG was sampled at {:g} Hz.", facts.rate_hz)};
  if (facts.joins_runs)
    sentences.emplace_back("Each person's runs were joined, with a boundary between them.");
  for (const Step& step : steps) {
    if (step.is_on_copy && !of_copy) {
      of_copy = {writer.rate_hz, writer.is_epoched, true};
      sentences.emplace_back("A copy of the data was prepared for ICA as follows.");
    }
    sentences.push_back(std::visit(of_copy ? *of_copy : writer, step.action));
    if (!step.is_on_copy) of_copy.reset();
  }
  if (!facts.exceptions.empty()) {
    sentences.push_back(
        fmt::format("These were the {}; some people had another value for {}.",
                    facts.example.empty() ? "most common settings" : "settings of " + facts.example,
                    listed(facts.exceptions)));
  }
  for (const auto& [person, step] : facts.rare_steps) {
    if (const std::string text = std::visit(writer, step.action); !text.empty())
      sentences.push_back(fmt::format("Only some people had the step “{}”, as {} did: {}",
                                      step.label(), person, text));
  }
  sentences.push_back(exclusion_methods(facts.exclusion, facts.excluded));
  std::erase(sentences, "");
  return one_line(fmt::format("{}", fmt::join(sentences, " ")));
}

std::string reading_history(Pipeline pipeline) {
  Pipeline usual;
  usual.people = pipeline.people;
  const std::vector<Option> usual_keys = options_of(usual);
  std::string text;
  for (const Option& key : options_of(pipeline)) {
    if (const Texts values = key.write();
        values != key_named(usual_keys, key.name).write() && !values.empty())
      text += fmt::format(" {}={}", key.name,
                          detail::for_shell(fmt::format("{}", fmt::join(values, ","))));
  }
  return text;
}

Texts step_history(const Step& step) {
  std::string line = fmt::format("%   {}{}", name_of(step.action),
                                 step.name.empty() ? "" : " (" + step.name + ")");
  for (const Setting& setting : settings_of(step)) {
    if (setting.name != "equations" || std::holds_alternative<MakeEventList>(step.action))
      line += fmt::format(" {}={}", setting.name, detail::for_shell(setting.value));
  }
  Texts lines{one_line(line)};
  std::string equations;
  if (const auto* own = std::get_if<ChannelEquations>(&step.action))
    equations = own->as_transform().channel_equations.text;
  if (const auto* own = std::get_if<MakeEventList>(&step.action)) equations = own->equations.text;
  for (const std::string_view equation : split(equations, '\n')) {
    if (!equation.empty()) lines.push_back("%     " + one_line(equation));
  }
  return lines;
}

}  // namespace erpmeter::report
