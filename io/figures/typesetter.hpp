// Text for Cairo.
#pragma once

#include <memory>

#include "io/figures/cairo_library.hpp"
#include "io/figures/drawing.hpp"

namespace erpmeter::io::cairo {

class Typesetter {
 public:
  virtual ~Typesetter() = default;

  // Shows it on the x axis, with its anchor at the origin. Whether fonts had all its letters.
  virtual bool show(const Label& label) = 0;
};

std::unique_ptr<Typesetter> typesetter_for(Context* context);

}  // namespace erpmeter::io::cairo
