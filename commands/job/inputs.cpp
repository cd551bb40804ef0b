#include "commands/job/inputs.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/caller.hpp"
#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/failure.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"
#include "commands/job/wildcards.hpp"
#include "io/brainvision/header.hpp"
#include "io/eeglab/dataset.hpp"
#include "io/readers.hpp"
#include "io/recordings/readers.hpp"
#include "io/text/list_file.hpp"

namespace erpmeter::command {
namespace {

namespace fs = std::filesystem;

using FilesByRole = std::map<io::Role, std::vector<fs::path>>;

bool is_for_pipeline(Wanted wanted) {
  return wanted != Wanted::erpsets && wanted != Wanted::epochs;
}

// Calls add(path) for each file, and looks into the subfolders that enters(name) allows. Links may
// lead to a folder that has been `seen`.
template <class Enters, class Add>
void walk(const fs::path& folder, Enters enters, Add add, const Caller& caller,
          std::set<fs::path>& seen) {
  os::require_in_reach(caller.locate(folder));
  // Some of Windows' virtual drives know no true places.
  if (!seen.insert(os::true_place_of(caller.locate(folder)).value_or(folder)).second) return;
  std::error_code error;
  for (fs::directory_iterator entry(caller.locate(folder), error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path path = folder / entry->path().filename();
    std::error_code broken_link;
    if (!entry->is_directory(broken_link)) {
      add(path);
    } else if (const std::string name = utf8(path.filename());
               !name.starts_with('.') && enters(name)) {
      walk(path, enters, add, caller, seen);
    }
  }
  if (error)
    refuse_data("{}: cannot be read ({}); check the path", utf8(folder), os::reason_of(error));
}

void warn_of_passing_over(const std::vector<fs::path>& files, std::string_view reason,
                          const Caller& caller) {
  if (files.empty()) return;
  caller.warn(fmt::format("passed over {}{}: {}", utf8(std::ranges::min(files)),
                          files.size() > 1 ? " and " + counted(files.size() - 1, "other file") : "",
                          reason));
}

// 7 for "sub-07_run-2.set".
std::string first_number_in(const fs::path& path) {
  const std::string name = utf8(path.stem());
  const std::size_t start = std::min(name.find_first_of("123456789"), name.size());
  return name.substr(start, name.find_first_not_of("0123456789", start) - start);
}

// A person's earlier stages often lie beside the files that are used. Others may be further people.
void warn_of_other_kinds(std::span<const std::vector<fs::path>> kinds, bool is_recursive,
                         const Caller& caller) {
  std::set<std::string> numbers{""};
  std::ranges::transform(kinds.front(), std::inserter(numbers, numbers.end()), first_number_in);
  std::vector<fs::path> others;
  for (const std::vector<fs::path>& files : kinds.subspan(1)) {
    std::ranges::copy_if(files, std::back_inserter(others), [&](const fs::path& path) {
      return is_recursive || !numbers.contains(first_number_in(path));
    });
  }
  warn_of_passing_over(others,
                       fmt::format("a folder stands for one kind of file, here that of {}",
                                   utf8(std::ranges::min(kinds.front()))),
                       caller);
}

// Those of the first kind that has a usable file, so that a stray one hides no input. Damaged files
// of that kind stay, to be reported.
std::vector<fs::path> of_first_kind(FilesByRole by_role, const Inputs& inputs, Wanted wanted,
                                    const Caller& caller) {
  using enum io::Role;
  const auto state_of = [&](const fs::path& path) {
    return io::state_of(caller.locate(path), inputs.assumptions);
  };
  std::vector<std::vector<fs::path>> kinds;
  std::vector<fs::path> recordings;
  for (const io::Role role :
       wanted == Wanted::epochs
           ? std::vector{epochs, average_or_epochs, other_epochs}
           : std::vector{erpset, average, average_or_epochs, epochs, other_epochs}) {
    std::vector<fs::path> files;
    // A BIDS tree has the recordings beside what was made from them.
    const bool may_be_recording = inputs.recursive &&
                                  (role == epochs || role == average_or_epochs) &&
                                  (kinds.empty() || state_of(kinds[0][0]) != io::State::usable);
    for (fs::path& path : by_role[role])
      (may_be_recording && state_of(path) == io::State::continuous ? recordings : files)
          .push_back(std::move(path));
    if (!files.empty()) kinds.push_back(std::move(files));
  }
  warn_of_passing_over(recordings, "continuous data need a --pipeline", caller);
  for (std::size_t i = 0; kinds.size() > 1 && i < kinds.size(); ++i) {
    if (std::ranges::find(kinds[i], io::State::usable, state_of) == kinds[i].end()) continue;
    for (const std::vector<fs::path>& strays : std::span(kinds).first(i))
      warn_of_passing_over(strays, "no averages or epochs can be read there", caller);
    warn_of_other_kinds(std::span(kinds).subspan(i), inputs.recursive, caller);
    return kinds[i];
  }
  return kinds.empty() ? std::vector<fs::path>() : kinds.front();
}

// Those of a BIDS tree are in sub-*/eeg or sub-*/ses-*/eeg.
std::vector<fs::path> named_like_recordings(const fs::path& folder, bool is_recursive,
                                            const Caller& caller) {
  const auto enters = [&](const std::string& name) {
    return is_recursive ? name != "derivatives" && name != "sourcedata"
                        : name.starts_with("sub-") || name.starts_with("ses-") || name == "eeg";
  };
  std::vector<fs::path> files;
  const auto add = [&](const fs::path& path) {
    const bool is_in_reach =
        is_recursive || path == folder / path.filename() || utf8(path.stem()).ends_with("_eeg");
    if (is_in_reach && io::has_recording_name(caller.locate(path))) files.push_back(path);
  };
  std::set<fs::path> seen;
  walk(folder, enters, add, caller, seen);
  return files;
}

// Damaged files stay, to be reported.
std::vector<fs::path> recordings_in(const fs::path& folder, const Inputs& inputs,
                                    const Caller& caller) {
  std::vector<fs::path> files;
  std::vector<fs::path> others;
  for (fs::path& path : named_like_recordings(folder, inputs.recursive, caller)) {
    const bool is_other =
        !io::is_recording(caller.locate(path)) &&
        io::state_of(caller.locate(path), inputs.assumptions) == io::State::usable;
    (is_other ? others : files).push_back(std::move(path));
  }
  if (files.empty())
    refuse_data("{}: this folder holds no continuous recording; {}", utf8(folder),
                !others.empty() ? "for epochs, leave out --pipeline or the steps that need "
                                  "continuous data; averages need none"
                : inputs.recursive
                    ? "give the one with the .set, .bdf, .edf, .vhdr or .fif files"
                    : "give the one with the .set, .bdf, .edf, .vhdr or .fif files, or pass "
                      "--recursive to search its subfolders");
  warn_of_passing_over(others, "a pipeline starts from continuous data", caller);
  sort_naturally(files);
  return files;
}

FilesByRole files_by_role(const fs::path& folder, const Inputs& inputs, const Caller& caller) {
  FilesByRole by_role;
  std::set<fs::path> seen;
  walk(
      folder, [&](const std::string& /*name*/) { return inputs.recursive; },
      [&](const fs::path& path) { by_role[io::role_of(caller.locate(path))].push_back(path); },
      caller, seen);
  return by_role;
}

std::vector<fs::path> pipeline_inputs_in(const fs::path& folder, const Inputs& inputs,
                                         Wanted wanted, const Caller& caller) {
  const auto is_continuous = [&](const fs::path& path) {
    return io::is_recording(caller.locate(path));
  };
  if (wanted == Wanted::recordings ||
      (wanted == Wanted::recordings_or_epochs &&
       std::ranges::any_of(named_like_recordings(folder, inputs.recursive, caller), is_continuous)))
    return recordings_in(folder, inputs, caller);
  FilesByRole by_role = files_by_role(folder, inputs, caller);
  std::vector<fs::path> continuous;
  for (auto& entry : by_role) {
    std::ranges::copy_if(entry.second, std::back_inserter(continuous), is_continuous);
    std::erase_if(entry.second, is_continuous);
  }
  std::vector<fs::path> files = of_first_kind(std::move(by_role), inputs, Wanted::epochs, caller);
  if (files.empty()) return recordings_in(folder, inputs, caller);
  warn_of_passing_over(continuous, "this pipeline has no epoch step", caller);
  sort_naturally(files);
  return files;
}

// A search of subfolders must not bring excluded people back unnoticed, nor be advised for that.
void check_excluded(const fs::path& folder, const std::vector<fs::path>& files,
                    const Caller& caller) {
  const fs::path excluded = folder / excluded_folder;
  if (std::error_code error; files.empty() && fs::is_directory(caller.locate(excluded), error))
    refuse_data(
        "{}: this folder holds no ERPset, as everyone is in {}; see why with process --view, and "
        "change the pipeline",
        utf8(folder), utf8(excluded));
  const auto taken = std::ranges::count(files, excluded, &fs::path::parent_path);
  if (taken > 0)
    caller.warn(fmt::format("--recursive also takes {} from {}, whom a pipeline has excluded",
                            counted(taken, "ERPset"), utf8(excluded)));
}

std::vector<fs::path> files_in(const fs::path& folder, const Inputs& inputs, Wanted wanted,
                               const Caller& caller) {
  if (is_for_pipeline(wanted)) return pipeline_inputs_in(folder, inputs, wanted, caller);
  std::vector<fs::path> files =
      of_first_kind(files_by_role(folder, inputs, caller), inputs, wanted, caller);
  if (files.empty() && !named_like_recordings(folder, inputs.recursive, caller).empty())
    refuse_data(
        "{}: this folder holds continuous recordings; give the steps that make epochs of them with "
        "--pipeline, of which `erpmeter process --example` prints one",
        utf8(folder));
  if (wanted == Wanted::erpsets) check_excluded(folder, files, caller);
  if (files.empty()) {
    const bool wants_epochs = wanted == Wanted::epochs;
    refuse_data("{}: this folder holds no {}; give the folder with the {} files{}", utf8(folder),
                wants_epochs ? "epoched dataset, and averages will not do" : "ERPset",
                wants_epochs ? ".set" : ".erp",
                inputs.recursive ? ""
                                 : ", name other files by a pattern such as *.txt, or pass "
                                   "--recursive to search its subfolders");
  }
  sort_naturally(files);
  // Such as an ERPSS average and its calibrated copy, which would count one person twice.
  const auto twin = std::ranges::adjacent_find(files, [](const fs::path& a, const fs::path& b) {
    return a.stem() == b.stem() && a.parent_path() == b.parent_path();
  });
  if (twin != files.end() && io::role_of(caller.locate(*twin)) == io::Role::average)
    refuse_data("{} and {} may be one person's; name the files instead of their folder",
                utf8(twin[0]), utf8(twin[1]));
  return files;
}

// What a path that does not exist may stand for. If nothing, reading it will say so.
std::vector<fs::path> meanings_of(const fs::path& typed, const Caller& caller) {
  const fs::path pattern = path_of(replaced(utf8(typed), '\\', '/'));
  std::vector<fs::path> paths = expand_wildcards(pattern, caller);
  if (paths.empty() && utf8(typed).find('*') != std::string::npos)
    refuse_data("{}: no file matches this pattern; check the folder and the ending", utf8(typed));
  return paths.empty() || typed.empty() ? std::vector{typed} : paths;
}

}  // namespace

std::vector<fs::path> find_inputs(const Inputs& inputs, Wanted wanted, const Caller& caller) {
  std::vector<fs::path> named = inputs.paths;
  for (const fs::path& list : inputs.lists) {
    std::ranges::copy(at_place(utf8(list), [&] { return io::read_list_file(list, caller); }),
                      std::back_inserter(named));
  }
  if (named.empty() && inputs.arrays.empty())
    refuse_usage("no {} is given; name files or a folder, or a list after --list",
                 is_for_pipeline(wanted) ? "recording" : "ERPset");

  std::vector<fs::path> files;
  const auto add = [&](const fs::path& path, fs::file_status status) {
    std::ranges::copy(
        fs::is_directory(status) ? files_in(path, inputs, wanted, caller) : std::vector{path},
        std::back_inserter(files));
  };
  for (const fs::path& typed : named) {
    std::error_code error;
    if (const fs::file_status status = fs::status(caller.locate(typed), error);
        fs::exists(status)) {
      add(typed, status);
      continue;
    }
    for (const fs::path& path : meanings_of(typed, caller))
      add(path, fs::status(caller.locate(path), error));
  }
  return files;
}

std::vector<fs::path> companions_of(const fs::path& file, const Caller& caller) {
  const std::string ending = ending_of(file);
  if (ending == ".set") return {io::fdt_of(file)};
  if (std::error_code error; ending != ".vhdr" || !fs::is_regular_file(caller.locate(file), error))
    return {};

  // Only the header tells an S1.dat of samples from an earlier table of scores.
  std::vector<fs::path> companions;
  try {
    const fs::path located = caller.locate(file);
    const io::brainvision::Header header{io::ByteSource(os::File::open_for_reading(located))};
    for (const char* key : {"datafile", "markerfile"}) {
      if (const fs::path found = header.find_companion(located, key); !found.empty())
        companions.push_back(file.parent_path() / found.filename());
    }
  } catch (const Error&) {
    // It is reported in its turn.
  }
  return companions;
}

void refuse_repeats(const std::vector<fs::path>& files, const Caller& caller) {
  std::map<os::FileIdentity, const fs::path*> seen;
  for (const fs::path& path : files) {
    const std::optional<os::FileIdentity> file = os::identity_of(caller.locate(path));
    const fs::path* earlier = file ? seen.try_emplace(*file, &path).first->second : &path;
    if (earlier != &path)
      refuse_data("{}: the same file is given twice (also as {}); give each once", utf8(path),
                  utf8(*earlier));
  }
}

}  // namespace erpmeter::command
