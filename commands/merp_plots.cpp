#include "commands/merp_plots.hpp"

#include <algorithm>

#include "engine/request/measure_catalog.hpp"
#include "io/text/plan_file.hpp"
#include "report/page/page.hpp"

namespace erpmeter::command {

void MerpPlots::begin_line(const detail::merp::Line& line, const Measure& measure) {
  std::vector<int> numbers = line.channels;
  for (int& number : numbers) number = std::min(number, INT_MAX - 1) + 1;
  bin_ = line.bin;
  next_request_ = {
      measure,
      {std::to_string(line.bin + std::int64_t{1}), fmt::format("{}", fmt::join(numbers, ","))}};
  next_request_->measure.label = fmt::format("{} {} {}", line.function, line.low_ms, line.high_ms);
}

void MerpPlots::add(const detail::merp::OutputRecord& record, const TimeAxis& axis,
                    std::span<const double> waveform_uv, const RequestScores& scores,
                    std::size_t index) {
  if (plotting_.only_errors && record.soft_errors.empty()) return;
  if (next_request_) plan_.requests.push_back(*std::exchange(next_request_, std::nullopt));
  auto file = std::ranges::find_if(files_, [&](const PlottedFile& other) {
    return other.name == record.file && other.axis == axis;
  });
  if (file == files_.end()) file = files_.insert(file, {record.file, axis, {}});
  file->lines.resize(plan_.requests.size());
  Plotted& plotted = file->lines.back();

  // Bin number 0 leaves the naming to the label, which counts as merp does.
  RequestScores& own = plotted.scores;
  own.bins = {{0, fmt::format("Bin {}: {}", bin_, trim(record.heading->descriptions[1])),
               1.0 * record.heading->trials}};
  own.channels.push_back({record.channel, record.heading->label,
                          engine::unit_of(plan_.requests.back().measure.kind, "µV", "ms"), "µV"});
  own.statuses.push_back(scores.statuses[index]);
  for (const auto table : engine::numbers_of_scores) (own.*table).push_back((scores.*table)[index]);
  plotted.waveforms.insert(plotted.waveforms.end(), waveform_uv.begin(), waveform_uv.end());
}

bool MerpPlots::write(const std::filesystem::path& path, const std::string& command) const {
  if (files_.empty()) return false;
  io::OutputSet outputs;
  report::ViewerPage page(outputs, path, plan_);
  page.omit_overview();
  for (PlottedFile file : files_) {
    file.lines.resize(plan_.requests.size());
    engine::Measurement measurement{{}, file.axis, {}};
    for (Plotted& plotted : file.lines) {
      engine::Tensor tensor({1, plotted.scores.bins.size(), plotted.scores.channels.size(),
                             file.axis.times_ms.size()});
      std::ranges::copy(plotted.waveforms, tensor.at(0));
      measurement.waveforms.push_back({{measurement.scores.requests.size()}, std::move(tensor)});
      measurement.scores.requests.push_back(std::move(plotted.scores));
    }
    page.add({file.name, file.name}, measurement);
  }
  page.write({.analysis = "merp",
              .inputs = counted(files_.size(), "file"),
              .methods = fmt::format("ERPs were measured with the merp program of erpmeter {}, "
                                     "which follows the rules of ERPSS's merp.",
                                     version()),
              .command = command,
              .plan = io::plan_text(plan_),
              .scale_uv = plotting_.scale_uv});
  outputs.commit();
  return true;
}

}  // namespace erpmeter::command
