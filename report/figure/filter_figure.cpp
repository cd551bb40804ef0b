#include "report/figure/filter_figure.hpp"

#include "engine/request/validate.hpp"
#include "report/text/methods.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {
namespace {

using engine::FilterSlope;

constexpr double lowest_db = -60;

double decibels(double gain) { return 20 * std::log10(std::max(gain, 1e-15)); }

class FilterFigure {
 public:
  FilterFigure(const FilterResponse& response, const FilterChoices& choices, const Look& look)
      : response_(response),
        filter_(response.transform),
        choices_(choices),
        look_(look),
        slopes_(engine::slopes_of(filter_, response.stages, response.rate_hz)),
        pen_{look.colours.empty() ? series_colours[0] : look.colours[0], look.line_width_pt},
        page_(look, wide_mm, title()) {}

  Drawing draw() {
    page_.add_legend({{"Half amplitude (−6 dB)", {}, cutoff_mark(true)},
                      {"Half power (−3 dB)", {}, cutoff_mark(false)}});
    for (const FilterSlope& slope : slopes_) page_.add_note({words_for(slope)});
    // They stand side by side, or in a narrow figure one above the other.
    const bool is_narrow = page_.width() < 40 * look_.font_size_pt;
    const Box body = page_.place_body(page_.width() * (is_narrow ? 1.8 : 0.28));
    const auto third = [&](int place) {
      return is_narrow
                 ? Box{body.left, body.top + place * body.height / 3, body.width, body.height / 3}
                 : Box{body.left + place * body.width / 3, body.top, body.width / 3, body.height};
    };
    draw_gain(third(0), false);
    draw_gain(third(1), true);
    draw_impulse(third(2));
    return page_.finish(filter_methods(filter_, response_.rate_hz));
  }

 private:
  [[nodiscard]] double nyquist_hz() const { return response_.rate_hz / 2; }
  [[nodiscard]] double gain_at(double hz) const {
    return engine::gain_at(response_.stages, hz, response_.rate_hz);
  }

  [[nodiscard]] std::string title() const {
    const bool is_fir = filter_.design == FilterDesign::fir;
    const std::string kind =
        engine::has_cutoff(filter_)
            ? fmt::format("{} filter of order {}", is_fir ? "FIR" : "Butterworth", filter_.order)
            : "notch filter";
    return fmt::format("Zero-phase {}, for data at {:g} Hz", kind, response_.rate_hz);
  }

  [[nodiscard]] Dot cutoff_mark(bool is_half_amplitude) const {
    return {is_half_amplitude ? "half-amplitude" : "half-power",
            {},
            1.9 * look_.line_width_pt,
            is_half_amplitude ? io::black : io::white,
            look_.rule()};
  }

  // An FIR filter has no one roll-off, so it gets what it loses in the octave after its cutoff.
  [[nodiscard]] std::string roll_off(const FilterSlope& slope) const {
    if (slope.kind >= FilterSlope::Kind::below_notch && !engine::has_stop_band(filter_)) return "";
    if (filter_.design == FilterDesign::butter)
      return fmt::format(", roll-off {} dB/octave", 6 * filter_.order);
    if (!slope.half_amplitude_hz) return "";
    const double hz =
        *slope.half_amplitude_hz * (slope.kind == FilterSlope::Kind::lowpass ? 2 : 0.5);
    // Near the Nyquist frequency, the octave may end in a null.
    if (hz >= 0.9 * nyquist_hz()) return "";
    return fmt::format(", roll-off {:.0f} dB in the next octave", decibels(0.5 / gain_at(hz)));
  }

  [[nodiscard]] std::string words_for(const FilterSlope& slope) const {
    constexpr std::array kinds{"High-pass", "Low-pass", "Notch, lower edge", "Notch, upper edge"};
    const auto place = [](std::optional<double> hz) {
      return hz ? fmt::format("at {} Hz", frequency_text(*hz)) : "is never reached";
    };
    return fmt::format("{}: half amplitude {}, half power {}{}.",
                       kinds.at(static_cast<std::size_t>(slope.kind)),
                       place(slope.half_amplitude_hz), place(slope.half_power_hz), roll_off(slope));
  }

  // Without the room for its title and axes.
  [[nodiscard]] Box inner(Box cell, const Scale& up) const {
    const double left = room_left(up, look_);
    const double top = 1.5 * look_.type().line_height();
    const Box box{cell.left + left, cell.top + top, cell.width - left - 1.6 * look_.font_size_pt,
                  cell.height - top - room_below(look_)};
    require_room(std::min(box.width, box.height), "");
    return box;
  }

  void finish(Panel& panel, const std::string& title) {
    const Box& box = panel.box();
    panel.add_axes(true, true);
    panel.add_title_across();
    panel.add_title_up(box.middle().y);
    write_lines(panel.front(), "name", {title}, look_.bold(),
                {box.middle().x, box.top - 1.3 * look_.type().line_height()}, Anchor::middle);
    page_.add(panel.finish());
  }

  [[nodiscard]] Scale linear_frequencies(double width) const {
    const double highest_hz = std::ranges::max(engine::frequencies_of(filter_));
    const double end_hz = (filter_.lowpass_hz || filter_.notch ? 3 : 10) * highest_hz;
    return scale_across({0, std::min(end_hz, nyquist_hz())}, choices_.frequency, width, look_);
  }

  // On which a roll-off is a straight line.
  [[nodiscard]] Scale logarithmic_frequencies() const {
    const int first = static_cast<int>(
        std::floor(std::log10(std::ranges::min(engine::frequencies_of(filter_))) - 0.99));
    Scale scale{.range = {std::pow(10, first), nyquist_hz()}, .is_logarithmic = true};
    const int every = 1 + static_cast<int>(std::log10(nyquist_hz()) - first) / 6;
    for (int power = first; std::pow(10, power) <= nyquist_hz(); power += every)
      scale.ticks.push_back(std::pow(10, power));
    return scale;
  }

  // Evenly along the axis, and at those that the filter was asked for, where a notch is deepest.
  [[nodiscard]] std::vector<double> frequencies_along(const Scale& scale) const {
    constexpr int steps = 1000;
    const auto [low, high] = scale.range;
    std::vector<double> all = engine::frequencies_of(filter_);
    for (int i = 0; i <= steps; ++i) {
      const double share = 1.0 * i / steps;
      all.push_back(scale.is_logarithmic ? low * std::pow(high / low, share)
                                         : std::lerp(low, high, share));
    }
    std::erase_if(all, [&](double hz) { return hz < 0 || hz > nyquist_hz(); });
    std::ranges::sort(all);
    return all;
  }

  void draw_gain(Box cell, bool is_in_decibels) {
    const auto height_at = [&](double hz) {
      return is_in_decibels ? decibels(gain_at(hz)) : gain_at(hz);
    };
    const Scale up = is_in_decibels
                         ? Scale{{lowest_db, 3}, multiples_in({lowest_db, 0}, 12), "Gain (dB)"}
                         : Scale{{0, 1.05}, multiples_in({0, 1}, 0.25), "Gain"};
    const Box box = inner(cell, up);
    Scale across = is_in_decibels ? logarithmic_frequencies() : linear_frequencies(box.width);
    across.title = "Frequency (Hz)";
    const std::string title = is_in_decibels ? "Roll-off" : "Frequency response";
    Panel panel(look_, box, across, up, title);
    const std::vector<double> frequencies = frequencies_along(across);
    std::vector<double> heights(frequencies.size());
    std::ranges::transform(frequencies, heights.begin(), height_at);
    panel.add_line("response", frequencies, heights, pen_);
    for (const FilterSlope& slope : slopes_) {
      for (const bool is_half_amplitude : {false, true}) {
        const auto hz = is_half_amplitude ? slope.half_amplitude_hz : slope.half_power_hz;
        if (!hz || !across.range.holds(*hz) || !up.range.holds(height_at(*hz))) continue;
        Dot mark = cutoff_mark(is_half_amplitude);
        mark.centre = panel.at(*hz, height_at(*hz));
        panel.front().marks.emplace_back(std::move(mark));
      }
    }
    finish(panel, title);
  }

  void draw_impulse(Box cell) {
    const std::vector<double>& impulse = response_.impulse;
    const std::ptrdiff_t middle = std::ssize(impulse) / 2;
    const double sample_ms = 1000 / response_.rate_hz;
    Extent heights{0, 0};
    for (const double height : std::span(impulse).first(middle)) heights.take_in(height);
    const auto shows = [&](double height) { return std::abs(height) > heights.size() / 100; };
    const auto reach = middle - (std::ranges::find_if(impulse, shows) - impulse.begin());
    const double reach_ms = static_cast<double>(std::max<std::ptrdiff_t>(reach, 4)) * sample_ms;
    const Extent times = choices_.time.range.value_or(
        rounded_out({-1.2 * reach_ms, 1.2 * reach_ms}, round_step(reach_ms / 2)));

    // What passes unchanged is a spike at 0 ms, beside which the rest would look flat.
    const bool is_cut_off = impulse[middle] > 5 * heights.size();
    heights.take_in(is_cut_off ? heights.size() / 2 : impulse[middle]);
    Scale up = scale_up(heights, {}, 0.7 * cell.height, look_);
    up.title = "Amplitude";
    const Box box = inner(cell, up);
    Scale across = scale_across({}, {times, choices_.time.step}, 0.8 * box.width, look_);
    across.title = "Time (ms)";

    // A long response is smooth, except near its middle.
    constexpr double most_points = 2000;
    const double stride = std::ceil(times.size() / sample_ms / most_points);
    std::vector<double> xs;
    std::vector<double> ys;
    for (std::ptrdiff_t lag = -middle; lag <= middle; ++lag) {
      const double time_ms = static_cast<double>(lag) * sample_ms;
      const bool is_kept = std::abs(lag) < most_points || std::fmod(lag, stride) == 0;
      if (!is_kept || time_ms < times.low - sample_ms || time_ms > times.high + sample_ms) continue;
      xs.push_back(time_ms);
      ys.push_back(impulse[middle + lag]);
    }
    Panel panel(look_, box, across, up, "Impulse response");
    panel.rule_at_y(0, look_.faint_rule());
    panel.add_line("response", xs, ys, pen_);
    if (is_cut_off && times.holds(0)) {
      write_lines(panel.front(), "peak", {fmt::format("peak: {:.3g}", impulse[middle])},
                  look_.small(), {panel.at(0, 0).x + look_.font_size_pt / 2, box.top},
                  Anchor::start);
    }
    finish(panel, "Impulse response");
  }

  const FilterResponse& response_;
  const Transform& filter_;
  const FilterChoices& choices_;
  const Look& look_;
  std::vector<FilterSlope> slopes_;
  Pen pen_;
  Composition page_;
};

}  // namespace

Drawing filter_figure(const FilterResponse& response, const FilterChoices& choices,
                      const Look& look) {
  return FilterFigure(response, choices, look).draw();
}

}  // namespace erpmeter::report
