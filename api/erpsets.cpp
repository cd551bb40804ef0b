// Finding, reading and writing files.
#include <algorithm>

#include "engine/run/reporter.hpp"
#include "engine/scoring/selected.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/study.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/files/output_file.hpp"
#include "io/readers.hpp"
#include "io/typed/list_file.hpp"
#include "io/typed/plan_file.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> files;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code broken_link;
    if (!entry->is_directory(broken_link) && io::is_study_file(entry->path()))
      files.push_back(entry->path());
  }
  if (error)
    refuse_data("{}: cannot be read ({}); check the path", folder.string(), error.message());
  if (files.empty()) {
    refuse_data(
        "{}: this folder holds no ERPset; give the folder with the .erp files (subfolders are not "
        "searched)",
        folder.string());
  }
  std::ranges::sort(files, [](const fs::path& a, const fs::path& b) {
    return natural_less(a.native(), b.native());
  });
  return files;
}

}  // namespace

Erpset read_erpset(const fs::path& path) {
  return at_place(path.string(), [&] { return io::read_input(path, io::Detail::everything); });
}

void write_erpset(const Erpset& erpset, const fs::path& path) {
  io::write_file(path, at_place(path.string(), [&] {
                   engine::validate(erpset);
                   return io::encode_erpset(erpset, path);
                 }));
}

Plan read_plan(const fs::path& path, const std::vector<Setting>& overrides,
               const Execution& execution) {
  return io::read_plan_file(path, overrides, engine::Reporter(execution));
}

std::vector<fs::path> find_erpsets(const Inputs& inputs, const Execution& execution) {
  std::vector<fs::path> named = inputs.paths;
  for (const fs::path& list : inputs.lists) {
    std::ranges::copy(
        at_place(list.string(),
                 [&] { return io::read_list_file(list, engine::Reporter(execution)); }),
        std::back_inserter(named));
  }
  if (named.empty())
    refuse_usage("no ERPset is given; name files or a folder, or a list after --list");

  std::vector<fs::path> files;
  for (const fs::path& path : named) {
    std::error_code error;
    std::ranges::copy(fs::is_directory(path, error) ? files_in(path) : std::vector{path},
                      std::back_inserter(files));
  }
  return files;
}

}  // namespace erpmeter
