#include "report/figure/trials_figure.hpp"

#include <algorithm>

#include "base/errors.hpp"

namespace erpmeter::report {
namespace {

struct TrialCurve {
  std::string name;
  TableRows rows;
};

struct MeasureRow {
  std::string name;
  std::vector<TrialCurve> curves{};
};

// Calls visit(rows, value) for each value of the column, the empty one too.
template <class Visit>
void for_each_value(const TableRows& rows, std::string_view column, Visit visit) {
  const Levels levels = rows.levels(column);
  for (int level = Levels::none; level < std::ssize(levels.values); ++level) {
    if (const TableRows some = rows.at_level(levels, level); some.size() > 0)
      visit(some, some.text(column));
  }
}

std::vector<MeasureRow> measure_rows_of(const TableRows& all) {
  std::vector<MeasureRow> measures;
  const auto add_curves = [&](const TableRows& rows) {
    for_each_value(rows, "bin", [&](const TableRows& of_bin, const std::string& /*number*/) {
      for_each_value(of_bin, "channel", [&](const TableRows& own, const std::string& /*number*/) {
        measures.back().curves.push_back(
            {fmt::format("{} at {}", own.text("bin_label"), own.text("channel_label")), own});
      });
    });
  };
  for_each_value(all, "measure", [&](const TableRows& of_kind, const std::string& kind) {
    for_each_value(of_kind, "label", [&](const TableRows& rows, const std::string& label) {
      measures.push_back({label.empty() ? kind : label});
      add_curves(rows);
    });
  });
  return measures;
}

class TrialsFigure {
 public:
  TrialsFigure(const TableRows& rows, const Look& look)
      : rows_(rows), look_(look), measures_(measure_rows_of(rows)), page_(look, wide_mm, "") {
    for (const MeasureRow& measure : measures_) {
      for (const TrialCurve& curve : measure.curves) {
        if (std::ranges::count(names_, curve.name) == 0) names_.push_back(curve.name);
      }
    }
    if (!std::ranges::all_of(rows.numbers("trials"), engine::is_drawable))
      refuse_data("a row has no number in the column trials; remove any rows that were added");
    if (names_.size() > series_colours.size())
      refuse_data(
          "{} lines are too many for a figure; choose some, as with --where channel_label={}",
          names_.size(), rows.text("channel_label"));
    if (std::ranges::any_of(rows.numbers("power"), engine::is_drawable))
      columns_.emplace_back("power");
  }

  Drawing draw() {
    std::vector<KeyEntry> key;
    key.reserve(names_.size());
    for (const std::string& name : names_) key.push_back({name, pen_of(name)});
    page_.add_legend(key);
    const std::string hollow = "Extrapolated: more trials than someone has";
    if (std::ranges::count(rows_.levels("extrapolated").values, "yes") > 0)
      page_.add_note({hollow, {}, Dot{"sample", {}, 1.8, io::white, look_.rule()}});
    const auto count = static_cast<double>(measures_.size());
    const Box body = page_.place_body(0.3 * page_.width() * count);
    Box cell{body.left, body.top, body.width / static_cast<double>(columns_.size()),
             body.height / count};
    for (const MeasureRow& measure : measures_) {
      cell.left = body.left;
      for (const std::string_view column : columns_) {
        draw_panel(measure, column, cell);
        cell.left += cell.width;
      }
      cell.top += cell.height;
    }
    return page_.finish(fmt::format(
        "The root mean square of the participants' standardized measurement errors{} against the "
        "number of trials in each bin. Open dots are extrapolated beyond the trials that some "
        "participant has, and assume that more trials would be as good as these.",
        columns_.size() > 2 ? ", the reliability and the power" : " and the reliability"));
  }

 private:
  [[nodiscard]] Pen pen_of(const std::string& name) const {
    const auto place = static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
    return {place < look_.colours.size() ? look_.colours[place] : series_colours.at(place),
            look_.line_width_pt};
  }

  [[nodiscard]] Scale scale_of(const MeasureRow& measure, std::string_view column,
                               double height) const {
    if (column != "rms_sme")
      return {{0, 1}, multiples_in({0, 1}, 0.2), capitalised(std::string(column))};
    Extent values{0, 0};
    for (const TrialCurve& curve : measure.curves) {
      for (const double value : curve.rows.numbers(column)) values.take_in(value);
    }
    Scale up = scale_up(values, {}, height, look_);
    up.title = with_unit("RMS SME", measure.curves[0].rows.text("unit"));
    return up;
  }

  void draw_panel(const MeasureRow& measure, std::string_view column, Box cell) {
    const double top = 1.6 * look_.type().line_height();
    const double height = cell.height - top - room_below(look_);
    const Scale up = scale_of(measure, column, height);
    const double left = room_left(up, look_);
    const Box box{cell.left + left, cell.top + top, cell.width - left - 1.6 * look_.font_size_pt,
                  height};
    require_room(std::min(box.width, box.height), "");
    Extent trials{0, 0};
    for (const double count : rows_.numbers("trials")) trials.take_in(count);
    Scale across = scale_across(trials, {}, box.width, look_);
    across.title = "Trials in each bin";

    Panel panel(look_, box, across, up, std::string(column));
    for (const TrialCurve& curve : measure.curves) {
      const std::vector<double> xs = curve.rows.numbers("trials");
      const std::vector<double> ys = curve.rows.numbers(column);
      const Pen pen = pen_of(curve.name);
      panel.add_line("curve", xs, ys, pen, curve.name);
      for (std::size_t i = 0; i < xs.size(); ++i) {
        if (!up.range.holds(ys[i]) || !across.range.holds(xs[i])) continue;
        const bool is_extrapolated = curve.rows.text("extrapolated", i) == "yes";
        panel.front().marks.emplace_back(Dot{is_extrapolated ? "extrapolated" : "measured",
                                             panel.at(xs[i], ys[i]), 1.8 * look_.line_width_pt,
                                             is_extrapolated ? io::white : pen.colour,
                                             Pen{pen.colour, pen.width * 0.7}});
      }
    }
    panel.add_axes(true, true);
    panel.add_title_across();
    panel.add_title_up(box.middle().y);
    const TableRows& first = measure.curves[0].rows;
    const std::string title = column != "power"
                                  ? measure.name
                                  : fmt::format("{} {} in {} people", first.text("effect"),
                                                first.text("unit"), first.text("n"));
    write_lines(panel.front(), "name", look_.bold().wrapped(title, box.width + left / 2, 1),
                look_.bold(), {box.middle().x, box.top - 1.4 * look_.type().line_height()},
                Anchor::middle);
    page_.add(panel.finish());
  }

  const TableRows& rows_;
  const Look& look_;
  std::vector<MeasureRow> measures_;
  std::vector<std::string> names_;  // of the lines
  std::vector<std::string_view> columns_{"rms_sme", "reliability"};
  Composition page_;
};

}  // namespace

Drawing trials_figure(const TableRows& rows, const Look& look) {
  return TrialsFigure(rows, look).draw();
}

}  // namespace erpmeter::report
