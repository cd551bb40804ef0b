#include "commands/job/shared_options.hpp"

#include <algorithm>

#include "engine/request/options.hpp"
#include "engine/request/settings.hpp"
#include "engine/request/validate.hpp"

namespace erpmeter::command {
namespace {

Texts show_memory(std::size_t bytes) {
  if (bytes == 0) return {};
  return {bytes % (1 << 20) == 0 ? fmt::format("{}M", bytes >> 20)
                                 : fmt::format("{}K", static_cast<double>(bytes) / 1024)};
}

}  // namespace

Group with(Group group, Options more) {
  std::ranges::move(more, std::back_inserter(group.options));
  return group;
}

Group without(Group group, std::initializer_list<Text> names) {
  std::erase_if(group.options,
                [&](const Option& option) { return std::ranges::count(names, option.name) > 0; });
  return group;
}

std::vector<Setting> settings_of(const Groups& groups) {
  std::vector<Setting> settings;
  for (const Group& group : groups) {
    for (const Option& option : group.options) engine::add_settings_of(option, settings);
  }
  return settings;
}

bool is_default(const Command& command, const Setting& setting) {
  return command.option(setting.name).defaults == Texts{setting.value};
}

void apply_setting(const Groups& groups, const Setting& setting, std::string_view dashes) {
  const Option& option = engine::option_in(groups, setting.name);
  option.read(fmt::format("{}{}", option.is_positional ? "" : dashes, option.name), setting.value);
}

Group input_group(Inputs& inputs, Text what) {
  return {
      "Input",
      Purpose::analysis,
      {engine::input_files("files", "PATH", what, inputs.paths).with(&Option::is_positional, true),
       engine::input_files("list", "FILE", "A text file with a file's path on each line",
                           inputs.lists),
       engine::input_file("pipeline", "FILE.toml",
                          "The steps that make epochs of continuous recordings", inputs.pipeline),
       flag("recursive", "Look in the subfolders of folders too, as in a BIDS tree",
            inputs.recursive),
       as_typed(OptionKind::text, "input-unit", "UNIT",
                "The unit of files that do not say: V, mV, uV or nV", inputs.assumptions.unit),
       number("input-rate", "HZ", "The sampling rate of text files that have no times",
              inputs.assumptions.rate_hz),
       number("input-start", "MS", "The first sample's time, in files that do not say",
              inputs.assumptions.start_ms),
       flag("keep-going", "Skip files that cannot be used, and list them; the exit code is then 1",
            inputs.keep_going)}};
}

Group request_group(Text title, Purpose purpose, bool is_of_transform,
                    std::vector<Setting>& typed) {
  Group group{title, purpose, {}};
  for (const engine::RequestOption& one : engine::request_options()) {
    if (one.is_of_transform() != is_of_transform) continue;
    Option& option = group.options.emplace_back(one.option);
    option.read = [&typed, name = option.name](Text, Text value) {
      engine::check_setting(typed.emplace_back(Setting{std::string(name), std::string(value)}));
    };
    if (!option.is_required) option.defaults = option.write();
    option.write = [&typed, name = option.name, is_repeatable = option.is_repeatable] {
      Texts values;
      for (const Setting& setting : typed) {
        if (setting.name == name && !is_repeatable) values.clear();
        if (setting.name == name) values.push_back(setting.value);
      }
      return values;
    };
  }
  return group;
}

Group epoch_group(EpochChoice& epochs) {
  return {
      "Choosing epochs",
      Purpose::analysis,
      {choice("criterion", "WHICH", "good (default): those not marked for rejection; bad; or all",
              epochs.criterion, engine::criterion_names),
       flag("keep-boundary", "Keep epochs with a boundary or a disabled event",
            epochs.keep_boundary),
       as_typed(OptionKind::list, "epochs", "WHICH",
                "A list such as 1:40; or in each bin odd, even or random:N", epochs.epochs),
       as_typed(OptionKind::list, "events", "A,B",
                "The event types that become bins (default: ERPLAB's bins, or all types)",
                epochs.events),
       number("seed", "N", "The same seed gives the same random draws (default 1)", epochs.seed)}};
}

Group quality_group(Averaging& averaging) {
  return {"Data quality",
          Purpose::analysis,
          {flag("sem", "Store the standard error of each sample", averaging.sem),
           flag("asd", "Store the SD of the windows' mean amplitudes too", averaging.asd),
           flag("bias-corrected", "Correct each SD for its bias in small samples",
                averaging.bias_corrected),
           windows_option("quality-windows", "Windows of the aSME in ms (default: every 100 ms)",
                          averaging.quality_windows)}};
}

Option quality_option(Averaging& averaging) {
  return output_file("quality", "FILE", "Write the data quality as csv, tsv, xlsx or sav",
                     averaging.quality_path);
}

Group running_group(Execution& execution, bool& is_quiet, bool measures) {
  Group group{
      "Running",
      Purpose::running,
      {number("threads", "N", "How many threads to use (default: one for each core)",
              execution.threads),
       custom(
           OptionKind::text, "memory", "SIZE",
           "Such as 4G; what does not fit goes to TMPDIR (default: 80% of what is allowed)",
           execution.memory_bytes, [](Text, Text size) { return parse_memory(size); }, show_memory),
       flag("quiet", "Print no warnings or progress", is_quiet).with(&Option::letter, 'q')}};
  if (!measures) return group;
  return with(
      group,
      {flag("strict", "Fail, and write nothing, if any score is missing (NaN)", execution.strict),
       as_typed(OptionKind::text, "backend", "NAME",
                "auto (default), or one that `erpmeter info` lists", execution.backend)});
}

Option output_option(Text help, std::filesystem::path& path, Text placeholder) {
  return output_file("output", placeholder, help, path).with(&Option::letter, 'o');
}

Option windows_option(Text name, Text help, std::vector<Window>& windows) {
  const auto parse = [](Text, Text list) { return parse_windows(list); };
  const auto show = [](const std::vector<Window>& all) {
    Texts texts(all.size());
    std::ranges::transform(all, texts.begin(), engine::to_text);
    return show_list(texts);
  };
  return custom(OptionKind::interval, name, "A:B,...", help, windows, parse, show)
      .with(&Option::separator, ',');
}

Option overwrite_option(Inputs& inputs) {
  return flag("overwrite", "Let an output replace its input, or other data without a backup",
              inputs.overwrite);
}

Option ignore_labels_option(bool& member) {
  return flag("ignore-labels", "Match bins and channels by position, even if their labels differ",
              member);
}

Option contrast_option(Text help, std::string& member) {
  return as_typed(OptionKind::list, "contrast", "A-B", help, member).with(&Option::separator, '-');
}

}  // namespace erpmeter::command
