#include "api/file_stream.hpp"
#include "api/history.hpp"
#include "engine/request/settings.hpp"
#include "engine/scoring/selected.hpp"
#include "engine/transform/transformer.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/files/file_set.hpp"
#include "io/typed/equation_file.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

Erpset transformed(const engine::Transformer& transformer, const Erpset& original,
                   engine::Warnings& warnings) {
  engine::validate(original);
  warnings.about_file = original.warnings;
  engine::Transformed work;
  Erpset erpset = transformer.apply(original, work, warnings);
  if (erpset.carried) {
    auto carried = std::make_shared<CarriedFields>(*erpset.carried);
    const bool has_locations =
        work.keeps_locations && carried->channel_locations.size() == original.channels.size();
    carried->channel_locations.resize(has_locations ? erpset.channels.size() : 0);
    erpset.carried = std::move(carried);
  }
  return erpset;
}

// The files may be lost or changed, so their lines are kept too.
std::vector<std::string> history_of(const Inputs& inputs, const Transform& transform,
                                    const fs::path& path) {
  std::vector<std::string> lines(1);
  Transform by_name = transform;
  for (EquationList* list : {&by_name.channel_equations, &by_name.bin_equations}) {
    for (const std::string_view line : split(list->text, '\n')) {
      if (!line.empty()) lines.push_back("%   " + one_line(line));
    }
    list->text.clear();
  }
  lines.front() = api::history_line("transform", inputs, engine::settings_of(by_name), path);
  return lines;
}

bool names_folder(const fs::path& path) {
  std::error_code error;
  return !path.empty() && (!path.has_filename() || fs::is_directory(path, error));
}

}  // namespace

Erpset transform(const Erpset& erpset, const Transform& steps, const Execution& execution) {
  const engine::Executor executor(execution);
  engine::Reporter reporter(execution);
  const engine::Transformer transformer(executor, io::with_equations(steps, reporter));
  const std::string place = erpset.path.empty() ? erpset.name : erpset.path.string();
  engine::Warnings warnings;
  Erpset result = at_place(place, [&] { return transformed(transformer, erpset, warnings); });
  reporter.warn(place, warnings);
  return result;
}

Summary transform_files(const Inputs& inputs, const Transform& steps, const fs::path& path,
                        const Execution& execution) {
  if (steps == Transform())
    refuse_usage("there is nothing to do; add equations or a filter, such as --lowpass 30");
  const bool is_folder = names_folder(path);
  if (!is_folder) api::check_erpset_path(path);
  const engine::Executor executor(execution);
  const Transform loaded = io::with_equations(steps, engine::Reporter(execution));
  const engine::Transformer transformer(executor, loaded);
  api::FileStream stream(inputs, execution, io::Detail::everything);
  if (!is_folder && stream.files().size() > 1)
    refuse_usage("{} ERPsets cannot be saved as one file; give a folder, as in -o filtered/",
                 stream.files().size());

  const auto output_of = [&](const fs::path& input) {
    return is_folder ? path / input.filename().replace_extension(".erp") : path;
  };
  std::vector<fs::path> outputs;
  std::ranges::transform(stream.files(), std::back_inserter(outputs), output_of);
  stream.check_outputs(outputs, {loaded.channel_equations.path, loaded.bin_equations.path},
                       ", or pass --overwrite");
  std::error_code error;
  if (is_folder) fs::create_directories(path, error);
  { const io::OutputFile fails_early(outputs.front()); }

  // Nothing is saved before all have succeeded: with --overwrite, a run that stopped halfway could
  // not safely be repeated.
  io::FileSet files;
  const auto make = [&](const Erpset& original, engine::Warnings& warnings) {
    Erpset erpset = transformed(transformer, original, warnings);
    const fs::path output = output_of(original.path);
    if (!is_folder) erpset.name = output.stem().string();
    Inputs own = inputs;
    own.paths = {original.path};
    own.lists.clear();
    std::ranges::copy(history_of(own, loaded, output), std::back_inserter(erpset.history));
    return std::pair(output, io::encode_erpset(erpset, output));
  };
  stream.run(executor, make, make, [&](const std::pair<fs::path, std::string>& file) {
    files.add(file.first, file.second);
  });
  files.commit();
  return {stream.files().size() - stream.skipped().size(), {}, stream.skipped()};
}

}  // namespace erpmeter
