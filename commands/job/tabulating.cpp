#include "commands/job/tabulating.hpp"

#include "base/encoding.hpp"
#include "io/tables/formats.hpp"

namespace erpmeter::command {

Group TabulatingCommand::output_group(Options more, Text formats) {
  Option path = output_option("Where to write; the format follows the extension", output_.path);
  path.read = [this](Text, Text name) { output_.path = path_of(name == "-" ? "" : name); };
  return with(
      {"Output",
       Purpose::output,
       {path, choice("format", "NAME", formats, output_.format, io::format_names),
        number("precision", "N", "Decimals (default: 3 in ERPLAB's tables, else all)",
               output_.precision),
        flag("append", "Add rows to an existing table that has the same columns", output_.append)}},
      std::move(more));
}

Group TabulatingCommand::reporting_group(Text page, Options more) {
  return with({"Checking and reporting",
               Purpose::output,
               {output_file("view", "FILE", page, output_.record.view_path),
                flag("methods", "Print a methods paragraph for a paper", prints_methods_)}},
              std::move(more));
}

void TabulatingCommand::run(Job& job) {
  Terminal* terminal = invocation_->terminal;
  output_.record.command = repeating_line_;
  if (terminal == nullptr) output_.arrays = &report_.scores;
  if (terminal == nullptr && output_.path.empty()) output_.format = Format::memory;
  job.before_replacing([&] {
    if (!prints_methods_) return;
    // A table on standard output has to stay a table.
    const bool prints_table = terminal != nullptr && output_.path.empty();
    prints_table ? terminal->tell(job.summary().methods) : print(job.summary().methods + "\n");
  });
  tabulate(job);
  constexpr std::size_t most_told = 10;
  const Texts& localized = job.localizer_sentences();
  for (std::size_t i = 0; i < std::min(localized.size(), most_told); ++i) tell(localized[i]);
  if (!output_.record.view_path.empty())
    remark("To see the waveforms, open " + utf8(output_.record.view_path));
}

void TabulatingCommand::present(report::Findings findings) {
  Texts& lines = findings.headlines;
  const std::size_t shown = std::min(lines.size(), report::most_headlines);
  const std::size_t untold = findings.untold + lines.size() - shown;
  lines.resize(shown);
  if (untold > 0) lines.push_back(fmt::format("... and {} more in the table", untold));
  if (!lines.empty() && output_.path.empty()) remark("");
  // With the table in a file, they are all that a log would show of the results.
  const bool prints_table = invocation_->terminal != nullptr && output_.path.empty();
  for (const std::string& line : lines) prints_table ? remark(line) : tell(line);
  if (invocation_->terminal == nullptr) report_.results = for_caller(std::move(findings.results));
}

Results TabulatingCommand::for_caller(Results results) {
  for (std::string& sentence : results.sentences) sentence = valid_utf8(sentence);
  for (Column& column : results.columns)
    std::ranges::transform(column.texts, column.texts.begin(), valid_utf8);
  return results;
}

}  // namespace erpmeter::command
