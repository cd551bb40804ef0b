#include "commands/job/new_locations.hpp"

#include "io/text/location_file.hpp"
#include "io/text/text_file.hpp"

namespace erpmeter::command {

// A run file may have put a folder in front of the word.
NewLocations::NewLocations(Job& job, const std::filesystem::path& path, const std::string& nose)
    : path_(path), is_by_labels_(keyword(utf8(path.filename())) == "labels") {
  if (!path.empty()) settings_.push_back({"locations", utf8(path)});
  if (!path.empty() && !is_by_labels_) {
    read_table(job, path, nose);
  } else if (!nose.empty()) {
    refuse_usage("--nose is for a file of locations; name one with --locations");
  }
}

Options NewLocations::options(std::filesystem::path& path, std::string& nose) {
  return {engine::input_file(
              "locations", "FILE",
              "A cap's file, such as .ced or .sfp; or labels, for the 10-20 system's places", path),
          as_typed(OptionKind::choice, "nose", "AXIS",
                   "That file's axis to the nose: +x, +y, -x or -y", nose)
              .with(&Option::choices, std::span<const std::string_view>(engine::nose_names.words))};
}

void NewLocations::give_to(std::vector<Channel>& channels,
                           std::vector<std::string>& warnings) const {
  if (is_by_labels_) engine::locate_by_labels(channels, warnings);
  if (!table_.empty()) engine::locate(channels, table_, warnings);
}

std::string NewLocations::locate(std::vector<Channel>& channels, Caller& caller) const {
  const std::string by_labels = "the standard places of their labels";
  if (path_.empty())
    return engine::locate_if_none_is(channels) ? by_labels : "the locations in the first data file";
  Warnings warnings;
  at_place(utf8(path_), [&] { give_to(channels, warnings.about_file); });
  caller.warn(utf8(path_), warnings);
  return is_by_labels_ ? by_labels : "the locations in " + utf8(path_.filename());
}

void NewLocations::read_table(Job& job, const std::filesystem::path& path,
                              const std::string& typed_nose) {
  std::optional<engine::Nose> nose;
  if (!typed_nose.empty()) {
    nose = engine::nose_names.parse(typed_nose);
    settings_.push_back({"nose", typed_nose});
  }
  job.outputs().protect(path);
  at_place(utf8(path), [&] {
    try {
      table_ = io::parse_locations(io::read_text_file(path, job.caller()), ending_of(path), nose);
    } catch (const io::UnknownNose&) {
      throw io::UnknownNose("name it, as with --nose +y");
    }
  });
}

}  // namespace erpmeter::command
