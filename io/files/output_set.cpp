#include "io/files/output_set.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "base/os/confinement.hpp"
#include "base/os/failure.hpp"
#include "base/os/path.hpp"

namespace erpmeter::io {

namespace fs = std::filesystem;

void OutputSet::protect(const fs::path& input, std::string_view other_remedy) {
  if (!input.empty()) unidentified_.push_back({input, other_remedy});
  if (!name_of_old_output_.empty()) identify_inputs();
}

void OutputSet::identify_inputs() {
  for (const Input& input : std::exchange(unidentified_, {})) {
    const std::optional<os::FileIdentity> file = os::identity_of(folder_ / input.path);
    if (!file) continue;
    remedy_of_input_.emplace(*file, input.other_remedy);
    refuse_if_input(*file);
  }
}

void OutputSet::refuse_if_input(os::FileIdentity file) const {
  if (!name_of_old_output_.contains(file) || !remedy_of_input_.contains(file)) return;
  refuse_usage("{}: the output would replace an input; give it another name{}",
               name_of_old_output_.at(file), remedy_of_input_.at(file));
}

void OutputSet::make_folder(const fs::path& path) {
  if (!discards_) new_folders_.make(folder_ / path, utf8(path));
}

os::Target OutputSet::admit(const fs::path& path, std::set<std::string>& taken) {
  const std::string name = utf8(path);
  const fs::path place = folder_ / path;
  std::error_code error;
  if (!path.has_filename()) refuse_data("{}: it is a folder; name a file in it", name);
  if (path.has_parent_path() && !fs::exists(place.parent_path(), error))
    make_folder(path.parent_path());
  const fs::path true_place = os::true_place_of(place).value_or(place);
  if (!taken.insert(os::comparable(utf8(true_place))).second)
    refuse_usage("{}: two outputs have this name; give each its own", name);
  if (const auto file = fs::is_regular_file(place, error) ? os::identity_of(place) : std::nullopt) {
    name_of_old_output_.emplace(*file, name);
    identify_inputs();
    refuse_if_input(*file);
  }
  const os::Target kind = os::examine_target(place, name);
  if (kind == os::Target::folder) refuse_data("{}: it is a folder; name a file in it", name);
  if (kind == os::Target::old_file && before_replacing_) before_replacing_(path);
  return kind;
}

OutputFile& OutputSet::open(const fs::path& path) {
  const std::string name = path.empty() ? "standard output" : utf8(path);
  if (discards_) return files_.emplace_back(os::null_device(), os::Target::stream, name);
  if (path.empty()) return files_.emplace_back(path, os::Target::standard_output, name);
  paths_.push_back(path);
  return files_.emplace_back(folder_ / path, admit(path, taken_), name);
}

void OutputSet::expect(std::span<const fs::path> paths) {
  std::set<std::string> taken = taken_;
  for (const fs::path& path : paths) {
    const os::Target kind = admit(path, taken);
    // Only making a file shows whether its folder takes one.
    if (&path == paths.data() && kind != os::Target::stream)
      const OutputFile trial(folder_ / path, kind, utf8(path));
  }
}

void OutputSet::add(const fs::path& path, std::string_view bytes) {
  add(path, [&](OutputFile& file) { file.write(bytes); });
}

void OutputSet::add(const fs::path& path, const std::function<void(OutputFile&)>& fill) {
  // An open file needs no name, but a process may have only so many.
  constexpr std::size_t most_open = 64;
  OutputFile& file = open(path);
  fill(file);
  if (files_.size() > most_open) file.close();
}

void OutputSet::withdraw(const fs::path& path) {
  os::require_in_reach((folder_ / path).parent_path());
  if (before_replacing_) before_replacing_(path);
  withdrawn_.push_back(path);
}

fs::path OutputSet::keep_backup(const fs::path& path) {
  std::error_code error;
  fs::path backup = path_of(utf8(path) + ".bak");
  for (int number = 2; fs::exists(fs::symlink_status(folder_ / backup, error)); ++number)
    backup = path_of(fmt::format("{}.bak{}", utf8(path), number));
  original_of_backup_.emplace(backup, path);
  return backup;
}

// Neither way of making one replaces a file.
void OutputSet::make_backups(os::Rollback& rollback) const {
  for (const auto& [backup, original] : original_of_backup_) {
    std::error_code error;
    const fs::path source = fs::canonical(folder_ / original, error);
    rollback.remember(folder_ / backup, utf8(backup));
    fs::create_hard_link(source, folder_ / backup, error);
    if (error) fs::copy_file(source, folder_ / backup, error);
    if (error)
      refuse_data("{}: it holds other data, which cannot be kept as {} ({}); choose another name",
                  utf8(original), utf8(backup), os::reason_of(error));
  }
}

// Whatever is likely to fail comes first, and then what cannot be taken back.
void OutputSet::commit(const std::function<void()>& last_step) {
  for (OutputFile& file : files_) file.close();
  const auto is_stream = [](const OutputFile& file) { return file.target().empty(); };
  for (const OutputFile& file : files_) {
    if (is_stream(file)) file.send_to_stream();
  }
  if (last_step) last_step();
  const bool are_several = std::ssize(files_) - std::ranges::count_if(files_, is_stream) > 1;
  os::Rollback rollback;
  make_backups(rollback);
  for (const fs::path& path : withdrawn_) {
    std::error_code error;
    rollback.remember(folder_ / path, utf8(path));
    if (fs::remove(folder_ / path, error); error)
      refuse_data("{}: it is out of date, but cannot be removed ({}); remove it", utf8(path),
                  os::reason_of(error));
  }
  for (OutputFile& file : files_) {
    if (is_stream(file)) continue;
    if (are_several || !original_of_backup_.empty()) rollback.remember(file.target(), file.name());
    file.replace_target();
  }
  rollback.confirm();
  new_folders_.confirm();
  files_.clear();
}

}  // namespace erpmeter::io
