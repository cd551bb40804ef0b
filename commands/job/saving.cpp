#include "commands/job/saving.hpp"

#include <algorithm>

#include "base/folded.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"

namespace erpmeter::command {

namespace fs = std::filesystem;

void check_erpset_path(const fs::path& path) {
  const std::string extension = folded(utf8(path.extension()));
  if (extension != ".erp" && extension != ".mat")
    refuse_usage("the result is an ERPset; name a file such as result.erp with -o, not \"{}\"",
                 utf8(path));
}

bool names_folder(const fs::path& path, const Caller& caller) {
  std::error_code error;
  return !path.empty() && (!path.has_filename() || fs::is_directory(caller.locate(path), error));
}

std::string as_typed_words(std::string_view command, const std::vector<Setting>& settings) {
  const Command& declared = command_named(command);
  std::string words;
  for (const Setting& setting : settings) {
    const OptionHelp& option = declared.option(setting.name);
    if (!option.is_positional) words += " --" + setting.name;
    if (option.kind != OptionKind::flag) words += " " + detail::for_shell(setting.value);
  }
  return words;
}

std::string history_line(std::string_view command, const Inputs& inputs,
                         const std::vector<Setting>& settings, const fs::path& output,
                         const fs::path* only) {
  Inputs named{only != nullptr ? std::vector{*only} : inputs.paths,
               only != nullptr ? std::vector<fs::path>() : inputs.lists,
               inputs.keep_going,
               inputs.epochs,
               false,
               inputs.assumptions};
  named.pipeline = inputs.pipeline;
  named.recursive = inputs.recursive && only == nullptr;
  std::vector<Setting> all = settings_of({input_group(named), epoch_group(named.epochs)});
  const Command& declared = command_named(command);
  // The seed is spelled out wherever it can matter, and the rest where it is not the default.
  std::erase_if(all, [&](const Setting& setting) {
    return setting.name == "seed" ? inputs.epochs.epochs.empty() : is_default(declared, setting);
  });
  // ERPsets keep their bytes from release to release, so these keep their order.
  constexpr auto order =
      std::to_array<std::string_view>({"files", "list", "criterion", "input-unit", "input-rate",
                                       "input-start", "events", "epochs", "seed", "keep-boundary"});
  std::ranges::stable_sort(
      all, {}, [&](const Setting& setting) { return std::ranges::find(order, setting.name); });
  all.insert(all.end(), settings.begin(), settings.end());
  return one_line(fmt::format("% erpmeter {}: erpmeter {}{} -o {}", version(), command,
                              as_typed_words(command, all), detail::for_shell(utf8(output))));
}

std::string encoded(Erpset erpset, const fs::path& path, Warnings& warnings) {
  return io::encode_erpset(io::for_erplab(std::move(erpset), warnings.about_file), path);
}

Summary save_each(Job& job, const fs::path& path, const ErpsetMaker& make) {
  FileStream& stream =
      job.find_inputs({.detail = io::Detail::everything, .offers_overwrite = true});
  const Roster& roster = stream.roster();
  const bool is_folder = names_folder(path, job.caller());
  if (!is_folder && roster.size() > 1)
    refuse_usage("{} ERPsets cannot be saved as one file; give a folder, as in -o results/",
                 roster.size());
  if (!is_folder) check_erpset_path(path);
  const auto output_of = [&](const fs::path& input) {
    return is_folder ? path / io::unzipped_name(input).replace_extension(".erp") : path;
  };
  std::vector<fs::path> outputs;
  for (std::size_t i = 0; i < roster.size(); ++i)
    outputs.push_back(output_of(path_of(roster.name(i))));
  if (is_folder) job.outputs().make_folder(path);
  job.outputs().expect(outputs);

  struct Saved {
    fs::path path;
    std::string origin;
    std::string bytes;
  };
  const auto encode = [&](Erpset original, Warnings& warnings) {
    engine::validate(original);
    const fs::path output = output_of(original.path);
    Erpset erpset = make(std::move(original), output, warnings);
    if (!is_folder) erpset.name = utf8(output.stem());
    std::string origin = origin_of(erpset.history);
    return Saved{output, std::move(origin), encoded(std::move(erpset), output, warnings)};
  };
  stream.for_each<Erpset>(encode, [&](const Saved& file) {
    job.outputs().add(file.path, file.bytes);
    job.backups().note_origin(file.path, file.origin);
  });
  return job.finish();
}

}  // namespace erpmeter::command
