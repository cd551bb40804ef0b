#include "commands/plot/averaged_study.hpp"
#include "commands/plot/plotting.hpp"
#include "engine/plan/placement.hpp"
#include "engine/request/validate.hpp"
#include "report/figure/waveform_figure.hpp"

namespace erpmeter::command {
namespace {

using report::Layout;

class PlotWaveformsCommand final : public PlottingCommand {
  [[nodiscard]] Command help() const override {
    return {"plot waveforms", "Draw grand averages, with a panel for each channel",
            "  erpmeter plot waveforms study/ --channels Fz,Cz,Pz --band sem --negative-up -o "
            "figure1.pdf\n"
            "  erpmeter plot waveforms study/ --bins 1,2 --contrast 2-1 --layout head -o head.svg"};
  }

  Groups options() override {
    const auto parse_style = [](Text word) { return report::line_style_names.parse(word); };
    const auto show_style = [](report::LineStyle style) { return report::line_style_names[style]; };
    Groups groups = study_.options(
        inputs_,
        {choice("layout", "NAME",
                "grid (default) or head, of channels; butterfly, of all channels overlaid; or gfp",
                choices_.layout, report::layout_names),
         choice(
             "band", "KIND",
             "none (default); sem; ci, a 95% confidence interval; or within, a within-person one",
             band_, engine::band_names),
         flag("gfp", "Add the global field power", choices_.adds_gfp),
         windows_option("window", "Shade this window in ms, or several", choices_.windows)},
        {look_group(
            "For the lines, such as black,red or 0072b2",
            {list_option("line-styles", "For the lines: solid, dashed, dotted or dash-dot",
                         choices_.line_styles, parse_style, show_style),
             flag("negative-up", "Draw negative voltages upward", choices_.is_negative_up),
             range_option("range", "The lowest and highest voltage, such as -5:10",
                          choices_.amplitude),
             step_option("ticks", "The step between the voltages' ticks", choices_.amplitude),
             range_option("time-range", "The times to draw, in ms (default: the whole epoch)",
                          choices_.time),
             step_option("time-ticks", "The step between the times' ticks", choices_.time),
             columns_option(choices_.columns)})});
    groups.insert(groups.end(), {output_group(), running()});
    return groups;
  }

  void check_choices() const {
    const std::string_view layout = report::layout_names[choices_.layout];
    const bool has_panels = choices_.layout == Layout::grid || choices_.layout == Layout::head;
    if (band_ != engine::Band::none && !has_panels)
      refuse_usage("layout {} has no bands; leave out --band, or give --layout grid", layout);
    if (choices_.columns && choices_.layout == Layout::head)
      refuse_usage("layout head has no columns; leave out --columns");
    for (const Window& window : choices_.windows) engine::validate(measure_over(window));
  }

  static Measure measure_over(const Window& window) {
    return {.kind = window.end_ms ? MeasureKind::mean : MeasureKind::amplitude,
            .window = window,
            .baseline = {Baseline::Kind::none}};
  }

  // A window that is shaded must be one that could be measured.
  void check_times(const Erpset& first, Caller& caller) const {
    const std::vector<double>& times = first.axis.times_ms;
    const engine::Grid grid(first.axis, 1, Convention::erplab);
    Warnings warnings;
    for (const Window& window : choices_.windows)
      engine::place(measure_over(window), first.axis, grid, warnings.once);
    caller.warn(utf8(first.path), warnings);
    const std::optional<engine::Extent>& range = choices_.time.range;
    if (range && std::ranges::count_if(times, [&](double ms) { return range->holds(ms); }) < 2)
      refuse_data("time-range {}:{} holds fewer than two samples; give ms, from {:g} to {:g}",
                  range->low, range->high, times.front(), times.back());
  }

  [[nodiscard]] engine::Extent amplitudes_in_view(const report::Averages& averages) const {
    const std::vector<double>& times = averages.first.axis.times_ms;
    engine::Extent amplitudes;
    for (const report::Condition& condition : averages.conditions) {
      for (std::size_t i = 0; i < condition.means.size(); ++i) {
        if (!choices_.time.range || choices_.time.range->holds(times[i % times.size()]))
          amplitudes.take_in(condition.means[i]);
      }
    }
    return amplitudes;
  }

  void check_against(const report::Averages& averages, Caller& caller) const {
    at_place(utf8(averages.first.path), [&] { check_times(averages.first, caller); });
    const auto is_own = [](const auto& channel) { return channel.member_labels.empty(); };
    if (choices_.has_gfp() && std::ranges::count_if(averages.selected.channels, is_own) < 2)
      refuse_usage("global field power needs several channels; leave out --channels, or name more");
    if (choices_.layout != Layout::gfp)
      warn_if_cut_off(amplitudes_in_view(averages), choices_.amplitude,
                      averages.selected.channels.front().unit, caller);
    const std::size_t lines = averages.conditions.size();
    if (!look_.colours.empty() && look_.colours.size() < lines && choices_.line_styles.empty())
      caller.warn(fmt::format("{} share {}; give more with --colors, or add --line-styles",
                              counted(lines, "line"), counted(look_.colours.size(), "colour")));
  }

  io::Drawing draw(Job& job) override {
    check_choices();
    Request request = study_.request;
    request.measure.window = {0, 1};  // which is not measured
    request = job.use_requests({{request}}).requests.front();
    const NewLocations locations(job, study_.locations, study_.nose);
    const report::Averages averages = average_study(job, study_, request, band_, Use::drawing);
    check_against(averages, job.caller());
    const report::PlacedChannels placed = place_channels(
        averages, locations, job.caller(), choices_.layout == Layout::head ? "layout head" : "");
    return report::waveform_figure(averages, placed, choices_, look_);
  }

  AverageChoices study_;
  engine::Band band_ = engine::Band::none;
  report::WaveformChoices choices_;
};

}  // namespace

std::unique_ptr<Declaration> plot_waveforms_command() {
  return std::make_unique<PlotWaveformsCommand>();
}

}  // namespace erpmeter::command
