// The colours and contours of maps that are to be compared.
#pragma once

#include <vector>

#include "erpmeter/plan.hpp"
#include "report/figure/palette.hpp"
#include "report/figure/panel.hpp"

namespace erpmeter::report {

// Amplitudes have one, and latencies and unsigned areas do not. A difference of those has.
bool has_sign(const Measure& measure);

class ColourScale {
 public:
  // It covers all above its level, up to the next.
  struct Shade {
    double level;
    Colour colour;
    bool is_contour;
  };

  struct Choice : ScaleChoice {
    std::vector<Colour> colours{};
    int shades_per_contour = 1;
  };

  // With a sign, it is white at 0, and reaches equally far on either side.
  ColourScale(Extent values, bool is_signed, const Choice& choice);

  [[nodiscard]] Extent range() const { return range_; }
  // From one contour to the next.
  [[nodiscard]] double step() const { return step_; }
  [[nodiscard]] std::vector<double> ticks() const { return multiples_in(range_, step_); }
  // The first begins at the range's low end, and also covers what is below.
  [[nodiscard]] const std::vector<Shade>& shades() const { return shades_; }
  [[nodiscard]] Colour colour_of(double value) const;

 private:
  Extent range_;
  double step_;
  std::vector<Shade> shades_;
};

}  // namespace erpmeter::report
