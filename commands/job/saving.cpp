#include "commands/job/saving.hpp"

#include "commands/job/history.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/files/file_set.hpp"

namespace erpmeter::command {

namespace fs = std::filesystem;

bool names_folder(const fs::path& path) {
  std::error_code error;
  return !path.empty() && (!path.has_filename() || fs::is_directory(path, error));
}

Summary save_each(FileStream& stream, const Inputs& inputs, const fs::path& path,
                  const engine::Executor& executor, const ErpsetMaker& make) {
  const bool is_folder = names_folder(path);
  if (!is_folder) check_erpset_path(path);
  if (!is_folder && stream.roster().size() > 1)
    refuse_usage("{} ERPsets cannot be saved as one file; give a folder, as in -o results/",
                 stream.roster().size());
  const auto output_of = [&](const fs::path& input) {
    fs::path name = io::unzipped_name(input);
    return is_folder ? path / name.replace_extension(".erp") : path;
  };
  std::vector<fs::path> outputs;
  for (std::size_t i = 0; i < stream.roster().size(); ++i)
    outputs.push_back(output_of(stream.roster().name(i)));
  stream.check_outputs(outputs, {}, ", or pass --overwrite");
  std::error_code error;
  if (is_folder) fs::create_directories(path, error);
  { const io::OutputFile fails_early(outputs.front()); }

  const auto encode = [&](const Erpset& original, Warnings& warnings) {
    const fs::path output = output_of(original.path);
    Inputs own = inputs;
    own.paths = {original.path};
    own.lists.clear();
    Erpset erpset = make(original, own, output, warnings);
    if (!is_folder) erpset.name = output.stem().string();
    return std::pair(
        output, io::encode_erpset(io::for_erplab(std::move(erpset), warnings.about_file), output));
  };
  io::FileSet files;
  stream.run(executor, encode, encode, [&](const std::pair<fs::path, std::string>& file) {
    files.add(file.first, file.second);
  });
  files.commit();
  return stream.summary();
}

}  // namespace erpmeter::command
