#include "commands/job/inputs.hpp"

#include <algorithm>
#include <map>

#include "base/caller.hpp"
#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "io/readers.hpp"
#include "io/text/list_file.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_in(const fs::path& folder, Wanted wanted, const Caller& caller) {
  std::error_code error;
  std::map<io::Role, std::vector<fs::path>> by_role;
  for (fs::directory_iterator entry(caller.locate(folder), error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code broken_link;
    if (!entry->is_directory(broken_link))
      by_role[io::role_of(entry->path())].push_back(folder / entry->path().filename());
  }
  if (error) refuse_data("{}: cannot be read ({}); check the path", utf8(folder), error.message());
  using enum io::Role;
  std::vector<fs::path> files;
  for (const io::Role role : wanted == Wanted::epochs
                                 ? std::vector{epochs, average_or_epochs}
                                 : std::vector{erpset, average, average_or_epochs, epochs}) {
    if (files.empty()) files = std::move(by_role[role]);
  }
  if (files.empty()) {
    const bool wants_epochs = wanted == Wanted::epochs;
    refuse_data(
        "{}: this folder holds no {}; give the folder with the {} files (subfolders are not "
        "searched)",
        utf8(folder), wants_epochs ? "epoched dataset" : "ERPset", wants_epochs ? ".set" : ".erp");
  }
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(), utf8);
  std::ranges::sort(names, natural_less);
  std::ranges::transform(names, files.begin(), path_of);
  // Such as an ERPSS average and its calibrated copy, which would count one person twice.
  const auto twin = std::ranges::adjacent_find(files, {}, &fs::path::stem);
  if (twin != files.end() && io::role_of(*twin) == average)
    refuse_data("{} and {} may be one person's; name the files instead of their folder",
                utf8(twin[0]), utf8(twin[1]));
  return files;
}

}  // namespace

std::vector<fs::path> find_inputs(const Inputs& inputs, Wanted wanted, const Caller& caller) {
  std::vector<fs::path> named = inputs.paths;
  for (const fs::path& list : inputs.lists) {
    std::ranges::copy(at_place(utf8(list), [&] { return io::read_list_file(list, caller); }),
                      std::back_inserter(named));
  }
  if (named.empty() && inputs.arrays.empty())
    refuse_usage("no ERPset is given; name files or a folder, or a list after --list");

  std::vector<fs::path> files;
  for (const fs::path& path : named) {
    std::error_code error;
    std::ranges::copy(fs::is_directory(caller.locate(path), error) ? files_in(path, wanted, caller)
                                                                   : std::vector{path},
                      std::back_inserter(files));
  }
  return files;
}

}  // namespace erpmeter::command
