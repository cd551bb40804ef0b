#include "engine/request/pipeline.hpp"

#include <charconv>

#include "engine/request/step_checks.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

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

double parse_share(Text name, Text typed) {
  const Text text = trim(typed);
  const bool is_percent = text.ends_with('%');
  const double number =
      parse_number(trim(text.substr(0, text.size() - (is_percent ? 1 : 0)))).value_or(-1);
  const double share = is_percent ? number / 100 : number;
  if (!(share >= 0 && share <= 1))
    refuse_usage("{} \"{}\" is not a share from 0 to 1; for a quarter, write 0.25", name, typed);
  return share;
}

}  // namespace

std::vector<Option> options_of(Pipeline& pipeline) {
  Reading& reading = pipeline.reading;
  Exclusion& exclusion = pipeline.exclusion;
  return {
      input_file("people", "FILE", "A table of each person's own values", pipeline.people),
      as_typed(OptionKind::selection, "channels", "LIST", "The channels to read (default: all)",
               reading.channels),
      custom(OptionKind::count, "trigger-mask", "N", "The bits that are the event's code",
             reading.trigger_mask, parse_mask, [](unsigned mask) { return texts_of(mask); }),
      as_typed(OptionKind::text, "event-column", "NAME",
               "The column of BIDS' events.tsv that has the types", reading.event_column),
      as_typed(OptionKind::text, "task", "NAME", "The task to take from a BIDS tree (default: all)",
               pipeline.task),
      as_typed(OptionKind::text, "runs", "WORD",
               "The word before a run's number in the files' names", pipeline.runs),
      custom(OptionKind::number, "max-rejected", "SHARE",
             "Exclude whoever loses a greater share of trials, such as 0.25",
             exclusion.most_rejected, parse_share,
             [](const std::optional<double>& share) { return texts_of(share); }),
      number("min-trials", "N", "Exclude whoever keeps fewer trials in a bin",
             exclusion.least_trials),
      as_typed(OptionKind::selection, "exclusion-bins", "LIST",
               "The bins that count for excluding (default: all)", exclusion.bins),
      as_typed(OptionKind::list, "exclude", "NAMES", "People to exclude anyway", exclusion.people)};
}

std::vector<Option> options_of(Step& step) {
  std::vector<Option> keys = options_of(step.action);
  keys.push_back(flag("copy", "Only on the copy that the next ica trains on", step.is_on_copy));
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
  GivenKeys given;
  bool has_no_subject = false;
  for (const Setting& setting : typed.settings) {
    const Option& key = key_named(keys, setting.name);
    const bool is_subject =
        key.name == "channels" || (key.name == "events" && !is_any<CutEpochs>(step.action));
    has_no_subject = has_no_subject || (is_subject && keyword(setting.value) == "none");
    key.read(key.name, setting.value);
    given.insert(key.name);
  }
  step.is_skipped = step.is_skipped || has_no_subject;
  if (step.is_skipped) return step;
  for (const Option& key : keys) {
    if (key.is_required && !given.contains(key.name))
      refuse_usage("the step {} needs the key {}; add a line {} = ...", typed.kind, key.name,
                   key.name);
  }
  complete(step.action);
  check_keys(step.action, given);
  return step;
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
  if (insert != nullptr && !insert->events.empty()) drop({"width", "duration", "refractory"});
  if (filter != nullptr && !has_cutoff(filter->filter)) drop({"order", "design"});
  if (step.is_on_copy) settings.push_back({"copy", "true"});
  return settings;
}

}  // namespace erpmeter::engine
