#include "commands/job/across_files.hpp"

#include <map>

#include "base/folded.hpp"
#include "base/os/file.hpp"
#include "base/os/path.hpp"

namespace erpmeter::command {

AcrossFiles::AcrossFiles(const Roster& roster, Needs needs, bool has_equations,
                         const Caller& caller)
    : needs_(needs), has_equations_(has_equations) {
  if (!needs.is_group) return;
  std::map<os::FileIdentity, const std::filesystem::path*> seen;
  for (const std::filesystem::path& path : roster.files()) {
    const std::optional<os::FileIdentity> file = os::identity_of(caller.locate(path));
    const std::filesystem::path* earlier =
        file ? seen.try_emplace(*file, &path).first->second : &path;
    if (earlier != &path)
      refuse_data("{}: the same file is given twice (also as {}); give each once", utf8(path),
                  utf8(*earlier));
  }
}

void AcrossFiles::set_first(const Erpset& first) {
  first_.path = first.path;
  first_.datatype = first.datatype;
  first_.axis = first.axis;
  first_.bins = first.bins;
  first_.channels = first.channels;
}

// Equations name bins and channels by number, and their labels then hide any difference.
void AcrossFiles::compare_numbering(const Erpset& erpset, Warnings& warnings) const {
  const auto compare = [&](std::string_view noun, const auto& items, const auto& usual) {
    for (std::size_t i = 0; has_equations_ && i < std::min(items.size(), usual.size()); ++i) {
      if (same_label(items[i].label, usual[i].label)) continue;
      return warnings.about_file.push_back(
          fmt::format("equations go by number, and {} {} is \"{}\", but \"{}\" in {}", noun, i + 1,
                      trim(items[i].label), trim(usual[i].label), utf8(first_.path)));
    }
  };
  compare("bin", erpset.bins, first_.bins);
  compare("channel", erpset.channels, first_.channels);
}

void AcrossFiles::require_several(std::size_t inputs) const {
  if (inputs < 2)
    refuse_data("{}: there is only one ERPset; a group needs at least two", utf8(first_.path));
}

}  // namespace erpmeter::command
