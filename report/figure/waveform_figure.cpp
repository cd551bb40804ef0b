#include "report/figure/waveform_figure.hpp"

#include "base/encoding.hpp"
#include "engine/scalp/projection.hpp"
#include "report/figure/head.hpp"
#include "report/figure/head_layout.hpp"
#include "report/figure/waveform_plots.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

std::string band_text(const Averages& averages) {
  constexpr std::array texts{"", "±1 standard error of the mean", "95% confidence intervals",
                             "95% within-person confidence intervals"};
  return texts.at(static_cast<std::size_t>(averages.band));
}

std::string short_title(const WaveformPlot& plot) {
  return plot.title == gfp_title ? "GFP" : replaced(plot.title, "Channel ", "");
}

int usual_columns(std::size_t panels, const Look& look) {
  int columns =
      std::min(static_cast<int>(std::ceil(std::sqrt(0.9 * static_cast<double>(panels)))), 12);
  if (panels <= 9) columns = panels == 4 ? 2 : 3;
  if (!look.size) return columns;
  const double fitting = look.size->width_mm * io::points_per_mm / (5 * look.font_size_pt);
  return std::clamp(static_cast<int>(fitting), 1, columns);
}

class WaveformFigure {
 public:
  WaveformFigure(const Averages& averages, const PlacedChannels& placed,
                 const WaveformChoices& choices, const Look& look)
      : averages_(averages),
        placed_(placed),
        choices_(choices),
        look_(look),
        all_(plots_of(averages, placed, choices, look)),
        columns_(std::min<int>(choices.columns.value_or(usual_columns(all_.plots.size(), look)),
                               static_cast<int>(all_.plots.size()))),
        page_(look, columns_ == 1 && choices.layout != Layout::head ? narrow_mm : wide_mm, "") {
    // Only the samples in view are drawn, and one more at either end.
    const std::vector<double>& times = averages.first.axis.times_ms;
    const Extent in_view = choices.time.range.value_or(Extent{times.front(), times.back()});
    const auto first = std::ranges::upper_bound(times.begin() + 1, times.end(), in_view.low) - 1;
    times_ = {first, std::ranges::lower_bound(first, times.end() - 1, in_view.high) + 1};
    first_sample_ = first - times.begin();
  }

  Drawing draw() {
    if (!all_.legend.empty()) page_.add_legend(all_.legend);
    if (averages_.band != engine::Band::none) page_.add_note({"Bands: " + band_text(averages_)});
    choices_.layout == Layout::head ? lay_out_head() : lay_out_grid();
    return page_.finish(caption());
  }

 private:
  [[nodiscard]] std::span<const double> in_view(std::span<const double> wave) const {
    return wave.subspan(first_sample_, times_.size());
  }

  [[nodiscard]] Extent amplitudes() const {
    Extent extent{0, 0};
    for (const WaveformPlot& plot : all_.plots) {
      for (const Trace& trace : plot.traces) {
        for (std::size_t i = first_sample_; i < first_sample_ + times_.size(); ++i) {
          const double reach = trace.half_widths.empty() ? 0 : trace.half_widths[i];
          for (const double side : {-reach, 0.0, reach}) extent.take_in(trace.values[i] + side);
        }
      }
    }
    return extent;
  }

  void choose_scales(double width, double height) {
    // Full lines would fill a small panel.
    thinning_ = std::clamp(width / (45 * look_.line_width_pt), 0.4, 1.0);
    panel_look_.line_width_pt = thinning_ * look_.line_width_pt;
    const bool is_spectrum = engine::is_spectrum(averages_.first);
    across_ = scale_across({times_.front(), times_.back()}, choices_.time, width, look_);
    across_.title = with_unit(is_spectrum ? "Frequency" : "Time", averages_.time_unit());
    up_ = scale_up(amplitudes(), choices_.amplitude, height, look_);
    up_.is_reversed = choices_.is_negative_up;
    up_.title = is_spectrum ? "Power"
                            : with_unit(choices_.layout == Layout::gfp ? "GFP" : "Amplitude",
                                        averages_.selected.channels.front().unit);
  }

  [[nodiscard]] Panel panel_of(const WaveformPlot& plot, Box box, bool marks_zero) const {
    Panel panel(panel_look_, box, across_, up_, shown(plot.title));
    for (const Window& window : choices_.windows)
      panel.shade({window.start_ms, window.end_ms.value_or(window.start_ms)});
    if (marks_zero) {
      panel.rule_at_x(0, panel_look_.faint_rule());
      panel.rule_at_y(0, panel_look_.faint_rule());
    }
    for (const Trace& trace : plot.traces) {
      if (!trace.half_widths.empty())
        panel.add_band(times_, in_view(trace.values), in_view(trace.half_widths), trace.pen.colour,
                       trace.name);
    }
    for (const Trace& trace : plot.traces) {
      Pen pen = trace.pen;
      pen.width *= thinning_;
      for (double& dash : pen.dashes) dash *= thinning_;
      panel.add_line(trace.role, times_, in_view(trace.values), pen, trace.name);
    }
    return panel;
  }

  // The numbers are at the left and lower edges of the grid.
  void lay_out_grid() {
    const int count = static_cast<int>(all_.plots.size());
    const int rows = (count + columns_ - 1) / columns_;
    const double cell_width = page_.width() / columns_;
    const bool is_dense = cell_width < 9 * look_.font_size_pt;
    const Type type = is_dense ? Type{look_.font_size_pt * 3 / 4} : look_.bold();
    std::size_t title_lines = 1;
    const auto title_of = [&](const WaveformPlot& plot, double width) {
      return is_dense ? type.wrapped(short_title(plot), width, 1)
                      : type.wrapped(plot.title, width, 3);
    };
    for (const WaveformPlot& plot : all_.plots)
      title_lines = std::max(title_lines, title_of(plot, 0.75 * cell_width).size());
    const double heading = (static_cast<double>(title_lines) + 0.3) * type.line_height();
    const double row_gap = 0.8 * type.size;
    constexpr double tallest_usual = 235 * io::points_per_mm;  // which fits a page
    const double natural = rows * (heading + 0.56 * cell_width + row_gap) - row_gap;
    const bool is_usual = !choices_.columns && !look_.size && all_.plots.size() <= 300;
    const Box body = page_.place_body((is_usual ? std::min(natural, tallest_usual) : natural) +
                                      room_below(look_));

    const double cell_height = (body.height - room_below(look_) + row_gap) / rows;
    const double height = cell_height - heading - row_gap;
    choose_scales(cell_width, height);
    // The numbers at the ends of an axis reach beyond it.
    const double overhang = across_.widest_tick(look_.small()) / 2;
    const double gap = std::min(2 * overhang + 3, cell_width / 5);
    const double left = body.left + room_left(up_, look_);
    const double width = (body.right() - overhang - left + gap) / columns_ - gap;
    require_room(std::min(width, height), ", or fewer --channels");
    choose_scales(width, height);
    const bool numbers_each_column = gap > 2 * overhang;

    for (int i = 0; i < count; ++i) {
      const int row = i / columns_;
      const int column = i % columns_;
      const Box box{left + column * (width + gap), body.top + row * cell_height + heading, width,
                    height};
      Panel panel = panel_of(all_.plots[i], box, true);
      const bool is_lowest = i + columns_ >= count;
      panel.add_axes(is_lowest && (numbers_each_column || column % 2 == 0), column == 0);
      if (is_lowest && (columns_ <= 4 || column == 0)) panel.add_title_across();
      if (column == 0 && height > look_.type().width_of(up_.title)) {
        panel.add_title_up(box.middle().y);
      } else if (i == 0) {
        panel.add_title_up((box.top + body.bottom() - room_below(look_)) / 2);
      }
      write_lines(panel.front(), "name",
                  title_of(all_.plots[i], std::max(width, 0.75 * cell_width)), type,
                  {box.middle().x, box.top - heading}, Anchor::middle);
      if (i == 0 && !all_.channel_colours.empty()) panel.front().below.push_back(head_key(box));
      page_.add(panel.finish());
    }
  }

  // In the corner that a baseline leaves empty.
  [[nodiscard]] Layer head_key(Box box) const {
    const Head head(placed_.positions, 0);
    const double before_zero = box.width * across_.share_of(0);
    const double reach = std::clamp(before_zero / 2.3, box.width / 20, box.width / 10);
    const Placing placing{{box.left + 1.15 * reach, box.top + reach}, reach / head.reach()};
    Layer key{"head-key"};
    key.marks.emplace_back(Shape{"outline", placing.of(head_outline()), look_.rule()});
    for (std::size_t i = 0; i < head.places().size(); ++i) {
      key.marks.emplace_back(Dot{"channel", placing.of(head.places()[i]),
                                 0.45 * head.spacing() * placing.scale, all_.channel_colours[i]});
    }
    return key;
  }

  // The panels have no numbers. An empty one in the corner has them all.
  void lay_out_head() {
    const Box body = page_.place_body(0.92 * page_.width());
    std::vector<Point> places(placed_.positions.size());
    std::ranges::transform(placed_.positions, places.begin(), engine::project);
    if (choices_.adds_gfp) places.push_back(corner_of(places));

    const auto arrange = [&](Box key) {
      std::vector<Box> boxes = boxes_on_head(places, body, key);
      for (Box& box : boxes)
        box = {box.left + 0.05 * box.width, box.top + 0.2 * box.height, 0.9 * box.width,
               0.74 * box.height};
      return boxes;
    };
    // The key's size comes from that of the panels, which in turn must keep clear of it.
    const Box first = arrange({}).front();
    choose_scales(first.width, first.height);
    const double left = room_left(up_, look_);
    const Point key_size{std::max(first.width, 6 * look_.font_size_pt),
                         std::max(first.height, 4 * look_.font_size_pt)};
    const Box key_box{body.left + left, body.bottom() - room_below(look_) - key_size.y, key_size.x,
                      key_size.y};
    const double key_top = key_box.top - look_.font_size_pt;
    const std::vector<Box> boxes = arrange(
        {body.left, key_top, left + key_size.x + look_.font_size_pt, body.bottom() - key_top});

    const Type type{
        std::clamp(boxes[0].height / 3, 0.625 * look_.font_size_pt, look_.font_size_pt)};
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      const Box& box = boxes[i];
      Panel panel = panel_of(all_.plots[i], box, false);
      panel.add_crossed_axes();
      write_lines(panel.front(), "name", type.wrapped(short_title(all_.plots[i]), box.width, 1),
                  type, {box.middle().x, box.top - 0.9 * type.size}, Anchor::middle);
      page_.add(panel.finish());
    }
    up_.title = replaced(averages_.selected.channels.front().unit, "unknown", "");
    Panel key = panel_of({"key"}, key_box, true);
    key.add_axes(true, true);
    key.add_title_across();
    key.add_title_up(key_box.middle().y);
    page_.add(key.finish());
  }

  // At the back and right, where a round head leaves room.
  static Point corner_of(const std::vector<Point>& places) {
    Point corner;
    for (const Point& place : places)
      corner = {std::max(corner.x, std::abs(place.x)), std::min(corner.y, -std::abs(place.y))};
    return corner;
  }

  [[nodiscard]] std::string caption() const {
    std::string text = averages_.methods;
    if (choices_.has_gfp())
      text += " Global field power is the standard deviation of each average across channels.";
    if (averages_.band != engine::Band::none) {
      const bool is_within = averages_.band == engine::Band::within;
      text += fmt::format(" Bands show {}{}.", band_text(averages_),
                          is_within               ? " (Cousineau, 2005; Morey, 2008)"
                          : averages_.people == 1 ? ", as stored in the file"
                                                  : ", across people");
    }
    std::vector<std::string> windows;
    windows.reserve(choices_.windows.size());
    for (const Window& window : choices_.windows)
      windows.push_back(window_text(window, averages_.time_unit()));
    if (!windows.empty()) text += fmt::format(" Grey shading marks {}.", listed(windows));
    if (choices_.layout == Layout::head)
      text += fmt::format(" Channels are arranged by {}.", placed_.source);
    return text + (choices_.is_negative_up ? " Negative is up." : "");
  }

  const Averages& averages_;
  const PlacedChannels& placed_;
  const WaveformChoices& choices_;
  const Look& look_;
  Look panel_look_ = look_;
  double thinning_ = 1;
  WaveformPlots all_;
  int columns_;
  Composition page_;
  std::span<const double> times_;
  std::size_t first_sample_ = 0;
  Scale across_;
  Scale up_;
};

}  // namespace

Drawing waveform_figure(const Averages& averages, const PlacedChannels& placed,
                        const WaveformChoices& choices, const Look& look) {
  return WaveformFigure(averages, placed, choices, look).draw();
}

}  // namespace erpmeter::report
