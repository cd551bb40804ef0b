#include "report/text/pipeline_methods.hpp"

#include <cmath>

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

// Each call gives a sentence, or none.
struct StepWriter {
  double rate_hz;
  bool is_epoched = false;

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

  std::string operator()(const DetectArtifacts& step) const {
    const std::string test =
        step.test == ArtifactTest::threshold
            ? fmt::format("reached {} or {} µV", rounded_text(step.low()),
                          rounded_text(step.high()))
            : fmt::format(
                  "changed by more than {} µV within a window of {} ms, moved in steps of {} ms",
                  step.high(), step.width_ms, step.stride_ms);
    return fmt::format(
        "An epoch was marked for rejection if{} the voltage at {} {}.",
        step.window ? ", " + span_in_words(step.window->start_ms, *step.window->end_ms) + "," : "",
        channels_in_words(step.channels), test);
  }

  std::string operator()(const Save& /*step*/) const { return ""; }
};

}  // namespace

std::string pipeline_methods(const std::vector<Step>& steps, const PipelineFacts& facts) {
  StepWriter writer{facts.rate_hz};
  Texts sentences{fmt::format("The EEG was sampled at {:g} Hz.", facts.rate_hz)};
  if (facts.joins_runs)
    sentences.emplace_back("Each person's runs were joined, with a boundary between them.");
  for (const Step& step : steps) sentences.push_back(std::visit(writer, step.action));
  if (!facts.exceptions.empty()) {
    sentences.push_back(
        fmt::format("These were the {}; some people had another value for {}.",
                    facts.example.empty() ? "most common settings" : "settings of " + facts.example,
                    listed(facts.exceptions)));
  }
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
      text += fmt::format(" {}={}", key.name, detail::for_shell(values.front()));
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
