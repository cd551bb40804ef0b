#include "erpmeter/convert.hpp"

#include "base/names.hpp"
#include "commands/job/history.hpp"
#include "commands/job/saving.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/conform.hpp"
#include "engine/data/selected.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/erplab/text_writer.hpp"
#include "io/files/file_set.hpp"
#include "io/tables/formats.hpp"

namespace erpmeter {
namespace {

Erpset as_read(Erpset erpset, Warnings& warnings) {
  engine::validate(erpset);
  warnings.about_file = std::exchange(erpset.warnings, {});
  return erpset;
}

Erpset joined(command::FileStream& stream, const engine::Executor& executor) {
  Erpset first;
  std::optional<Erpset> all;
  const auto read = [&](Erpset erpset, Warnings& warnings) {
    erpset = as_read(std::move(erpset), warnings);
    engine::conform_channels(erpset, first, false, warnings.about_file);
    return erpset;
  };
  stream.run(
      executor,
      [&](const Erpset& erpset, Warnings& warnings) { return read(first = erpset, warnings); },
      read,
      [&](Erpset erpset) {
        if (!all) return static_cast<void>(all = std::move(erpset));
        all->bins.insert(all->bins.end(), erpset.bins.begin(), erpset.bins.end());
        all->samples.insert(all->samples.end(), erpset.samples.begin(), erpset.samples.end());
        all->standard_errors.clear();
        all->data_quality.clear();
        all->percent_rejected.reset();
      });
  return std::move(*all);
}

}  // namespace

TextLayout parse_text_layout(std::string_view name) {
  return Names<TextLayout, 2>{"layout", {"columns", "rows"}}.parse(name);
}

Summary convert_files(const Inputs& inputs, const Conversion& conversion,
                      const std::filesystem::path& path, const Execution& execution) {
  const std::string extension = lower_ascii(path.extension().string());
  const bool is_text = extension == ".txt" || extension == ".dat" || extension == ".tsv";
  if (!is_text && conversion != Conversion())
    refuse_usage(
        "bins, layout, times, labels and precision are for text; name a .txt file with -o");
  io::check_precision(conversion.precision);
  const engine::Executor executor(execution);
  command::FileStream stream(inputs, execution, io::Detail::everything);
  if (command::names_folder(path)) {
    return command::save_each(
        stream, inputs, path, executor,
        [](const Erpset& original, const Inputs& own, const std::filesystem::path& output,
           Warnings& warnings) {
          Erpset erpset = as_read(original, warnings);
          erpset.history.push_back(command::history_line("convert", own, {}, output));
          return erpset;
        });
  }
  if (!is_text) command::check_erpset_path(path);
  { const io::OutputFile fails_early(path); }

  Erpset erpset = joined(stream, executor);
  const std::string place = erpset.path.string();
  Warnings warnings;
  io::FileSet files;
  std::vector<std::filesystem::path> outputs;
  at_place(place, [&] {
    if (is_text) {
      const std::vector<engine::Choice> bins =
          engine::Chooser("bin", engine::labels_of(erpset.bins))
              .choose(conversion.bins, warnings.about_file);
      for (std::size_t i = 0; i < erpset.bins.size(); ++i) {
        Bin& bin = erpset.bins[i];
        bin.accepted_trials = 0;  // text has no counts to warn about
        if (trim(bin.label).empty()) bin.label = fmt::format("bin{}", i + 1);
      }
      erpset = io::for_erplab(std::move(erpset), warnings.about_file);
      for (const engine::Choice bin : bins) {
        files.add(outputs.emplace_back(io::text_path(path, erpset.bins[bin.index])),
                  io::encode_text(erpset, bin.index, conversion));
      }
      return;
    }
    erpset.name = path.stem().string();
    erpset.history.push_back(command::history_line("convert", inputs, {}, path));
    files.add(outputs.emplace_back(path),
              io::encode_erpset(io::for_erplab(erpset, warnings.about_file), path));
  });
  stream.check_outputs(outputs, {}, ", or pass --overwrite");
  stream.caller().warn(place, warnings);
  files.commit();
  return stream.summary();
}

}  // namespace erpmeter
