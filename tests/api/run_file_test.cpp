// Walks the table of commands, so that a new option is tried without being listed here.
#include <algorithm>
#include <map>
#include <regex>

#include "tests/api/scratch_folder.hpp"

namespace erpmeter {
namespace {

using Settings = std::vector<Setting>;

// The least that each command needs.
const std::map<std::string_view, Settings> least_settings = [] {
  const auto measuring = [](const char* files, Settings more) {
    more.insert(
        more.end(),
        {{"files", files}, {"measure", "mean"}, {"window", "100:300"}, {"output", "out.csv"}});
    return more;
  };
  return std::map<std::string_view, Settings>{
      {"process", {{"files", "raw"}, {"pipeline", "raw/p3.pipeline.toml"}, {"output", "out"}}},
      {"measure", measuring("study", {})},
      {"jackknife", measuring("study", {})},
      {"permute", measuring("study", {{"draws", "20"}, {"contrast", "1-2"}})},
      {"pointwise",
       {{"files", "study"},
        {"window", "100:300"},
        {"contrast", "1-2"},
        {"draws", "20"},
        {"output", "out.csv"}}},
      {"multiverse", measuring("study", {{"draws", "20"},
                                         {"contrast", "1-2"},
                                         {"channels", "1"},
                                         {"choice", "remove-dc=false"}})},
      {"sme", measuring("A.set", {{"draws", "20"}})},
      {"reliability", measuring("A.set", {{"files", "B.set"}, {"draws", "20"}})},
      {"plot multiverse", {{"table", "cells.csv"}, {"output", "out.svg"}}},
      {"plot reliability", {{"table", "trials.csv"}, {"output", "out.svg"}}},
      {"plot waveforms", {{"files", "study"}, {"output", "out.svg"}}},
      {"plot map", {{"files", "study"}, {"window", "100:300"}, {"output", "out.svg"}}},
      {"plot filter", {{"highpass", "1"}, {"rate", "250"}, {"output", "out.svg"}}},
      {"average", {{"files", "A.set"}, {"output", "out.erp"}}},
      {"grand-average", {{"files", "study"}, {"output", "out.erp"}}},
      {"transform", {{"files", "study"}, {"highpass", "1"}, {"output", "out/"}}},
      {"convert", {{"files", "study/S1.erp"}, {"output", "out.txt"}}},
      {"pack", {{"files", "study"}, {"output", "out.h5"}}},
      {"info", {{"files", "study"}}},
      {"history", {{"files", "study"}}},
      {"simulate", {{"files", "1"}, {"channels", "2"}, {"output", "out"}}},
      {"bench",
       {{"workloads", "permute"}, {"backend", "auto"}, {"threads", "1"}, {"scale", "0.001"}}}};
}();

// Where any value of its kind will not do: the value, and then what must come with it.
const std::map<std::string_view, std::pair<std::string, Settings>> special_values{
    {"measure", {"rms", {}}},
    {"cluster", {"Both=1,2", {}}},
    {"area", {"negative", {{"measure", "area"}}}},
    {"polarity", {"negative", {{"measure", "peak-latency"}}}},
    {"neighborhood", {"2", {{"measure", "peak-latency"}}}},
    {"if-no-peak", {"absolute", {{"measure", "peak-latency"}}}},
    {"fraction", {"0.25", {{"measure", "fractional-area-latency"}}}},
    {"edge", {"offset", {{"measure", "fractional-peak-latency"}}}},
    {"second-fraction", {"0.9", {{"measure", "extrapolated-onset-latency"}}}},
    {"duration", {"20", {{"measure", "sustained-onset-latency"}}}},
    {"factor", {"1.5", {{"measure", "baseline-onset-latency"}}}},
    {"width", {"20", {{"measure", "mean-around-peak"}}}},
    {"points", {"2", {{"measure", "slope"}}}},
    {"floor", {"0.25", {{"measure", "floor-area"}}}},
    {"whole-window", {"true", {{"measure", "floor-area"}}}},
    {"counter-window", {"0:100", {{"measure", "floor-area"}}}},
    {"threshold", {"1", {{"measure", "threshold-onset-latency"}}}},
    {"windows", {"windows.csv", {}}},
    {"localizer", {"study", {{"channels", "1"}}}},
    {"localizer-neighborhood", {"2", {}}},
    {"around", {"-10:20", {}}},
    {"choice", {"lowpass=20", {}}},
    {"effect", {"1.5", {}}},
    {"people", {"30", {{"effect", "1"}}}},
    {"where", {"n=4", {}}},
    {"channel-equations", {"channels.txt", {}}},
    {"bin-equations", {"bins.txt", {}}},
    {"equation", {"b1 = b1 * 2 label \"Twice\"", {}}},
    {"order", {"4", {{"lowpass", "20"}}}},
    {"design", {"fir", {{"lowpass", "20"}, {"highpass", "none"}, {"order", "8"}}}},
    {"filter-bins", {"1", {{"lowpass", "20"}}}},
    {"filter-channels", {"1", {{"lowpass", "20"}}}},
    {"plan", {"p3.toml", {}}},
    {"pipeline", {"raw/p3.pipeline.toml", {}}},
    {"locations", {"labels", {}}},
    {"nose", {"-y", {{"locations", "cap.sfp"}}}},
    {"notch", {"20:30", {}}},
    {"soa", {"1200", {}}},
    {"contrast", {"2-1", {}}},
    {"factor-bins", {"kind=2,1", {}}},
    {"factor-channels", {"site=1,2", {}}},
    {"shuffle", {"people", {}}},
    {"neighbors", {"pairs.txt", {{"correction", "cluster"}}}},
    {"cluster-table", {"out_clusters.csv", {{"correction", "cluster"}, {"neighbors", "none"}}}},
    {"threshold-p", {"0.01", {}}},
    {"tfce-step", {"0.1", {}}},
    {"alpha", {"0.01", {}}},
    {"groups", {"people.csv:group", {}}},
    {"covariate", {"people.csv:age", {}}},
    {"scores", {"out_scores.csv", {{"contrast", "2-1"}}}},
    {"format", {"csv", {}}},
    {"view", {"out.html", {}}},
    {"save-plan", {"out.toml", {}}},
    {"input-unit", {"uV", {}}},
    {"epochs", {"odd", {}}},
    {"events", {"B1(11),B2(12)", {}}},
    {"seed", {"18446744073709551615", {}}},
    {"memory", {"1.1G", {}}},
    {"backend", {"scalar", {}}},
    {"scale", {"0.002", {}}},
    {"size", {"120x100", {}}},
    {"colors", {"red,0072b2", {}}},
    {"line-styles", {"dotted,solid", {}}},
    {"legend", {"One,Two,Three", {}}},
    {"times", {"100:50:200", {}}},
    {"style", {"dots", {}}},
    {"significant", {"tests.csv", {}}},
    {"p-column", {"p", {{"significant", "tests.csv"}}}},
    {"samples", {"300", {}}},
    {"rate", {"200", {}}}};

// Options, and the settings that they take the place of.
const std::map<std::string_view, std::string_view> rivals{
    {"plan", "measure"}, {"anova", "contrast"}, {"times", "window"}, {"windows", "window"}};

// What must come with any option of a group.
const std::map<std::string_view, Setting> needs_of_groups{
    {"Channel locations", {"output", "out.erp"}},
    {"Marking significant channels", {"significant", "tests.csv"}},
    {"With --raw", {"raw", "true"}}};

std::string value_of_kind(const OptionHelp& option) {
  if (option.kind == OptionKind::flag) return "true";
  if (option.kind == OptionKind::choice) return std::string(option.choices.back());
  if (option.kind == OptionKind::interval) return "50:150";
  if (option.kind == OptionKind::number) return "12.5";
  if (option.kind == OptionKind::output_file) return "out_more.csv";
  return option.kind == OptionKind::count ? "3" : "2";
}

void add_needs_of(const Command& command, const OptionHelp& option, std::string_view group,
                  Settings& settings) {
  if (needs_of_groups.contains(group)) settings.push_back(needs_of_groups.at(group));
  if (option.name == "around" || option.name.starts_with("localizer-"))
    settings.insert(settings.end(), {{"localizer", "study"}, {"channels", "1"}});
  if (command.name == "reliability" && option.name == "alpha") settings.push_back({"effect", "1"});
  if (command.name == "multiverse" && option.name == "remove-dc")
    std::ranges::find(settings, "choice", &Setting::name)->value = "interp=1";
}

std::string list_for(const Command& command) {
  if (command.name == "process") return "raw.txt";
  if (command.name == "reliability") return "two_sets.txt";
  return command.find("ignore-labels") != nullptr ? "erpsets.txt" : "sets.txt";
}

// The least settings, with this option at another value than its default.
Settings settings_trying(const Command& command, const OptionHelp& option, std::string_view group) {
  Settings settings = least_settings.at(command.name);
  const auto drop = [&](std::string_view name) {
    std::erase_if(settings, [&](const Setting& one) { return one.name == name; });
  };
  if (option.is_positional || option.name == "output") return settings;
  add_needs_of(command, option, group, settings);
  if (rivals.contains(option.name)) drop(rivals.at(option.name));
  if (option.name == "list") {
    drop("files");
    settings.push_back({"list", list_for(command)});
    return settings;
  }
  if (command.name == "process" && option.name == "events") {
    settings.push_back({"events", "2,1"});
    return settings;
  }
  if (command.name == "reliability" && option.name == "strict") {
    drop("files");
    settings.insert(settings.end(), {{"files", "raw"}, {"pipeline", "raw/p3.pipeline.toml"}});
  } else if (option.name == "pipeline") {
    drop("files");
    settings.push_back({"files", command.name == "convert" ? "raw/S1.vhdr" : "raw"});
  } else if (command.name != "process" &&
             (group == "Choosing epochs" || option.name == "single-trial")) {
    drop("files");
    settings.push_back({"files", "A.set"});
    if (command.name != "average" && command.name != "convert")
      settings.push_back({"files", "B.set"});
  }
  const auto special = special_values.find(option.name);
  const bool is_special = special != special_values.end() &&
                          !(option.name == "events" && option.kind == OptionKind::count);
  if (is_special)
    settings.insert(settings.end(), special->second.second.begin(), special->second.second.end());
  settings.push_back(
      {std::string(option.name), is_special ? special->second.first : value_of_kind(option)});
  return settings;
}

class RunFiles : public InScratchFolder {
 protected:
  void SetUp() override {
    InScratchFolder::SetUp();
    std::filesystem::copy(folder_ / "A.set", folder_ / "B.set");
    run("simulate",
        {{"raw", "true"}, {"files", "3"}, {"channels", "2"}, {"events", "20"}, {"output", "raw"}},
        {}, there_);
    run("multiverse",
        {{"files", "study"},
         {"measure", "mean"},
         {"channels", "1"},
         {"contrast", "1-2"},
         {"choice", "window-start=0:50:50"},
         {"choice", "window-end=200:50:250"},
         {"output", "cells.csv"}},
        {}, there_);
    std::ofstream(folder_ / "trials.csv")
        << "bin,bin_label,channel,channel_label,measure,trials,rms_sme,reliability,power,n,"
           "extrapolated,unit,label\n1,a,1,Pz,mean,10,2,0.5,NaN,4,no,uV,\n";
    std::ofstream(folder_ / "windows.csv")
        << "file,window\nS1,0:90\nS2,10:90\nS3,0:80\nS4,0:70\nA,0:90\nB,20:90\n";
    std::ofstream(folder_ / "raw.txt") << "raw/S2.vhdr\n";
    std::ofstream(folder_ / "two_sets.txt") << "A.set\nB.set\n";
    std::ofstream(folder_ / "sets.txt") << "A.set\n";
    std::ofstream(folder_ / "erpsets.txt") << "study/S2.erp\nstudy/S1.erp\n";
    std::ofstream(folder_ / "channels.txt") << "ch1 = ch1 - ch2 label Bipolar\n";
    std::ofstream(folder_ / "cap.sfp") << "Cz 0 0 1\nPz 0 1 1\n";
    std::ofstream(folder_ / "tests.csv") << "channel_label,p\nPz,0.001\n";
    std::ofstream(folder_ / "pairs.txt") << "1 2\n";
    std::ofstream(folder_ / "bins.txt") << "b1 = b1 * 3\n";
    std::ofstream(folder_ / "p3.toml")
        << "[[measure]]\nmeasure = 'area'\n[[measure]]\nmeasure = 'rms'\n";
    std::ofstream(folder_ / "people.csv") << "file,group,age\nS1,a,20\nS2,b,31\nS3,a,25\nS4,b,40\n";
  }

  // What it printed and wrote, which is then removed.
  std::map<std::filesystem::path, std::string> take_outputs(const RunReport& report) {
    std::map<std::filesystem::path, std::string> outputs{{"text", report.text}};
    for (const std::filesystem::path& path : report.outputs) {
      outputs[path] = contents_of(path);
      std::filesystem::remove(folder_ / path);
    }
    return outputs;
  }

  void expect_to_survive(const Command& command, const OptionHelp& option, Settings settings) {
    settings.push_back({"save-run", "runs/saved.toml"});
    auto first = take_outputs(run(command.name, settings, {}, there_));
    const std::string saved = first.at("runs/saved.toml");
    // A plan's measures are saved in its place, unless they are a multiverse.
    const std::string key = option.name == "plan" && command.name != "multiverse"
                                ? "measure"
                                : std::string(option.name);
    std::smatch line;
    ASSERT_TRUE(std::regex_search(saved, line, std::regex("\n" + key + " = \"?([^\"\n]*)")))
        << saved;
    EXPECT_NE(std::vector{line.str(1)}, option.defaults);

    // From the test's own folder, and saved once more, which shows what the options then held.
    std::ofstream(folder_ / "runs/copy.toml") << saved;
    const RunReport report = run("run", {{"run-file", detail::utf8(folder_ / "runs/copy.toml")},
                                         {"save-run", detail::utf8(folder_ / "runs/saved.toml")}});
    auto again = take_outputs(report);
    again["runs/saved.toml"] = again.extract(folder_ / "runs/saved.toml").mapped();
    if (command.name == "bench") first["text"] = again["text"];  // its timings
    EXPECT_TRUE(first == again) << saved;
  }
};

TEST_F(RunFiles, EachOptionSurvives) {
  std::size_t tried = 0;
  for (const Command& command : commands()) {
    for (const OptionGroup& group :
         command.name == "run" ? std::vector<OptionGroup>() : command.groups) {
      for (const OptionHelp& option : group.options) {
        // The first is accepted only in order to be refused, and the second names the file itself.
        if (option.name == "component" || option.name == "save-run") continue;
        // So are windows of each person's own, where averages of people are scored.
        if (option.name == "windows" && command.find("groups") != nullptr &&
            command.name != "measure")
          continue;
        SCOPED_TRACE(std::string(command.name) + " --" + std::string(option.name));
        try {
          expect_to_survive(command, option, settings_trying(command, option, group.title));
        } catch (const Error& error) {
          ADD_FAILURE() << error.what();
        }
        ++tried;
      }
    }
  }
  EXPECT_GT(tried, 300U);
}

TEST(CommandTable, HelpGivesTheTrueDefaults) {
  const std::regex stated(R"(\(default ([^:)]+)|(\w+) \(default\))");
  std::size_t checked = 0;
  for (const Command& command : commands()) {
    EXPECT_NE(command.find("save_run"), nullptr) << command.name;
    for (const OptionGroup& group : command.groups) {
      for (const OptionHelp& option : group.options) {
        std::match_results<std::string_view::const_iterator> match;
        if (option.defaults.empty() ||
            !std::regex_search(option.description.begin(), option.description.end(), match, stated))
          continue;
        EXPECT_EQ(option.defaults.front(), match.str(1) + match.str(2))
            << command.name << " " << option.name;
        ++checked;
      }
    }
  }
  EXPECT_GT(checked, 80U);
}

}  // namespace
}  // namespace erpmeter
