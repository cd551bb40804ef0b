#include "io/text/pipeline_file.hpp"

#include <algorithm>

#include "base/os/path.hpp"
#include "io/text/text_file.hpp"
#include "io/text/toml_settings.hpp"

namespace erpmeter::io {
namespace {

constexpr int pipeline_version = 1;
constexpr std::size_t most_steps = 1000;

void read_keys(const toml::table& table, const std::vector<engine::Option>& keys,
               std::vector<Setting>& settings) {
  const auto key_named = std::bind_front(engine::key_named, std::cref(keys));
  for_each_setting(table, key_named, [&](const Setting& setting) {
    key_named(setting.name).read(setting.name, settings.emplace_back(setting).value);
  });
}

// In TOML, a key below a [[step]] belongs to that step.
void refuse_keys_of_top(const toml::table& table, const std::vector<engine::Option>& keys) {
  engine::Pipeline unused;
  const std::vector<engine::Option> of_top = engine::options_of(unused);
  for (const auto& [key, node] : table) {
    const std::string name = keyword(key.str());
    if (std::ranges::count(of_top, name, &OptionHelp::name) > 0 &&
        std::ranges::count(keys, name, &OptionHelp::name) == 0 && name != "channels")
      refuse_usage("{}: {} is not part of a step; move it above the first [[step]]", line_of(node),
                   key.str());
  }
}

engine::TypedStep read_step(toml::table& table, const std::string& file) {
  const std::string line = line_of(table);
  const std::string kind_line = table.contains("do") ? line_of(*table.get("do")) : line;
  engine::TypedStep typed{fmt::format("{}: {}", file, line), take_text(table, "do").value_or("")};
  if (typed.kind.empty())
    refuse_usage("{}: this step does not say what to do; add a line such as do = \"filter\"", line);
  engine::Step unused{"", "",
                      at_place(kind_line, [&] { return engine::action_named(typed.kind); })};
  typed.kind = engine::name_of(unused.action);
  typed.name = take_text(table, "name").value_or("");
  const std::vector<engine::Option> keys = engine::options_of(unused);
  refuse_keys_of_top(table, keys);
  read_keys(table, keys, typed.settings);
  return typed;
}

}  // namespace

void check_top(const engine::Pipeline& pipeline) {
  if (!pipeline.exclusion.bins.empty() && !pipeline.exclusion.has_rule())
    refuse_usage(
        "exclusion_bins has no effect without max_rejected or min_trials; add one of those");
}

void add_step(engine::Pipeline& pipeline, engine::TypedStep step) {
  const auto has_its_name = [&](const engine::TypedStep& earlier) {
    return !step.name.empty() && keyword(earlier.name) == keyword(step.name);
  };
  if (std::ranges::any_of(pipeline.steps, has_its_name))
    refuse_usage("an earlier step is called \"{}\" too; give each its own name", step.name);
  pipeline.steps.push_back(std::move(step));
}

engine::Pipeline read_pipeline_file(const std::filesystem::path& path, const Caller& caller) {
  return at_place(utf8(path), [&] {
    toml::table top = parse_toml(read_text_file(path, caller));
    take_version(top, "pipeline", pipeline_version);
    std::vector<toml::table> tables = take_tables(top, "step");
    if (tables.empty())
      refuse_usage(
          "line 1: it has no step; start each with a line [[step]], as in the pipeline that "
          "`erpmeter process --example` prints");
    if (tables.size() > most_steps)
      refuse_usage("it has {} steps, and the limit is {}; split it", tables.size(), most_steps);
    engine::Pipeline pipeline{path};
    std::vector<Setting> at_top;
    read_keys(top, engine::options_of(pipeline), at_top);
    check_top(pipeline);
    for (toml::table& table : tables) {
      const std::string line = line_of(table);
      engine::TypedStep step = read_step(table, utf8(path));
      at_place(line, [&] { add_step(pipeline, std::move(step)); });
    }
    return pipeline;
  });
}

std::vector<Setting> top_settings_of(engine::Pipeline pipeline) {
  engine::Pipeline plain;
  const std::vector<engine::Option> defaults = engine::options_of(plain);
  std::vector<Setting> settings;
  for (const engine::Option& key : engine::options_of(pipeline)) {
    if (key.write() != engine::key_named(defaults, key.name).write())
      engine::add_settings_of(key, settings);
  }
  return settings;
}

std::string pipeline_text(const engine::Pipeline& pipeline) {
  const auto lines = [](const std::vector<Setting>& settings,
                        const std::vector<engine::Option>& keys) {
    return toml_lines(settings, std::bind_front(engine::key_named, std::cref(keys)));
  };
  engine::Pipeline plain;
  std::string text =
      fmt::format("# A pipeline for erpmeter process.\nversion = {}\n{}", pipeline_version,
                  lines(top_settings_of(pipeline), engine::options_of(plain)));
  for (const engine::TypedStep& typed : pipeline.steps) {
    engine::Step step{"", "", engine::action_named(typed.kind)};
    text += fmt::format("\n[[step]]\ndo = \"{}\"\n", engine::name_of(step.action));
    if (!typed.name.empty()) text += fmt::format("name = {}\n", toml_string(typed.name));
    text += lines(typed.settings, engine::options_of(step));
  }
  return text;
}

std::string_view example_pipeline() {
  return R"(# A pipeline for erpmeter. Save it as p3.pipeline.toml, suit it to your study, and run
#   erpmeter process raw/ --pipeline p3.pipeline.toml -o erpsets/ --view quality.html
# The steps run in order on each person, and the epochs that remain are averaged. Times are in ms.
# Paths start at this file. To see a recording's channels and events: erpmeter info FILE

# A table with a row for each person. A column such as blinks.threshold gives them their own values.
# people = "people.csv"

# Leave whoever loses more than this share of their trials out of group results.
# max_rejected = 0.25

# Move the stimuli by the delay of the screen.
# [[step]]
# do = "shift-events"
# events = ["S  1", "S  2"]
# by = 26

[[step]]
do = "resample"
rate = 256

[[step]]
do = "rereference"
to = "average"              # or channels, such as ["TP9", "TP10"]
ignore = "VEOG"             # these are neither used nor changed

# New channels, in ERPLAB's language.
# [[step]]
# do = "channel-equations"
# equations = ["ch34 = F7 - F8 label HEOG"]

[[step]]
do = "filter"
highpass = 0.1              # half-amplitude cutoff in Hz; there are also lowpass and notch
order = 2                   # 12 dB an octave

# Replace bad channels. A column interpolate.channels of the table gives each person's.
# [[step]]
# do = "interpolate"
# channels = "none"

# Correct blinks with ICA, which learns from a copy without slow drifts.
# [[step]]
# do = "filter"
# copy = true
# highpass = 1
#
# [[step]]
# do = "ica"
#
# [[step]]
# do = "remove-components"
# eog = "VEOG"

# For ERPLAB's bins, use these two steps, and leave `events` out of the epoch step.
# [[step]]
# do = "event-list"
# clean_codes = true        # makes the code 1 of "S  1"
#
# [[step]]
# do = "bins"
# file = "bins.txt"         # a bin descriptor file, as for BINLISTER

[[step]]
do = "epoch"
window = [-200, 800]
baseline = "pre"
events = ["S  1", "S  2"]   # a bin for each of these types

[[step]]
do = "detect"
name = "blinks"
test = "peak-to-peak"       # or "threshold", "step", "blink", "flatline" and others
channels = "VEOG"
threshold = 100             # in µV
width = 200
stride = 100

# Keep the epochs too, for EEGLAB, ERPLAB or MNE. {name} is the person's.
# [[step]]
# do = "save"
# file = "epochs/{name}.set"
)";
}

}  // namespace erpmeter::io
