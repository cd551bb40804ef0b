#include "engine/request/steps.hpp"

#include <array>
#include <cmath>

#include "base/os/path.hpp"
#include "engine/request/intervals.hpp"
#include "engine/request/measure_catalog.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::engine {
namespace {

using Keys = std::vector<Option>;

// In the order of Action.
constexpr Names<std::size_t, std::variant_size_v<Action>> action_names{
    "step",
    {"shift-events", "insert-events", "resample", "filter", "channel-equations", "rereference",
     "locations", "interpolate", "delete-breaks", "reject-continuous", "ica", "remove-components",
     "event-list", "bins", "epoch", "detect", "reset-artifacts", "sync-artifacts", "save"}};
constexpr Names<Rounding, 3> rounding_names{"rounding", {"earlier", "later", "nearest"}};
constexpr Names<Relation, 6> relation_names{"relation", {"==", "~=", "<", "<=", ">=", ">"}};
constexpr Names<WindowTest, 5> window_test_names{
    "test", {"peak-to-peak", "extreme", "rms", "rssq", "mean"}};
constexpr Names<ArtifactTest, 7> test_names{"test",
                                            {"threshold", "peak-to-peak", "step", "blink",
                                             "sample-to-sample", "rate-of-change", "flatline"}};
constexpr Names<SyncDirection, 3> direction_names{
    "direction", {"bidirectional", "erplab2eeglab", "eeglab2erplab"}};
constexpr Names<Saved, 4> saved_names{"thing to save",
                                      {"data", "event-list", "reaction-times", "artifact-summary"}};
constexpr Names<ReactionLayout, 3> layout_names{"format", {"basic", "itemized", "tidy"}};

constexpr int most_in_range = 100'000;

// Whole numbers and ranges of them, as in "11:15 21" or "11-15". Nothing for any other text.
std::optional<std::vector<double>> numbers_and_ranges(Text text) {
  std::vector<double> numbers;
  for (const Text word : words_of(text, " \t,;[]")) {
    const std::size_t dash = word.find_first_of(":-", 1);
    const std::optional<int> first = parse_integer(word.substr(0, dash));
    const std::optional<int> last =
        dash == Text::npos ? first : parse_integer(word.substr(dash + 1));
    if (!first || !last) return std::nullopt;
    if (*first > *last || std::int64_t{*last} - *first + std::ssize(numbers) >= most_in_range)
      refuse_usage("range \"{}\" must ascend, and the list hold {} numbers at most", word,
                   most_in_range);
    for (std::int64_t number = *first; number <= *last; ++number)
      numbers.push_back(static_cast<double>(number));
  }
  return numbers;
}

Texts show_numbers(const std::vector<double>& numbers) {
  return texts_of(fmt::format("{}", fmt::join(numbers, " ")));
}

Option whole_numbers(Text name, Text help, std::vector<double>& member) {
  const auto parse = [](Text called, Text text) {
    const std::optional<std::vector<double>> numbers = numbers_and_ranges(text);
    if (!numbers && keyword(text) != "none")
      refuse_usage("{} \"{}\" is not a list of whole numbers, such as [1, 2]", called, text);
    return numbers.value_or(std::vector<double>());
  };
  return custom(OptionKind::list, name, "LIST", help, member, parse, show_numbers);
}

// A comma could be a decimal one, so it separates only with a blank after it.
Option real_numbers(Text name, Text help, std::vector<double>& member) {
  const auto parse = [](Text called, Text text) {
    std::vector<double> numbers;
    const std::string items = replaced(text, ", ", " ");
    for (const Text word : words_of(items, " \t:[]"))
      parse_into(numbers.emplace_back(), called, word);
    if (numbers.empty()) refuse_usage("{} is empty; give a number", called);
    return numbers;
  };
  return custom(OptionKind::interval, name, "LIST", help, member, parse, show_numbers);
}

Option required(Option option) { return std::move(option).with(&Option::is_required, true); }

Option event_types(Text name, Text help, Texts& member) {
  return as_typed(OptionKind::list, name, "LIST", help, member);
}

Option channel_list(Text name, Text help, std::string& member) {
  const auto parse = [](Text called, Text text) {
    if (trim(text).empty()) refuse_usage("{} is empty; give numbers or labels", called);
    return text;
  };
  return custom(OptionKind::selection, name, "LIST", help, member, parse,
                [](const std::string& text) { return texts_of(text); });
}

template <class MaybeWindow>
Option window_key(Text help, MaybeWindow& member) {
  return custom(
      OptionKind::interval, "window", "A:B", help, member,
      [](Text, Text text) { return parse_window(text); },
      [](const std::optional<Window>& window) {
        return window ? Texts{to_text(*window)} : Texts();
      });
}

Option channels_or_none(Text name, Text help, std::string& member) {
  return custom(
      OptionKind::selection, name, "LIST", help, member,
      [](Text, Text text) { return keyword(text) == "none" ? "" : trim(text); },
      [](const std::string& text) { return texts_of(text); });
}

Option export_key(std::filesystem::path& member) {
  return output_file("export", "FILE", "Write the list that this step makes", member);
}

Option unless_false(Text name, Text help, bool& member) {
  return custom(OptionKind::flag, name, "", help, member, parse_truth,
                [](bool holds) { return texts_of(holds ? "" : "false"); });
}

Keys keys_of(ShiftEvents& step) {
  return {required(event_types("events", "The types to move", step.events)),
          required(number("by", "MS", "How far to move them; positive is later", step.by_ms)),
          choice("rounding", "WAY", "Which way to round to whole samples", step.rounding,
                 rounding_names)};
}

Keys keys_of(InsertEvents& step) {
  const auto parse = [](Text, Text text) {
    std::vector<Relation> relations;
    for (const Text word : words_of(text, " ,"))
      relations.push_back(relation_names.parse(word == "!=" ? "~=" : word));
    return relations;
  };
  const auto show_relations = [](const std::vector<Relation>& relations) {
    Texts words;
    for (const Relation relation : relations) words.emplace_back(relation_names[relation]);
    return texts_of(fmt::format("{}", fmt::join(words, " ")));
  };
  return {required(event_types("codes", "The new types", step.codes)),
          event_types("events", "The types near which they go", step.events),
          real_numbers("by", "How many ms later", step.by_ms),
          channel_list("channels", "The channels to watch", step.channels),
          custom(OptionKind::list, "relation", "LIST",
                 "How each channel compares with its threshold, such as > or <=", step.relations,
                 parse, show_relations),
          real_numbers("threshold", "A threshold for each channel, in µV", step.thresholds),
          flag("absolute", "Compare absolute values", step.is_absolute),
          number("width", "MS", "The length of the window that is tested", step.width_ms),
          number("duration", "MS", "How much of it must pass", step.duration_ms),
          number("refractory", "MS", "The pause after a new event", step.refractory_ms)};
}

Keys keys_of(Resample& step) {
  return {required(number("rate", "HZ", "The new sampling rate", step.rate_hz))};
}

Keys keys_of(FilterSignal& step) {
  constexpr auto shared =
      std::to_array<Text>({"lowpass", "highpass", "notch", "order", "design", "remove-dc"});
  Keys keys;
  for (RequestOption& one : options_of(step.filter)) {
    if (std::ranges::count(shared, one.option.name) > 0) keys.push_back(std::move(one.option));
  }
  keys.push_back(channel_list("channels", "The channels to filter (default: all)",
                              step.filter.filter_channels));
  return keys;
}

Keys keys_of(ChannelEquations& step) {
  return {input_file("file", "FILE", "Or a file of equations", step.file.path),
          as_typed(OptionKind::text, "equations", "TEXT",
                   "ERPLAB's channel equations, one on each line", step.lines)};
}

Keys keys_of(Rereference& step) {
  return {
      required(channel_list("to", "Channels whose mean is the new reference, or average", step.to)),
      channels_or_none("ignore", "Channels that take no part", step.ignore)};
}

Keys keys_of(Locate& step) {
  return {input_file("file", "FILE", "The channels' locations", step.file.path),
          choice("nose", "AXIS", "The file's axis through the nose", step.nose, nose_names)};
}

Keys keys_of(Interpolate& step) {
  return {required(channel_list("channels", "The channels to replace", step.channels)),
          channels_or_none("ignore", "Channels that take no part", step.ignore)};
}

Keys keys_of(DeleteBreaks& step) {
  return {
      required(number("threshold", "MS", "The shortest break", step.threshold_ms)),
      required(number("before", "MS", "What stays before an event", step.before_ms)),
      required(number("after", "MS", "What stays after an event", step.after_ms)),
      event_types("events", "The only types that end a break", step.events),
      event_types("ignore", "Types that do not end one", step.ignored),
      flag("ignore-boundaries", "Boundaries do not end a break either", step.ignores_boundaries),
      export_key(step.export_path)};
}

Keys keys_of(RejectContinuous& step) {
  return {choice("test", "NAME", "What is looked for", step.test, window_test_names),
          real_numbers("threshold", "The limit, in µV", step.threshold.values),
          number("width", "MS", "The length of the moving window", step.width_ms),
          number("stride", "MS", "The time from one window to the next", step.stride_ms),
          channel_list("channels", "The channels to test (default: all)", step.channels),
          number("min-channels", "N", "How many must fail at once", step.least_channels),
          flag("demean", "Subtract each window's mean first", step.demeans),
          number("highpass", "HZ", "Test a filtered copy", step.highpass_hz),
          number("lowpass", "HZ", "Test a filtered copy", step.lowpass_hz),
          number("order", "N", "The order of that FIR filter", step.order),
          number("join", "MS", "Join stretches that are nearer than this", step.join_ms),
          number("shortest", "MS", "Keep stretches up to this length", step.shortest_ms),
          number("widen", "MS", "Delete this much more on each side", step.widen_ms),
          export_key(step.export_path)};
}

Keys keys_of(TrainIca& step) {
  return {channel_list("channels", "The channels to unmix", step.channels),
          number("rank", "N", "At most so many components", step.rank),
          number("seed", "N", "The same seed gives the same random start", step.seed),
          number("iterations", "N", "At most so many iterations", step.most_iterations),
          number("tolerance", "X", "The gradient at which it stops", step.tolerance)};
}

Keys keys_of(RemoveComponents& step) {
  return {whole_numbers("components", "The numbers of the components to remove", step.components),
          flag("ticked", "Remove those that were ticked in EEGLAB", step.takes_ticked),
          channels_or_none("eog", "Remove those that correlate with these eye channels", step.eog),
          number("threshold", "R", "The least correlation with an eye channel (default 0.7)",
                 step.threshold),
          input_file("weights", "FILE", "Another .set with the decomposition", step.weights)};
}

Keys keys_of(MakeEventList& step) {
  return {flag("clean-codes", "Make 12 of \"S 12\"", step.cleans_codes),
          as_typed(OptionKind::named_list, "boundaries", "TYPE=CODE", "Types of boundary",
                   step.boundaries),
          input_file("equations", "FILE", "ERPLAB's equation list", step.equations.path),
          input_file("import", "FILE", "An event list as text", step.import.path),
          export_key(step.export_path)};
}

Keys keys_of(AssignBins& step) {
  return {required(input_file("file", "FILE", "A bin descriptor file, as for BINLISTER",
                              step.file.path)),
          whole_numbers("ignore", "Codes that do not count", step.ignored),
          whole_numbers("forbidden", "Codes that spoil a trial", step.forbidden),
          flag("reset-flags", "Clear the artifact flags first", step.resets_flags),
          export_key(step.export_path)};
}

Keys keys_of(CutEpochs& step) {
  return {required(window_key("Around each event, in ms", step.window)),
          baseline_option(step.baseline),
          event_types("events", "The event types that become bins, if no step has assigned any",
                      step.events)};
}

Keys keys_of(DetectArtifacts& step) {
  return {required(choice("test", "NAME", "What is looked for", step.test, test_names)),
          real_numbers("threshold", "In µV; for rate-of-change in µV/ms, and for blink from 0 to 1",
                       step.threshold.values),
          window_key("The part of the epoch to test (default: all of it)", step.window),
          real_numbers("width", "The length of the moving window, blink or flat line, in ms",
                       step.widths_ms),
          number("stride", "MS", "The time from one window to the next", step.stride_ms),
          channel_list("channels", "The channels to test (default: all)", step.channels),
          number("lowpass", "HZ", "Test a filtered copy", step.lowpass_hz),
          whole_numbers("flags", "The artifact flags to set", step.flags)};
}

Keys keys_of(ResetArtifacts& step) {
  Option flags = whole_numbers("flags", "The artifact flags to clear", step.flags);
  flags.write = [&step] { return step.flags.empty() ? Texts{"none"} : show_numbers(step.flags); };
  return {unless_false("marks", "Whether the marks are cleared", step.clears_marks), flags,
          whole_numbers("user-flags", "The user flags to clear", step.user_flags)};
}

Keys keys_of(SyncArtifacts& step) {
  return {choice("direction", "WAY", "Which way to copy between flags and marks", step.direction,
                 direction_names)};
}

Keys keys_of(Save& step) {
  return {
      choice("what", "THING", "What to save", step.what, saved_names),
      required(output_file("file", "FILE",
                           "Its path in the output folder, with {name} for the person", step.file)),
      choice("format", "NAME", "The layout of reaction times", step.layout, layout_names),
      unless_false("header", "Whether reaction times have a header", step.has_header),
      flag("skip-artifacts", "Leave out flagged trials", step.skips_artifacts)};
}

void fill_in(DetectArtifacts& step) {
  const TestFacts& usual = facts_of(step.test);
  std::vector<double>& limits = step.threshold.values;
  if (limits.empty()) limits = {usual.threshold};
  if (step.test == ArtifactTest::flatline && limits.size() == 1) limits = {std::abs(limits[0])};
  if (step.widths_ms.empty() && usual.width_ms > 0) step.widths_ms = {usual.width_ms};
  if (!step.stride_ms && usual.stride_ms > 0) step.stride_ms = usual.stride_ms;
  // ERPLAB's scripts say -1 for none.
  if (step.lowpass_hz.value_or(0) <= 0) step.lowpass_hz.reset();
}

void fill_in(RejectContinuous& step) {
  for (std::optional<double>* edge_hz : {&step.highpass_hz, &step.lowpass_hz}) {
    if (*edge_hz == 0) edge_hz->reset();
  }
  if (!step.order && (step.highpass_hz || step.lowpass_hz)) step.order = 100;
}

template <std::size_t... index>
Action action_at(std::size_t wanted, std::index_sequence<index...> /*all*/) {
  return std::array{Action(std::in_place_index<index>)...}.at(wanted);
}

}  // namespace

double ShiftEvents::by_samples(double rate_hz) const {
  const double exact = by_ms * rate_hz / 1000;
  return std::array{std::floor(exact), std::ceil(exact), std::round(exact)}.at(
      static_cast<std::size_t>(rounding));
}

Transform ChannelEquations::as_transform() const {
  if (file.is_given()) return {.channel_equations = {file.path, file.text}};
  return {.channel_equations = {.text = fmt::format("{}\n", fmt::join(lines, "\n"))}};
}

Transform RejectContinuous::band() const {
  return {.lowpass_hz = lowpass_hz,
          .highpass_hz = highpass_hz,
          .order = order.value_or(2),
          .design = FilterDesign::fir};
}

const TestFacts& facts_of(ArtifactTest test) {
  static constexpr auto facts = std::to_array<TestFacts>({{"µV", 100, true},
                                                          {"µV", 100, false, 200, 100},
                                                          {"µV", 100, false, 200, 50},
                                                          {"", 0.7, false, 400},
                                                          {"µV", 30},
                                                          {"µV/ms", 20},
                                                          {"µV", 2, true}});
  return facts.at(static_cast<std::size_t>(test));
}

Text name_of(ArtifactTest test) { return test_names[test]; }

ReactionLayout Save::chosen_layout() const {
  const bool is_text = ending_of(file) == ".txt";
  return layout.value_or(is_text ? ReactionLayout::basic : ReactionLayout::tidy);
}

Action action_named(Text word) {
  return action_at(action_names.parse(word),
                   std::make_index_sequence<std::variant_size_v<Action>>());
}

std::span<const Text> action_words() { return action_names.words; }

Text name_of(const Action& action) { return action_names[action.index()]; }

std::vector<Option> options_of(Action& action) {
  return std::visit([](auto& step) { return keys_of(step); }, action);
}

void complete(Action& action) {
  if (auto* step = std::get_if<DetectArtifacts>(&action)) fill_in(*step);
  if (auto* step = std::get_if<RejectContinuous>(&action)) fill_in(*step);
  if (auto* step = std::get_if<RemoveComponents>(&action); step != nullptr && !step->eog.empty())
    step->threshold = step->threshold.value_or(0.7);
}

std::vector<StepFile*> files_of(Action& action) {
  std::vector<StepFile*> files;
  if (auto* step = std::get_if<Locate>(&action)) files = {&step->file};
  if (auto* step = std::get_if<ChannelEquations>(&action)) files = {&step->file};
  if (auto* step = std::get_if<MakeEventList>(&action)) files = {&step->equations, &step->import};
  if (auto* step = std::get_if<AssignBins>(&action)) files = {&step->file};
  std::erase_if(files, [](const StepFile* file) { return !file->is_given(); });
  return files;
}

std::filesystem::path output_of(const Action& action) {
  if (const auto* save = std::get_if<Save>(&action)) return save->file;
  return std::visit(
      [](const auto& step) {
        if constexpr (requires { step.export_path; }) return step.export_path;
        return std::filesystem::path();
      },
      action);
}

Texts event_types_in(const Texts& typed) {
  Texts types;
  const std::vector<Text> items =
      typed.size() == 1 ? split(typed.front(), ',') : std::vector<Text>(typed.begin(), typed.end());
  for (const Text item : items) {
    if (trim(item).empty()) refuse_usage("a list of events has an empty item; remove it");
    const std::optional<std::vector<double>> numbers = numbers_and_ranges(item);
    if (!numbers) types.emplace_back(trim(item));
    for (const double number : numbers.value_or(std::vector<double>()))
      types.push_back(fmt::format("{}", number));
    if (std::ssize(types) > most_in_range)
      refuse_usage("a list may hold {} types of event at most; shorten it", most_in_range);
  }
  return types;
}

}  // namespace erpmeter::engine
