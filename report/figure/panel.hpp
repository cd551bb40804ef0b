// A plotting area with two axes.
#pragma once

#include <span>

#include "report/figure/composition.hpp"

namespace erpmeter::report {

struct Scale {
  Extent range;
  std::vector<double> ticks{};
  std::string title{};
  bool is_reversed = false;
  bool is_logarithmic = false;

  // From 0 to 1 along its axis.
  [[nodiscard]] double share_of(double value) const;
  [[nodiscard]] double widest_tick(Type type) const;
  // The ticks that get a number, if each needs so much room along an axis of this length.
  [[nodiscard]] std::vector<double> numbered(double length, double room) const;
};

// What the user may choose of one.
struct ScaleChoice {
  std::optional<Extent> range{};
  std::optional<double> step{};

  // The chosen one, or else a round one. It refuses one that is far too fine or too wide.
  [[nodiscard]] double step_in(Extent shown, double usual_count) const;
};

// For axes of so many points. One across shows just the data, and one up has round ends.
Scale scale_across(Extent data, const ScaleChoice& choice, double length, const Look& look);
Scale scale_up(Extent data, const ScaleChoice& choice, double length, const Look& look);

// What an axis needs beside its panel, for its numbers and then its title.
double room_left(const Scale& up, const Look& look);
double room_below(const Look& look);

// It must not outlive its arguments.
class Panel {
 public:
  Panel(const Look& look, Box box, const Scale& across, const Scale& up, std::string name);

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] Point at(double x, double y) const;
  // Over the axes, and not clipped.
  Layer& front() { return layer_; }

  void shade(Extent across);
  // Lines all the way through a value.
  void rule_at_x(double x, const Pen& pen);
  void rule_at_y(double y, const Pen& pen);
  // Both leave gaps where a value is missing.
  void add_band(std::span<const double> xs, std::span<const double> ys,
                std::span<const double> half_widths, Colour colour, const std::string& name);
  void add_line(std::string_view role, std::span<const double> xs, std::span<const double> ys,
                const Pen& pen, const std::string& name = "");

  // At its left and lower edges.
  void add_axes(bool numbers_across, bool numbers_up);
  // Through the origin, and without numbers.
  void add_crossed_axes();
  void add_title_across();
  // It stands beside `middle`, which may be that of several panels.
  void add_title_up(double middle);

  Layer finish();

 private:
  void add_ticks(Point origin, double inside, double outside);

  const Look& look_;
  Box box_;
  const Scale& across_;
  const Scale& up_;
  Layer data_{"data"};
  Layer layer_{"panel"};
};

}  // namespace erpmeter::report
