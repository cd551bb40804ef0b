#include "report/figure/map_figure.hpp"

#include "base/encoding.hpp"
#include "engine/request/measure_catalog.hpp"
#include "report/figure/map_marks.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::report {
namespace {

constexpr int points_across = 81;
constexpr int shades_per_contour = 5;

// Maps that share a scale, and its bar.
struct Section {
  ColourScale scale;
  std::vector<std::span<const ScoreMap>> rows{};
};

class MapFigure {
 public:
  MapFigure(const Averages& averages, const PlacedChannels& placed, const ScoreMaps& scores,
            const MapChoices& choices, const Look& look)
      : averages_(averages),
        placed_(placed),
        scores_(scores),
        choices_(choices),
        look_(look),
        head_(placed.positions, has_surface() ? points_across : 0),
        painter_(head_, labels(), choices, look),
        page_(look, columns() <= 2 ? narrow_mm : wide_mm, title()) {
    const std::span<const ScoreMap> maps = scores.maps;
    const auto is_bin = [](const ScoreMap& map) { return !map.condition->is_contrast; };
    // A difference is small beside its bins, so it has its own scale, unless one was chosen.
    const std::size_t bins =
        choices.scale.range ? maps.size() : std::ranges::count_if(maps, is_bin);
    for (const std::span<const ScoreMap> some : {maps.first(bins), maps.subspan(bins)}) {
      if (!some.empty()) sections_.push_back(section_of(some));
    }
  }

  Drawing draw() {
    add_notes();
    // A few maps stand in one line, with each bar after its own.
    !is_series() && scores_.maps.size() <= columns() ? lay_out_line() : lay_out_rows();
    return page_.finish(caption());
  }

 private:
  void share_width(double bars) {
    cell_width_ = (page_.width() - bars) / static_cast<double>(columns());
    side_ = 0.96 * cell_width_;
    require_room(side_, ", or fewer --columns");
  }

  // For so much text in all, and so many rows of maps. Returns their top left corner.
  Point share_height(double text, double rows) {
    const Box body = page_.place_body(text + rows * side_);
    side_ = std::min(side_, (body.height - text) / rows);
    require_room(side_, ", or more --columns");
    return {body.left, body.top + (body.height - text - rows * side_) / 2};
  }

  void add_bar(const Section& section, Box room) {
    if (!is_all_lines()) page_.add(painter_.bar(section.scale, scores_.unit, room));
  }

  void lay_out_line() {
    double bars = 0;
    for (const Section& section : sections_) bars += bar_width(section);
    share_width(bars);
    const double text = text_height(scores_.maps);
    Point next = share_height(text, 1);
    for (const Section& section : sections_) {
      draw_row(section.rows[0], section.scale, next, text);
      next.x += cell_width_ * static_cast<double>(section.rows[0].size());
      add_bar(section, {next.x, next.y + text, 0, side_});
      next.x += bar_width(section);
    }
  }

  void lay_out_rows() {
    share_width(std::max(bar_width(sections_.front()), bar_width(sections_.back())));
    double text = 0;
    double rows = 0;
    for (const Section& section : sections_) {
      for (const std::span<const ScoreMap> row : section.rows) text += text_height(row);
      rows += static_cast<double>(section.rows.size());
    }
    Point next = share_height(text, rows);
    for (const Section& section : sections_) {
      const double top = next.y + text_height(section.rows[0]);
      for (const std::span<const ScoreMap> row : section.rows) {
        draw_row(row, section.scale, next, text_height(row));
        next.y += text_height(row) + side_;
      }
      add_bar(section,
              {next.x + cell_width_ * static_cast<double>(columns()), top, 0, next.y - top});
    }
  }

  [[nodiscard]] bool is_series() const { return scores_.windows > 1; }
  [[nodiscard]] bool has_surface() const {
    return choices_.style == MapStyle::automatic
               ? placed_.places.size() >= engine::fewest_for_surface
               : choices_.style != MapStyle::dots;
  }
  [[nodiscard]] bool is_all_lines() const {
    return choices_.style == MapStyle::contours && !has_gaps();
  }
  static bool is_whole(const ScoreMap& map) {
    return std::ranges::all_of(map.values, engine::is_drawable);
  }
  [[nodiscard]] bool has_gaps() const { return !std::ranges::all_of(scores_.maps, is_whole); }
  [[nodiscard]] bool scores_difference_wave() const {
    return scores_.maps.back().condition->is_contrast && !engine::is_linear(scores_.measure);
  }
  [[nodiscard]] double bar_width(const Section& section) const {
    return is_all_lines() ? 0 : painter_.bar_width(section.scale);
  }

  [[nodiscard]] std::size_t columns() const {
    const std::size_t count = is_series() ? scores_.windows : scores_.maps.size();
    const std::size_t most = is_series() ? 7 : 5;
    const std::size_t lines = (count + most - 1) / most;
    return std::min<std::size_t>(count, choices_.columns.value_or((count + lines - 1) / lines));
  }

  [[nodiscard]] std::vector<std::string> labels() const {
    std::vector<std::string> all;
    all.reserve(placed_.places.size());
    for (const std::size_t place : placed_.places)
      all.push_back(shown(averages_.selected.channels[place].label));
    return all;
  }

  [[nodiscard]] std::string window_of(const ScoreMap& map) const {
    return window_text(map.asked, averages_.time_unit());
  }

  [[nodiscard]] std::string title() const {
    const Measure& measure = scores_.measure;
    const std::string name = measure.label.empty() ? capitalised(title_of(measure))
                                                   : measure.label + ": " + title_of(measure);
    return is_series() ? name : name + ", " + window_of(scores_.maps[0]);
  }

  // In a series, each condition starts a row.
  [[nodiscard]] Section section_of(std::span<const ScoreMap> maps) const {
    Section section{{extent_of(maps),
                     has_sign(scores_.measure),
                     {choices_.scale, look_.colours, shades_per_contour}}};
    const std::size_t run = is_series() ? scores_.windows : maps.size();
    for (std::size_t first = 0; first < maps.size(); first += section.rows.back().size())
      section.rows.push_back(maps.subspan(first, std::min(columns(), run - first % run)));
    return section;
  }

  [[nodiscard]] std::vector<std::string> heading_of(std::span<const ScoreMap> row) const {
    if (!is_series() || (row.data() - scores_.maps.data()) % scores_.windows != 0) return {};
    return look_.bold().wrapped(row[0].condition->name, page_.width(), 3);
  }

  [[nodiscard]] std::vector<std::string> name_of(const ScoreMap& map) const {
    const std::string name = is_series() ? window_of(map) : map.condition->name;
    return look_.type().wrapped(map.lacks_test ? name + " (not tested)" : name, 0.98 * cell_width_,
                                4);
  }

  [[nodiscard]] double text_height(std::span<const ScoreMap> row) const {
    std::size_t lines = 0;
    for (const ScoreMap& map : row) lines = std::max(lines, name_of(map).size());
    return (static_cast<double>(heading_of(row).size() + lines) + 0.4) * look_.type().line_height();
  }

  void draw_row(std::span<const ScoreMap> row, const ColourScale& scale, Point corner,
                double text) {
    const double line = look_.type().line_height();
    Layer heading{"heading"};
    write_lines(heading, "name", heading_of(row), look_.bold(), {corner.x, corner.y + 0.3 * line},
                Anchor::start);
    if (!heading.marks.empty()) page_.add(std::move(heading));
    for (const ScoreMap& map : row) {
      const Box square{corner.x + (cell_width_ - side_) / 2, corner.y + text, side_, side_};
      Layer layer = painter_.map(map, scale, square);
      const std::vector<std::string> name = name_of(map);
      write_lines(layer, "name", name, look_.type(),
                  {square.middle().x, square.top - static_cast<double>(name.size()) * line},
                  Anchor::middle);
      page_.add(std::move(layer));
      corner.x += cell_width_;
    }
  }

  [[nodiscard]] std::string contour_text() const {
    std::vector<std::string> steps;
    steps.reserve(sections_.size());
    for (const Section& section : sections_) steps.push_back(tick_text(section.scale.step()));
    return fmt::format("Contours are {} {} apart{}, and dashed if negative.", steps[0],
                       replaced(scores_.unit, "unknown", "units"),
                       steps.size() > 1 ? fmt::format(" ({} for the difference)", steps[1]) : "");
  }

  [[nodiscard]] bool has_marks() const {
    return std::ranges::any_of(scores_.maps, [](const ScoreMap& map) {
      return std::ranges::count(map.is_significant, true) > 0;
    });
  }

  [[nodiscard]] std::string significance_text() const {
    return fmt::format("{} {}.", has_marks() ? "White dots mark channels with" : "No channel has",
                       scores_.significance);
  }

  void add_notes() {
    if (!scores_.significance.empty() && !has_marks()) page_.add_note({significance_text()});
    if (has_marks()) {
      Dot mark = painter_.significant_mark(2.2 * look_.line_width_pt);
      mark.role = "sample";
      page_.add_note({scores_.significance, {}, mark});
    }
    if (scores_difference_wave())
      page_.add_note({"The contrast is measured on its difference wave."});
    if (has_gaps()) page_.add_note({"× No score"});
    if (is_all_lines()) page_.add_note({contour_text()});
    if (!averages_.reference.empty()) page_.add_note({"Reference: " + averages_.reference});
  }

  [[nodiscard]] std::string caption() const {
    std::vector<std::string> windows;
    for (const ScoreMap& map : std::span(scores_.maps).first(scores_.windows))
      windows.push_back(window_text(map.measured, averages_.time_unit()));
    std::string text = fmt::format(
        "{} Maps show the {} of each average{} ({}) at {}, placed by {}.", averages_.methods,
        title_of(scores_.measure), scores_difference_wave() ? " or difference wave" : "",
        listed(windows), counted(placed_.places.size(), "channel"), placed_.source);
    if (!averages_.reference.empty()) text += fmt::format(" Reference: {}.", averages_.reference);
    if (has_surface() && std::ranges::any_of(scores_.maps, is_whole)) {
      text += " Surfaces were interpolated with spherical splines (Perrin et al., 1989).";
      if (choices_.style != MapStyle::smooth) text += " " + contour_text();
    }
    if (!scores_.significance.empty()) text += " " + significance_text();
    return text;
  }

  const Averages& averages_;
  const PlacedChannels& placed_;
  const ScoreMaps& scores_;
  const MapChoices& choices_;
  const Look& look_;
  Head head_;
  MapPainter painter_;
  Composition page_;
  std::vector<Section> sections_;
  double cell_width_ = 0;
  double side_ = 0;  // of a map
};

}  // namespace

Extent extent_of(std::span<const ScoreMap> maps) {
  Extent values;
  for (const ScoreMap& map : maps) {
    for (const double value : map.values) values.take_in(value);
  }
  return values;
}

Drawing map_figure(const Averages& averages, const PlacedChannels& placed, const ScoreMaps& scores,
                   const MapChoices& choices, const Look& look) {
  return MapFigure(averages, placed, scores, choices, look).draw();
}

}  // namespace erpmeter::report
