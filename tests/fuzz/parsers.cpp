// libFuzzer's entry point. ERPMETER_PARSER names the parser, and the working folder is scratch
// space with a.erp, b.erp, c.erp, s.avg and r.set in it. Any failure but an Error is a finding.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>

#include "cli/merp/command_file.hpp"
#include "commands/job/declaration.hpp"
#include "erpmeter/erpmeter.hpp"
#include "io/recordings/readers.hpp"
#include "io/text/location_file.hpp"
#include "io/text/plan_file.hpp"
#include "io/text/run_file.hpp"
#include "io/text/test_table.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter {
namespace {

const Execution one_thread{.threads = 1};
const Output nowhere{.format = Format::memory};

std::filesystem::path saved(const char* name, std::string_view bytes) {
  // Some file systems flush a file that is truncated and written again.
  std::filesystem::remove(name);
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

// What is read has to be safe to use, too.
void read_and_measure(const std::filesystem::path& path) {
  const Erpset erpset = read_erpset(path, {}, {.rate_hz = 100, .start_ms = -20}, one_thread);
  const Window epoch{erpset.axis.times_ms.front(), erpset.axis.times_ms.back()};
  measure(erpset,
          {{{{.kind = MeasureKind::mean, .window = epoch}},
            {{.kind = MeasureKind::fractional_area_latency, .window = epoch}}}},
          one_thread);
}

void data_file(std::string_view bytes) {
  // HDF5 parses these.
  if (bytes.find("\x89HDF") == std::string_view::npos) read_and_measure(saved("input", bytes));
}

// Form feeds divide the bytes among the files.
void save_parts(std::string_view bytes, std::initializer_list<const char*> names,
                const char* last) {
  for (const char* name : names) {
    const std::string_view part = bytes.substr(0, bytes.find('\f'));
    saved(name, part);
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
  }
  saved(last, bytes);
}

void brainvision(std::string_view bytes) {
  save_parts(bytes, {"input.vhdr", "input.vmrk"}, "input.eeg");
  read_and_measure("input.vhdr");
}

// Its first and last frames have to load, and its events to lie where integers can count.
void read_and_load(const std::filesystem::path& path) {
  constexpr std::size_t most_frames = 300;
  io::is_recording(path);
  const engine::Recording recording = io::read_recording(path, {});
  const std::size_t count = std::min(recording.samples, most_frames);
  std::vector<float> frames(count * recording.description.channels.size());
  recording.load(0, count, frames.data());
  recording.load(recording.samples - count, count, frames.data());
  for (const engine::Event& event : recording.events) {
    if (!(std::abs(event.latency) < 1e15) || std::abs(event.duration) > 1e15) std::abort();
  }
}

void recording_file(std::string_view bytes) {
  if (bytes.find("\x89HDF") == std::string_view::npos) read_and_load(saved("input", bytes));
}

void raw_brainvision(std::string_view bytes) {
  save_parts(bytes, {"input.vhdr", "input.vmrk"}, "input.eeg");
  read_and_load("input.vhdr");
}

void bids(std::string_view bytes) {
  save_parts(
      bytes,
      {"sub-1_events.tsv", "sub-1_channels.tsv", "sub-1_electrodes.tsv", "sub-1_coordsystem.json"},
      "sub-1_eeg.edf");
  read_and_load("sub-1_eeg.edf");
}

// Text that names files to open must stay within the scratch folder.
bool may_lead_elsewhere(std::string_view text) {
  return text.find_first_of("/\\") != std::string_view::npos;
}

// It saves nothing, whatever the steps say.
void run_steps(std::string_view steps, const char* recording = "r.set") {
  for_each_erpset(
      {.paths = {recording}, .pipeline = saved("steps.toml", steps)},
      [](const Erpset& /*erpset*/) {}, one_thread);
}

const std::string epoch_step = "\n[[step]]\ndo = 'epoch'\nwindow = [-20, 40]\n";

void raw_set(std::string_view bytes) {
  recording_file(bytes);
  if (bytes.find("\x89HDF") == std::string_view::npos) run_steps(epoch_step, "input");
}

// All that is read of it is used, and saved again.
void epoched_set(std::string_view bytes) {
  if (bytes.find("\x89HDF") != std::string_view::npos) return;
  const std::filesystem::path steps = saved("steps.toml", R"(step = [
    {do = 'detect', test = 'sample-to-sample'}, {do = 'sync-artifacts'},
    {do = 'save', what = 'artifact-summary', file = 's.txt'}, {do = 'save', file = 's.set'},
    {do = 'remove-components', components = 1, ticked = true}, {do = 'interpolate', channels = 1}])");
  process_files({.paths = {saved("input", bytes)}, .pipeline = steps},
                {.report_path = "r.csv", .view_path = "q.html"}, "fuzzed", one_thread);
}

void pipeline(std::string_view text) {
  if (!may_lead_elsewhere(text)) run_steps(text);
}

// The input is the file that a step names.
void step_file(std::string_view text, std::string_view step) {
  saved("input", text);
  run_steps(fmt::format("[[step]]\n{} = 'input'{}", step, epoch_step));
}

void descriptors(std::string_view text) { step_file(text, "do = 'bins'\nfile"); }
void code_equations(std::string_view text) { step_file(text, "do = 'event-list'\nequations"); }
void event_list(std::string_view text) { step_file(text, "do = 'event-list'\nimport"); }

void people(std::string_view text) {
  saved("input", text);
  run_steps(
      fmt::format("people = 'input'\n[[step]]\ndo = 'filter'\nlowpass = 20{}events = [1, "
                  "2]\n[[step]]\ndo = 'detect'\nname = 'blinks'\ntest = 'threshold'",
                  epoch_step));
}

// The first line is the file's ending.
void locations(std::string_view bytes) {
  const std::string_view ending = bytes.substr(0, bytes.find('\n'));
  std::vector<std::string> warnings;
  const std::vector<engine::LabelledPosition> table =
      io::parse_locations(io::decode_text(bytes.substr(ending.size()), warnings), ending);
  for (const engine::LabelledPosition& row : table) {
    if (!engine::is_place(row.position)) std::abort();
  }
  std::vector<Channel> channels{{"Cz"}, {table.front().label}};
  engine::locate(channels, table, warnings);
}

void list(std::string_view text) { find_erpsets({.paths = {}, .lists = {saved("input", text)}}); }

void command_file(std::string_view text) {
  if (may_lead_elsewhere(text)) return;
  static detail::merp::Measurer measurer({}, std::nullopt);
  cli::Printer printer(false);
  std::istringstream lines(detail::merp::read_command_file(saved("input", text)));
  cli::run_command_file(lines, "input", measurer, printer);
}

const Erpset& small_erpset() {
  static const Erpset erpset = read_erpset("a.erp");
  return erpset;
}

void equations(std::string_view text) {
  Transform steps;
  const bool is_about_bins = text.find("ch") > text.find('=');
  (is_about_bins ? steps.bin_equations : steps.channel_equations).path = saved("input", text);
  transform(small_erpset(), steps, one_thread);
}

void plan(std::string_view text) {
  if (!may_lead_elsewhere(text))
    measure(small_erpset(), read_plan(saved("input", text)), one_thread);
}

void table(std::string_view text) {
  Jackknife correlation;
  correlation.covariate = saved("input", text);
  jackknife_files({{"a.erp", "b.erp", "c.erp"}}, {{{{.window = {0, 50}}}}}, correlation, nowhere,
                  one_thread);
}

// The first line is a contrast, and the second has factors.
void designs(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  Jackknife design;
  design.comparison.contrast = lines.front();
  design.factor_channels = lines.size() > 1 ? lines[1] : "";
  jackknife_files({{"a.erp", "b.erp", "c.erp"}}, {{{{.window = {0, 50}}}}}, design, nowhere,
                  one_thread);
}

void neighbors(std::string_view text) {
  run("pointwise",
      {{"bins", "1"},
       {"window", "0:50"},
       {"correction", "tfce"},
       {"neighbors", saved("input", text)}},
      {{"a.erp", "b.erp", "c.erp"}}, one_thread);
}

void significance(std::string_view text) {
  std::vector<std::string> warnings;
  io::parse_test_table(io::decode_text(text, warnings), "");
}

void windows(std::string_view text) {
  const Measure own{.window_table = saved("input", text)};
  measure(small_erpset(), {{{own}}}, one_thread);
}

// Scoring a great many cells would only be slow.
void choices(std::string_view text) {
  const Caller caller(one_thread);
  engine::TypedMultiverse typed = io::read_multiverse_file(saved("input", text), caller);
  double cells = 1;
  for (const engine::ChoiceList& choice : typed.choices)
    cells *= static_cast<double>(choice.levels.size());
  if (cells <= 100) engine::expand(std::move(typed));
}

void results(std::string_view text) {
  const bool has_trials = text.find("trials") != std::string_view::npos;
  std::vector<Setting> settings{{"table", saved("input", text)}};
  if (!has_trials && text.size() % 2 == 0) settings.push_back({"show", "windows"});
  run(has_trials ? "plot reliability" : "plot multiverse", settings, {}, one_thread);
}

// Running it could write anywhere, so its settings are only read.
void run_file(std::string_view text) {
  const auto check = [](const Command& command, const Setting& setting) {
    command::apply_setting(command::declaration_of(command.name)->all_options(), setting);
  };
  io::read_run_file(saved("input", text), {}, {command_named, check}, Caller(one_thread));
}

auto chosen_parser() {
  const std::map<std::string_view, void (*)(std::string_view)> parsers{
      {"mat", data_file},
      {"erpss", data_file},
      {"fif", data_file},
      {"brainvision", brainvision},
      {"text", data_file},
      {"lists", list},
      {"commands", command_file},
      {"equations", equations},
      {"plans", plan},
      {"runs", run_file},
      {"tables", table},
      {"designs", designs},
      {"neighbors", neighbors},
      {"windows", windows},
      {"choices", choices},
      {"results", results},
      {"significance", significance},
      {"edf", recording_file},
      {"raw_fif", recording_file},
      {"raw_set", raw_set},
      {"epoched_set", epoched_set},
      {"raw_brainvision", raw_brainvision},
      {"bids", bids},
      {"pipelines", pipeline},
      {"descriptors", descriptors},
      {"code_equations", code_equations},
      {"event_lists", event_list},
      {"people", people},
      {"locations", locations}};
  const char* name = std::getenv("ERPMETER_PARSER");
  return parsers.at(name == nullptr ? "" : name);
}

}  // namespace
}  // namespace erpmeter

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto parse = erpmeter::chosen_parser();
  try {
    parse({reinterpret_cast<const char*>(data), size});
  } catch (const erpmeter::Error&) {
    // A refusal is a right answer.
  }
  return 0;
}
