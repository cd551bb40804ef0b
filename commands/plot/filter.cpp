#include "commands/plot/plotting.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"
#include "report/figure/filter_figure.hpp"

namespace erpmeter::command {
namespace {

class PlotFilterCommand final : public PlottingCommand {
  [[nodiscard]] Command help() const override {
    return {
        "plot filter", "Draw a filter's frequency and impulse responses",
        "  erpmeter plot filter --highpass 0.1 --lowpass 30 --order 4 --rate 250 -o filter.svg"};
  }

  Groups options() override {
    Group filter{"Filter",
                 Purpose::analysis,
                 {number("rate", "HZ", "The sampling rate of your data", rate_hz_)}};
    for (engine::RequestOption& one : engine::options_of(transform_)) {
      if (one.group == engine::uses_cutoff || one.option.takes_none)
        filter.options.push_back(std::move(one.option));
    }
    return {
        filter,
        look_group("Of the line, such as black or 0072b2",
                   {range_option("frequency-range", "Of the frequency response, in Hz",
                                 choices_.frequency),
                    range_option("time-range", "Of the impulse response, in ms", choices_.time)}),
        output_group(), running()};
  }

  io::Drawing draw(Job& job) override {
    engine::validate(transform_);
    if (!engine::has_filter(transform_))
      refuse_usage("there is no filter to draw; give --lowpass, --highpass or --notch, in Hz");
    if (!(rate_hz_ > 0))
      refuse_usage("a filter depends on the sampling rate; give that of your data, as --rate 250");
    if (const auto& range = choices_.time.range; range && range->size() < 2000 / *rate_hz_)
      refuse_usage("time-range {}:{} holds fewer than two samples; give ms, as in -100:100",
                   range->low, range->high);
    Warnings warnings;
    auto stages = engine::design_filters(transform_, *rate_hz_, warnings.once);
    job.caller().warn("", warnings);
    auto impulse = engine::impulse_response(job.executor(), transform_, stages, *rate_hz_);
    return report::filter_figure({transform_, *rate_hz_, std::move(stages), std::move(impulse)},
                                 choices_, look_);
  }

  Transform transform_;
  std::optional<double> rate_hz_;
  report::FilterChoices choices_;
};

}  // namespace

std::unique_ptr<Declaration> plot_filter_command() { return std::make_unique<PlotFilterCommand>(); }

}  // namespace erpmeter::command
