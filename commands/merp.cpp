// From a line of a command file to its records. Waveforms that share a time axis are one batch.
#include "erpmeter/detail/merp.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "commands/job/wildcards.hpp"
#include "commands/merp_plots.hpp"
#include "engine/merp/conditioning.hpp"
#include "engine/merp/functions.hpp"
#include "engine/scoring/counts.hpp"
#include "engine/scoring/scorer.hpp"
#include "io/erpss/average_file.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::detail::merp {

struct OpenedFile {
  std::optional<io::ErpssFile> file;
  std::string error;  // if there is none
};

namespace {

OpenedFile open_file(const std::string& name) {
  try {
    return {io::ErpssFile::parse(os::File::open_for_reading(path_of(name)).read_to_end()),
            "bad header in " + name};
  } catch (const DataError&) {
    return {std::nullopt, "can't open " + name};
  }
}

// Gives the record its heading, or else its hard error.
std::optional<io::ErpssHeader> locate(const OpenedFile& opened, int bin, OutputRecord& record) {
  const auto fail = [&](std::string error) {
    record.hard_error = std::move(error);
    return std::nullopt;
  };
  if (!opened.file) return fail(opened.error);
  const io::ErpssFile& file = *opened.file;
  if (static_cast<std::size_t>(record.channel) >= file.channels())
    return fail(fmt::format("channel {} out of range", record.channel));
  if (static_cast<std::size_t>(bin) >= file.bins())
    return fail(fmt::format("bin {} out of range", bin));
  io::ErpssHeader header = file.header(bin);
  if (!header.is_usable()) return fail(opened.error);
  record.heading = {file.label(bin, record.channel),
                    file.label(bin, record.channel, true),
                    header.trials,
                    {header.subject, header.bin, header.condition, header.experiment}};
  return header;
}

struct Batch {
  TimeAxis axis;
  std::vector<OutputRecord*> records;
  std::vector<int> counts_per_10_uv;
  Buffer<double> counts;
};

}  // namespace

struct Measurer::State {
  Conditioning conditioning;
  std::optional<command::MerpPlots> plots;
  std::map<std::string, OpenedFile> files;
  engine::Executor executor{Execution()};

  const OpenedFile& opened(const std::string& name) {
    const auto [entry, is_new] = files.try_emplace(name);
    // A script that feeds merp line by line may make the file later.
    if (is_new || !entry->second.file) entry->second = open_file(name);
    return entry->second;
  }

  void run(const engine::MerpCall& call, Batch& batch) {
    const std::size_t samples = batch.axis.times_ms.size();
    const auto waveform = [&](std::size_t i) {
      return std::span(batch.counts).subspan(i * samples, samples);
    };
    const std::string error = call.hard_error(batch.axis);
    for (OutputRecord* record : batch.records) record->hard_error = error;
    if (!error.empty()) return;

    std::vector<RequestScores> scores(call.measures().size());
    if (!scores.empty()) {
      const engine::Conditioner conditioner(conditioning, samples, batch.axis.rate_hz);
      for (std::size_t i = 0; i < batch.records.size(); ++i) conditioner.apply(waveform(i));
      engine::CompiledPlan plan = engine::compile(call.measures(), batch.axis);
      plan.has_counts = true;
      engine::fill_in_scores(
          executor, plan,
          {.doubles = batch.counts.data(), .count = batch.records.size(), .stride = samples}, {},
          scores);
      engine::scores_to_microvolts(scores, call.measures(), batch.counts_per_10_uv);
    }
    if (plots) engine::to_microvolts(batch.counts, batch.counts_per_10_uv);
    for (std::size_t i = 0; i < batch.records.size(); ++i) {
      call.fill_in(*batch.records[i], scores, i);
      if (plots && !scores.empty())
        plots->add(*batch.records[i], batch.axis, waveform(i), scores[0], i);
    }
  }
};

Measurer::Measurer(Conditioning conditioning, std::optional<Plotting> plotting)
    : state_(std::make_unique<State>()) {
  state_->conditioning = conditioning;
  if (plotting) state_->plots.emplace(*plotting);
}

Measurer::~Measurer() = default;

std::vector<OutputRecord> Measurer::measure(const Line& line) {
  std::vector<OutputRecord> records;
  records.reserve(line.channels.size() * line.files.size());
  std::map<std::tuple<std::size_t, int, int>, Batch> batches;
  for (const int channel : line.channels) {
    for (const std::string& name : line.files) {
      OutputRecord& record = records.emplace_back(OutputRecord{channel, name});
      const OpenedFile& opened = state_->opened(name);
      const std::optional<io::ErpssHeader> header = locate(opened, line.bin, record);
      if (!header) continue;
      const std::size_t samples = opened.file->samples();
      Batch& batch = batches[{samples, header->tick_10_us, header->prestimulus_ms}];
      if (batch.records.empty()) batch.axis = opened.file->axis(*header);
      batch.records.push_back(&record);
      batch.counts_per_10_uv.push_back(header->counts_per_10_uv);
      batch.counts.resize(batch.counts.size() + samples);
      opened.file->copy_counts(line.bin, channel, std::span(batch.counts).last(samples));
    }
  }
  const engine::MerpCall call(line);
  if (state_->plots && !call.measures().empty())
    state_->plots->begin_line(line, call.measures().front());
  for (auto& batch : batches) state_->run(call, batch.second);
  return records;
}

bool Measurer::write_page(const std::filesystem::path& path, const std::string& command) const {
  return state_->plots && state_->plots->write(path, command);
}

std::vector<std::string> files_named(const std::string& word) {
  const Execution silent;
  std::vector<std::string> names;
  if (word.find_first_of("*?") != std::string::npos)
    std::ranges::transform(command::expand_wildcards(path_of(word), Caller(silent)),
                           std::back_inserter(names), utf8);
  return names.empty() ? std::vector{word} : names;
}

// Scripts take any text on standard error for a failure, so a guessed encoding gets no warning.
std::string read_command_file(const std::filesystem::path& path) {
  const Execution silent;
  return at_place(utf8(path), [&] { return io::read_text_file(path, Caller(silent)); });
}

}  // namespace erpmeter::detail::merp
