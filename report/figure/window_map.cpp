#include <algorithm>
#include <map>
#include <numeric>

#include "base/median.hpp"
#include "report/figure/colour_scale.hpp"
#include "report/figure/multiverse_figures.hpp"

namespace erpmeter::report {
namespace {

// As they were typed, if they were a choice: moved to samples, their steps would be uneven.
std::vector<double> times_of_side(const TableRows& cells, std::string_view side) {
  const std::string typed = fmt::format("window_{}", side);
  return cells.numbers(cells.has(typed) ? typed : typed + "_ms");
}

// The distinct starts or ends, each of which reaches halfway to the next.
class TileEdges {
 public:
  explicit TileEdges(std::vector<double> times) : times_(std::move(times)) {
    std::erase_if(times_, std::not_fn(engine::is_drawable));
    std::ranges::sort(times_);
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
  }

  [[nodiscard]] std::size_t count() const { return times_.size(); }
  [[nodiscard]] Extent whole() const {
    return {around(times_.front()).low, around(times_.back()).high};
  }
  [[nodiscard]] Extent around(double time) const {
    const auto own = std::ranges::lower_bound(times_, time);
    const double before = own == times_.begin() ? 2 * time - own[1] : own[-1];
    const double after = own + 1 == times_.end() ? 2 * time - own[-1] : own[1];
    return {std::midpoint(before, time), std::midpoint(time, after)};
  }

  [[nodiscard]] Scale scale(std::string title, double length, const Look& look) const {
    Scale own = scale_across({}, {whole(), {}}, length, look);
    own.title = std::move(title);
    return own;
  }

 private:
  std::vector<double> times_;
};

TileEdges edges_of_side(const TableRows& cells, std::string_view side) {
  TileEdges edges(times_of_side(cells, side));
  if (edges.count() < 2)
    refuse_data(
        "a map needs windows with several starts and several ends; run the multiverse with choices "
        "of window-start and window-end");
  return edges;
}

struct Tile {
  std::vector<double> values;
  std::size_t significant = 0;
  double median = 0;

  [[nodiscard]] bool has_dot() const { return 2 * significant > values.size(); }
};

using Tiles = std::map<std::pair<double, double>, Tile>;  // by start and end

Tiles tiles_of(const TableRows& cells, const MultiverseChoices& choices) {
  const std::vector<double> starts = times_of_side(cells, "start");
  const std::vector<double> ends = times_of_side(cells, "end");
  const std::vector<double> values = cells.numbers(cell_value_names[choices.value]);
  const std::vector<double> corrected = cells.numbers("p_corrected");
  Tiles tiles;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (!std::ranges::all_of(std::array{values[row], starts[row], ends[row]}, engine::is_drawable))
      continue;
    Tile& tile = tiles[{starts[row], ends[row]}];
    tile.values.push_back(values[row]);
    tile.significant += corrected[row] <= choices.alpha ? 1 : 0;
  }
  if (tiles.empty()) refuse_data("none of these cells has a test; see their column status");
  for (auto& [window, tile] : tiles) tile.median = median_of(tile.values);
  return tiles;
}

Layer colour_bar_of(const ColourScale& colours, const Box& box, const std::string& title,
                    const Look& look) {
  const Scale up{colours.range(), colours.ticks()};
  const auto y_of = [&](double value) { return box.bottom() - box.height * up.share_of(value); };
  Layer bar{"scale"};
  for (const ColourScale::Shade& shade : colours.shades()) {
    const double bottom = y_of(std::max(shade.level, up.range.low));
    bar.marks.emplace_back(Shape{"shade",
                                 {Box{box.left, box.top, box.width, bottom - box.top}.outline()},
                                 {},
                                 shade.colour});
  }
  bar.marks.emplace_back(Shape{"frame", {box.outline()}, look.rule(), {}, true});
  const Type type = look.small();
  const double gap = look.font_size_pt / 2;
  for (const double tick : up.numbered(box.height, 1.2 * type.size))
    bar.marks.emplace_back(Label{"tick",
                                 {box.right() + gap, y_of(tick) + half_digit * type.size},
                                 tick_text(tick),
                                 type.size,
                                 Anchor::start});
  bar.marks.emplace_back(Label{
      .role = "name",
      .at = {box.right() + 2 * gap + up.widest_tick(type) + look.font_size_pt, box.middle().y},
      .text = title,
      .size = look.font_size_pt,
      .reads_upward = true});
  return bar;
}

}  // namespace

bool has_window_map(const TableRows& cells) {
  return TileEdges(times_of_side(cells, "start")).count() > 1 &&
         TileEdges(times_of_side(cells, "end")).count() > 1;
}

Drawing window_map(const TableRows& cells, const MultiverseChoices& choices, const Look& look) {
  const TileEdges starts = edges_of_side(cells, "start");
  const TileEdges ends = edges_of_side(cells, "end");
  const Tiles tiles = tiles_of(cells, choices);
  Extent values;
  bool has_medians = false;
  bool has_dots = false;
  for (const auto& [window, tile] : tiles) {
    values.take_in(tile.median);
    has_dots = has_dots || tile.has_dot();
    has_medians = has_medians || tile.values.size() > 1;
  }
  constexpr int shades_per_tick = 8;
  const ColourScale colours(values, true, {choices.scale, look.colours, shades_per_tick});
  const std::string value_title = title_of_value(cells, choices.value);
  const std::string dot_text =
      fmt::format("{} p ≤ {:g} after max-t correction{}.",
                  has_dots ? "A window with a dot has" : "No window has", choices.alpha,
                  has_medians ? " in most of its cells" : "");
  Composition page(look, narrow_mm, subject_of_cells(cells));
  if (has_medians) page.add_note({"Colours are medians over the other choices."});
  page.add_note({dot_text});
  const Box body = page.place_body(0.78 * page.width());

  const Scale up = ends.scale("End of the window (ms)", body.height, look);
  const double em = look.font_size_pt;
  const double left = room_left(up, look);
  const double right = 4.5 * em + Scale{colours.range(), colours.ticks()}.widest_tick(look.small());
  const Box box{body.left + left, body.top + em / 2, body.width - left - right,
                body.height - em / 2 - room_below(look)};
  require_room(std::min(box.width, box.height), "");
  const Scale across = starts.scale("Start of the window (ms)", box.width, look);
  Panel panel(look, box, across, up, "windows");
  for (const auto& [window, tile] : tiles) {
    const Point low = panel.at(starts.around(window.first).low, ends.around(window.second).high);
    const Point high = panel.at(starts.around(window.first).high, ends.around(window.second).low);
    const Box own{low.x, low.y, high.x - low.x, high.y - low.y};
    // The edge hides the seams that viewers leave between tiles.
    const Colour colour = colours.colour_of(tile.median);
    panel.front().marks.emplace_back(
        Shape{.role = "tile",
              .lines = {own.outline()},
              .pen = Pen{colour, 0.2},
              .fill = colour,
              .name = fmt::format("{:g}:{:g}", window.first, window.second)});
    if (tile.has_dot())
      panel.front().marks.emplace_back(
          Dot{"significant", own.middle(), std::min(1.2, std::min(own.width, own.height) / 4)});
  }
  panel.add_axes(true, true);
  panel.add_title_across();
  panel.add_title_up(box.middle().y);
  page.add(panel.finish());
  page.add(colour_bar_of(colours, {box.right() + em, box.top, em, box.height}, value_title, look));
  return page.finish(fmt::format(
      "The {}{} for {}, by the start and end of the measurement window. {} The strongest "
      "window owes some of its size to chance, and is no estimate of the effect or of its time.",
      has_medians ? "median over the other choices of the " : "", cell_value_names[choices.value],
      subject_of_cells(cells), dot_text));
}

}  // namespace erpmeter::report
