// The options that several commands have. Each row names the member that it sets.
#pragma once

#include <vector>

#include "engine/request/option.hpp"
#include "erpmeter/command.hpp"
#include "erpmeter/epochs.hpp"

namespace erpmeter::command {

using engine::as_typed, engine::choice, engine::custom, engine::flag, engine::number,
    engine::output_file;
using engine::Option, engine::Text, engine::Texts;
using Options = std::vector<Option>;

struct Group {
  std::string_view title;
  Purpose purpose;
  Options options;
};
using Groups = std::vector<Group>;

inline constexpr Text transform_title = "Equations and filters, in this order";

// For an option whose member is a list: its text, with commas between the items.
inline constexpr auto show_list = [](const auto& items) {
  return engine::texts_of(fmt::format("{}", fmt::join(items, ",")));
};

Group with(Group group, Options more);
Group without(Group group, std::initializer_list<Text> names);
// What the members hold now, with the defaults spelled out.
std::vector<Setting> settings_of(const Groups& groups);
bool is_default(const Command& command, const Setting& setting);
// Refuses an unknown name. Messages put `dashes` before the option's.
void apply_setting(const Groups& groups, const Setting& setting, std::string_view dashes = "--");

Group input_group(Inputs& inputs,
                  Text what = "Averages or epochs in any supported format, packs, or folders");
// The options of a request's measure, or of its transform. Their settings are only collected, as
// they mean something else beside a plan.
Group request_group(Text title, Purpose purpose, bool is_of_transform, std::vector<Setting>& typed);
Group epoch_group(EpochChoice& epochs);
Group quality_group(Averaging& averaging);
// Some options matter only to a command that `measures`.
Group running_group(Execution& execution, bool& is_quiet, bool measures);

Option output_option(Text help, std::filesystem::path& path, Text placeholder = "FILE");
Option quality_option(Averaging& averaging);
Option windows_option(Text name, Text help, std::vector<Window>& windows);
Option overwrite_option(Inputs& inputs);
Option ignore_labels_option(bool& member);
Option contrast_option(Text help, std::string& member);

}  // namespace erpmeter::command
