#include "commands/plot/averaged_study.hpp"
#include "commands/plot/plotting.hpp"
#include "commands/plot/significance.hpp"
#include "engine/request/intervals.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"
#include "engine/scalp/projection.hpp"
#include "engine/scalp/surface.hpp"
#include "engine/scoring/scorer.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/tables/named_row.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::command {
namespace {

constexpr std::size_t most_maps = 400;

// A list, whose items may be ranges as in MATLAB: 100:50:400.
std::vector<double> parse_times(Text name, Text list) {
  std::vector<double> times;
  for (const Text item : words_of(list, ", []")) {
    const std::optional<std::vector<double>> steps = engine::try_steps(item, most_maps);
    if (!steps)
      refuse_usage(
          "{} \"{}\" is not a list of ms such as 100,200,350, or a start, step and end such as "
          "100:50:400",
          name, item);
    times.insert(times.end(), steps->begin(), steps->end());
  }
  return times;
}

class PlotMapCommand final : public PlottingCommand {
  [[nodiscard]] Command help() const override {
    return {"plot map", "Draw scalp maps of any measure of the grand averages",
            "  erpmeter plot map study/ --contrast 2-1 --window 300:600 -o map.svg\n"
            "  erpmeter plot map study/ --times 100:100:600 -o series.pdf\n"
            "  erpmeter plot map study/ --contrast 2-1 --window 300:600 --significant tests.csv -o "
            "map.pdf"};
  }

  // Those that say how to measure, but not where.
  Options measure_options() {
    const auto shared = engine::options_of_waveforms(study_.request);
    Options options = request_group("", Purpose::analysis, false, how_).options;
    std::erase_if(options, [&](const Option& option) {
      const auto is_same = [&](const auto& other) { return other.option.name == option.name; };
      return option.name == "measure" || std::ranges::any_of(shared, is_same) ||
             engine::option_named(engine::request_options(), option.name).is_of_adaptive_window();
    });
    return options;
  }

  Groups options() override {
    Groups groups = study_.options(
        inputs_,
        {windows_option("window",
                        "The time window in ms, such as 300:600; several, such as 100:200,200:300, "
                        "make a series",
                        windows_),
         custom(OptionKind::list, "times", "LIST",
                "Instead, single times in ms: 100,200,350 or 100:50:400", times_ms_, parse_times,
                show_list),
         as_typed(OptionKind::choice, "measure", "NAME",
                  "Any of `erpmeter measure` (default: mean, or amplitude at single times)",
                  measure_)
             .with(&Option::choices, engine::measure_names())},
        {significance_.group(),
         look_group(
             "From low to high, such as blue,white,red",
             {choice("style", "NAME",
                     "auto (default), surface, smooth without contours, contours alone, or "
                     "dots",
                     choices_.style, report::map_style_names),
              choice("electrodes", "MARK", "dots (default), labels or none", choices_.electrodes,
                     report::electrode_names),
              range_option("range",
                           "The values at the ends of the colour scale, such as -5:5, for all maps",
                           choices_.scale),
              step_option("ticks", "The step between contours", choices_.scale),
              columns_option(choices_.columns)}),
         {"How to measure", Purpose::analysis, measure_options()}});
    groups.insert(groups.end(),
                  {output_group({output_file("values", "FILE",
                                             "Also write each channel's place and value as a table",
                                             values_path_)}),
                   running()});
    return groups;
  }

  [[nodiscard]] bool has_other_output() const override { return !values_path_.empty(); }

  // A request for each window.
  Plan plan() {
    if (windows_.empty() == times_ms_.empty())
      refuse_usage(
          "a map needs either a window, as in --window 300:600, or times, as in --times 100,200");
    check_colours_of_map();
    std::vector<Window> windows = windows_;
    for (const double time_ms : times_ms_) windows.push_back({time_ms});
    const std::string usual = windows.front().end_ms ? "mean" : "amplitude";
    std::vector<Setting> settings = how_;
    settings.push_back({"measure", measure_.empty() ? usual : measure_});
    Plan plan;
    for (const Window& window : windows) {
      settings.push_back({"window", engine::to_text(window)});
      Request& request = plan.requests.emplace_back(study_.request);
      request.measure = parse_request(settings).measure;
      request.measure.baseline = study_.request.measure.baseline;
    }
    return plan;
  }

  // The conditions take the place of bins.
  static std::vector<RequestScores> score(Job& job, const Plan& plan,
                                          const report::Averages& averages,
                                          const report::PlacedChannels& placed) {
    const std::vector<Measure> measures = engine::measures_of(plan);
    const TimeAxis& axis = averages.first.axis;
    const engine::CompiledPlan compiled = engine::compile(measures, axis);
    job.caller().warn(utf8(averages.first.path), {{}, compiled.warnings});
    engine::Selected selected;
    for (const std::size_t place : placed.places)
      selected.channels.push_back(averages.selected.channels[place]);
    engine::Tensor tensor(
        {1, averages.conditions.size(), placed.places.size(), axis.times_ms.size()});
    for (const report::Condition& condition : averages.conditions) {
      double* next = tensor.at(0, selected.bins.size());
      for (const std::size_t place : placed.places)
        next = std::ranges::copy(averages.at(condition.means, place), next).out;
      selected.bins.push_back({{parse_integer(condition.bins).value_or(0), condition.name}});
    }
    ErpsetScores scores{
        {}, {}, engine::describe_scores(averages.first, selected, measures, compiled)};
    engine::fill_in_scores(job.executor(), compiled, tensor.waveforms(), selected.bins,
                           scores.requests);
    engine::refuse_objectionable(scores, plan, false);
    engine::count_statuses(scores, job.summary().statuses);
    return std::move(scores.requests);
  }

  static report::ScoreMaps maps_of(const Plan& plan, const std::vector<RequestScores>& scores,
                                   const report::Averages& averages) {
    const auto channels = std::ssize(scores[0].channels);
    report::ScoreMaps maps{plan.requests[0].measure, scores[0].channels[0].unit, scores.size()};
    for (int place = 0; place < std::ssize(averages.conditions); ++place) {
      for (std::size_t window = 0; window < scores.size(); ++window) {
        const auto first = scores[window].values.begin() + place * channels;
        maps.maps.push_back({&averages.conditions[place],
                             plan.requests[window].measure.window,
                             scores[window].window,
                             {first, first + channels}});
      }
    }
    if (scores.size() > 1 && scores.front().window == scores.back().window)
      refuse_data("all the maps would be of {}; give times in ms that are further apart",
                  report::window_text(scores.front().window, averages.time_unit()));
    if (maps.maps.size() > most_maps)
      refuse_usage("{} maps are too many for a figure; choose fewer bins or times, for {} at most",
                   maps.maps.size(), most_maps);
    return maps;
  }

  static void write_values(const report::ScoreMaps& maps,
                           const std::vector<ScoredChannel>& channels,
                           const report::PlacedChannels& placed, io::RowWriter& table) {
    for (const report::ScoreMap& map : maps.maps) {
      for (std::size_t i = 0; i < channels.size(); ++i) {
        const engine::Point place = engine::project(placed.positions[i]);
        io::NamedRow row;
        row.add({{"channel_label", trim(channels[i].label)},
                 {"x", place.x + 0.0},
                 {"y", place.y + 0.0},
                 {"value", map.values[i]},
                 {"unit", maps.unit},
                 {"bin_label", map.condition->name},
                 {"window_start_ms", map.measured.start_ms},
                 {"window_end_ms", map.measured.end_ms.value_or(map.measured.start_ms)}});
        row.write_to(table, i == 0 && &map == maps.maps.data());
      }
    }
    table.finish();
  }

  void check_count(const report::Averages& averages, std::size_t channels, Caller& caller) const {
    constexpr std::size_t fewest_at_all = 4;
    if (channels >= engine::fewest_for_surface || choices_.style == report::MapStyle::dots) return;
    const std::string count = fmt::format("{}: the map has only {} with a location",
                                          utf8(averages.first.path), counted(channels, "channel"));
    if (choices_.style != report::MapStyle::automatic && channels < fewest_at_all)
      refuse_data("{}, too few for a surface; choose more, or give --style dots", count);
    if (choices_.style == report::MapStyle::automatic)
      caller.warn(fmt::format("{}, so it has coloured dots; a surface needs {}{}", count,
                              engine::fewest_for_surface,
                              channels < fewest_at_all ? "" : ", or --style surface"));
  }

  io::Drawing draw(Job& job) override {
    const Plan& plan = job.use_requests(this->plan());
    const NewLocations locations(job, study_.locations, study_.nose);
    const Significance significance(job, significance_);
    const auto table = values_path_.empty() ? nullptr : job.open_tidy_table({.path = values_path_});

    const report::Averages averages =
        average_study(job, study_, plan.requests.front(), engine::Band::none, Use::measuring);
    const report::PlacedChannels placed =
        place_channels(averages, locations, job.caller(), "a map");
    check_count(averages, placed.places.size(), job.caller());
    const std::vector<RequestScores> scores =
        at_place(utf8(averages.first.path), [&] { return score(job, plan, averages, placed); });
    report::ScoreMaps maps = maps_of(plan, scores, averages);
    warn_if_cut_off(report::extent_of(maps.maps), choices_.scale, maps.unit, job.caller());
    significance.mark(maps, averages, placed);
    if (table) write_values(maps, scores[0].channels, placed, *table);
    return report::map_figure(averages, placed, maps, choices_, look_);
  }

  AverageChoices study_;
  std::string measure_;
  std::vector<Setting> how_;
  std::vector<Window> windows_;
  std::vector<double> times_ms_;
  SignificanceOptions significance_;
  report::MapChoices choices_;
  std::filesystem::path values_path_;
};

}  // namespace

std::unique_ptr<Declaration> plot_map_command() { return std::make_unique<PlotMapCommand>(); }

}  // namespace erpmeter::command
