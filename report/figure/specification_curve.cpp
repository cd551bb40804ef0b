#include <algorithm>
#include <numeric>

#include "base/encoding.hpp"
#include "report/figure/multiverse_figures.hpp"
#include "report/text/multiverse.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {
namespace {

// Print resolves no more. Beyond it, a column stands for several neighbouring cells.
constexpr std::size_t most_columns = 300;
constexpr std::size_t most_labelled_levels = 12;
constexpr int matrix_shades = 4;

enum Verdict : std::uint8_t { passes_corrected, passes_alone, fails };

struct CurveCell {
  std::size_t row;
  double value;
  Extent interval;
  Verdict verdict;
};

std::vector<CurveCell> sorted_cells(const TableRows& cells, const MultiverseChoices& choices) {
  const std::vector<double> values = cells.numbers(cell_value_names[choices.value]);
  const std::vector<double> errors = cells.numbers("se");
  const std::vector<double> lows = cells.numbers("ci_low");
  const std::vector<double> highs = cells.numbers("ci_high");
  const std::vector<double> ps = cells.numbers("p");
  const std::vector<double> corrected = cells.numbers("p_corrected");
  std::vector<CurveCell> sorted;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (std::isnan(ps[row]) || !engine::is_drawable(values[row])) continue;
    const double divisor = choices.value == CellValue::t ? errors[row] : 1;
    Extent interval{values[row], values[row]};
    for (const double end : {lows[row], highs[row]}) interval.take_in(end / divisor);
    sorted.push_back({row, values[row], interval,
                      corrected[row] <= choices.alpha ? passes_corrected
                      : ps[row] <= choices.alpha      ? passes_alone
                                                      : fails});
  }
  if (sorted.empty()) refuse_data("none of these cells has a test; see their column status");
  std::ranges::stable_sort(sorted, {}, &CurveCell::value);
  return sorted;
}

// The middle one, unless that would hide the only cells that pass.
const CurveCell& shown_among(std::span<const CurveCell> cells) {
  const CurveCell& middle = cells[cells.size() / 2];
  const CurveCell& best = *std::ranges::min_element(cells, {}, &CurveCell::verdict);
  return best.verdict < middle.verdict ? best : middle;
}

class CurveFigure {
 public:
  CurveFigure(const TableRows& cells, const MultiverseChoices& choices, const Look& look)
      : cells_(cells),
        choices_(choices),
        look_(look),
        sorted_(sorted_cells(cells, choices)),
        columns_(std::min(sorted_.size(), most_columns)),
        factors_(choices_of(cells)),
        page_(look, wide_mm, subject_of_cells(cells)) {
    std::erase_if(factors_, [](const Levels& choice) { return choice.values.size() < 2; });
  }

  Drawing draw() {
    add_key();
    const double line = look_.small().line_height();
    double matrix_lines = 0;
    for (const Levels& choice : factors_) matrix_lines += 1.4 + lines_of(choice);
    const double curve_height = 0.3 * page_.width();
    const Box body = page_.place_body(curve_height + matrix_lines * line + room_below(look_));
    const double shrink = (body.height - room_below(look_)) / (curve_height + matrix_lines * line);
    require_room(shrink * curve_height, "");
    line_ = line * std::min(shrink, 1.0);

    Extent values{0, 0};
    for (const CurveCell& cell : sorted_) {
      for (const double end : {cell.interval.low, cell.interval.high}) values.take_in(end);
    }
    const double height = body.height - room_below(look_) - matrix_lines * line_;
    Scale up = scale_up(values, choices_.scale, height, look_);
    up.title = title_of_value(cells_, choices_.value);
    const double left = std::max(room_left(up, look_), widest_label() + look_.font_size_pt);
    const double right = look_.small().width_of("median t") + look_.font_size_pt;
    const double top = look_.font_size_pt / 2;
    box_ = {body.left + left, body.top + top, body.width - left - right, height - top};
    require_room(box_.width, "");
    draw_curve(up);
    draw_matrix();
    return page_.finish(caption());
  }

 private:
  [[nodiscard]] Colour colour_of(Verdict verdict) const {
    constexpr std::array<Colour, 3> usual{series_colours[0], series_colours[1], Colour{0x8c8c8c}};
    return verdict < look_.colours.size() ? look_.colours[verdict] : usual.at(verdict);
  }

  static double lines_of(const Levels& choice) {
    return static_cast<double>(std::min(choice.values.size(), most_labelled_levels));
  }

  [[nodiscard]] std::string label_of(const std::string& level) const {
    const std::vector<std::string> lines = look_.small().wrapped(level, page_.width() / 4, 1);
    return lines.empty() ? "" : lines.front();
  }

  [[nodiscard]] double widest_label() const {
    double widest = 0;
    for (const Levels& choice : factors_) {
      for (const std::string& level : choice.values)
        widest = std::max(widest, look_.small().width_of(label_of(level)));
    }
    return widest;
  }

  [[nodiscard]] std::span<const CurveCell> cells_in(std::size_t column) const {
    const std::size_t first = column * sorted_.size() / columns_;
    return std::span(sorted_).subspan(first, (column + 1) * sorted_.size() / columns_ - first);
  }
  [[nodiscard]] double column_width() const { return box_.width / static_cast<double>(columns_); }
  [[nodiscard]] double x_of(std::size_t column) const {
    return box_.left + (static_cast<double>(column) + 0.5) * column_width();
  }

  [[nodiscard]] std::string joint_text() const {
    return fmt::format("Median t of the whole family = {:.2f}, {}.", cells_.numbers("median_t")[0],
                       p_text(cells_.numbers("p_median_t")[0]));
  }

  void add_key() {
    const auto dot = [&](Verdict verdict) { return Dot{"sample", {}, 2.2, colour_of(verdict)}; };
    const std::string limit = fmt::format("p ≤ {:g}", choices_.alpha);
    page_.add_legend({{limit + " after max-t correction", {}, dot(passes_corrected)},
                      {limit + " only without it", {}, dot(passes_alone)},
                      {"Not significant", {}, dot(fails)}});
    page_.add_note({"Bars are uncorrected 95% confidence intervals. " + joint_text()});
    if (columns_ < sorted_.size())
      page_.add_note(
          {"Each column stands for several cells; a darker mark means that more of them "
           "have that choice."});
    if (sorted_.size() < cells_.size())
      page_.add_note({fmt::format("Left out: {} without a test.",
                                  counted(cells_.size() - sorted_.size(), "cell"))});
  }

  void draw_curve(const Scale& up) {
    const Scale across{{0, static_cast<double>(columns_)}};
    Panel panel(look_, box_, across, up, "curve");
    for (std::size_t column = 0; column < columns_; ++column) {
      const std::span<const CurveCell> own = cells_in(column);
      const CurveCell& drawn = shown_among(own);
      Extent reach;
      for (const CurveCell& cell : own) {
        for (const double end : {cell.interval.low, cell.interval.high}) reach.take_in(end);
      }
      const double x = static_cast<double>(column) + 0.5;
      const Colour colour = colour_of(drawn.verdict);
      panel.add_line("interval", std::array{x, x}, std::array{reach.low, reach.high},
                     {blend(std::array{colour, io::white}, 0.6),
                      std::min(column_width(), 1.5 * look_.line_width_pt)});
      if (up.range.holds(drawn.value))
        panel.front().marks.emplace_back(Dot{"cell", panel.at(x, drawn.value),
                                             std::clamp(0.4 * column_width(), 0.9, 2.2), colour});
    }
    panel.rule_at_y(0, look_.rule());
    panel.add_axes(false, true);
    panel.add_title_up(box_.middle().y);
    page_.add(panel.finish());
  }

  // With a cell in each column, a mark has that cell's colour.
  void draw_marks(const Levels& choice, double top, double pitch, Layer& layer) const {
    std::vector<std::vector<double>> shares(choice.values.size(), std::vector<double>(columns_));
    double most = 0;
    for (std::size_t column = 0; column < columns_; ++column) {
      for (const CurveCell& cell : cells_in(column)) {
        if (const int level = choice.of_row[cell.row]; level != Levels::none)
          most = std::max(
              most, shares[level][column] += 1 / static_cast<double>(cells_in(column).size()));
      }
    }
    const bool is_single = columns_ == sorted_.size();
    const double width = is_single ? std::min(0.75 * column_width(), 2.5) : column_width();
    for (std::size_t level = 0; level < shares.size(); ++level) {
      const double y = top + static_cast<double>(level) * pitch;
      std::array<std::vector<Polyline>, matrix_shades> strokes;
      for (std::size_t column = 0; column < columns_; ++column) {
        const double share = shares[level][column];
        if (share == 0) continue;
        const int shade = is_single ? static_cast<int>(sorted_[column].verdict)
                                    : static_cast<int>(std::ceil(share / most * matrix_shades)) - 1;
        strokes.at(shade).push_back(
            {{x_of(column), y + 0.15 * pitch}, {x_of(column), y + 0.85 * pitch}});
      }
      for (int shade = 0; shade < matrix_shades; ++shade) {
        if (strokes.at(shade).empty()) continue;
        const Colour colour = is_single ? colour_of(static_cast<Verdict>(shade))
                                        : blend(std::array{io::white, io::black},
                                                std::pow((shade + 1.0) / matrix_shades, 1.3));
        layer.marks.emplace_back(Shape{.role = "choice",
                                       .lines = std::move(strokes.at(shade)),
                                       .pen = Pen{colour, width},
                                       .name = shown(choice.values[level])});
      }
    }
  }

  void draw_matrix() {
    const Type type = look_.small();
    const std::vector<double> ts = cells_.numbers("t");
    const double label_end = box_.left - look_.font_size_pt / 2;
    const double number_end = box_.right() + type.width_of("median t") + look_.font_size_pt;
    double top = box_.bottom();
    for (const Levels& choice : factors_) {
      Layer layer{"choices", shown(choice.name)};
      top += 1.4 * line_;
      const double baseline = top - 0.25 * line_;
      layer.marks.emplace_back(Label{"name",
                                     {box_.left, baseline},
                                     shown(capitalised(replaced(choice.name, '_', ' '))),
                                     type.size,
                                     Anchor::start,
                                     true});
      if (&choice == factors_.data())
        layer.marks.emplace_back(
            Label{"name", {number_end, baseline}, "median t", type.size, Anchor::end});
      const std::size_t count = choice.values.size();
      const double pitch = line_ * lines_of(choice) / static_cast<double>(count);
      draw_marks(choice, top, pitch, layer);
      const std::vector<double> medians = median_t_by_level(choice, ts);
      const auto every = static_cast<std::size_t>(std::ceil(type.size / pitch));
      for (std::size_t level = 0; level < count; level += every) {
        const double y = top + (static_cast<double>(level) + 0.5) * pitch + half_digit * type.size;
        layer.marks.emplace_back(
            Label{"level", {label_end, y}, label_of(choice.values[level]), type.size, Anchor::end});
        if (!std::isnan(medians[level]))
          layer.marks.emplace_back(Label{"median",
                                         {number_end, y},
                                         replaced(fmt::format("{:.2f}", medians[level]), "-", "−"),
                                         type.size,
                                         Anchor::end});
      }
      top += line_ * lines_of(choice);
      page_.add(std::move(layer));
    }
    Layer foot{"axis"};
    write_lines(foot, "x-title",
                {fmt::format("{}, in the order of their {}", counted(sorted_.size(), "cell"),
                             cell_value_names[choices_.value])},
                look_.type(), {box_.middle().x, top + look_.font_size_pt}, Anchor::middle);
    page_.add(std::move(foot));
  }

  [[nodiscard]] std::string caption() const {
    return fmt::format(
        "Specification curve for {}. Above, the {} of each of {}, with its uncorrected 95% "
        "confidence interval. Below, the choices that make each, and the median t of each choice. "
        "{} {}",
        subject_of_cells(cells_), cell_value_names[choices_.value], counted(sorted_.size(), "cell"),
        joint_text(), limits_of_multiverse);
  }

  const TableRows& cells_;
  const MultiverseChoices& choices_;
  const Look& look_;
  std::vector<CurveCell> sorted_;
  std::size_t columns_;
  std::vector<Levels> factors_;  // the choices that vary among these cells
  Composition page_;
  Box box_;          // of the curve
  double line_ = 0;  // the height of a labelled row of the matrix
};

}  // namespace

std::string title_of_value(const TableRows& cells, CellValue value) {
  if (value == CellValue::t) return "t";
  const std::vector<std::string> units = cells.levels("unit").values;
  if (units.size() > 1)
    refuse_data("the estimates are in {}; choose one with --where unit={}, or draw --value t",
                fmt::join(units, " and "), units.front());
  return with_unit("Estimate", units.empty() ? "" : units.front());
}

std::string subject_of_cells(const TableRows& cells) {
  std::vector<std::string> parts = cells.levels("comparison").values;
  parts.resize(parts.size() == 1 ? 1 : 0);
  parts.push_back(cells.text("family"));
  for (const Levels& choice : choices_of(cells)) {
    if (choice.values.size() == 1)
      parts.push_back(fmt::format("{} {}", replaced(choice.name, '_', ' '), choice.values[0]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

Drawing specification_curve(const TableRows& cells, const MultiverseChoices& choices,
                            const Look& look) {
  return CurveFigure(cells, choices, look).draw();
}

}  // namespace erpmeter::report
