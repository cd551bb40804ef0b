// PDF, whose text stays text and whose fonts are embedded; and PNG.
#include <libdeflate.h>

#include <memory>
#include <numbers>

#include "io/figures/formats.hpp"
#include "io/figures/typesetter.hpp"

namespace erpmeter::io {
namespace {

using cairo::owned;

int append_to_string(void* text, const unsigned char* bytes, unsigned count) {
  static_cast<std::string*>(text)->append(bytes, bytes + count);
  return cairo::success;
}

void check_status(int status) {
  if (status != cairo::success)
    refuse_data("the figure cannot be drawn ({}); give a smaller --size, or write .svg instead",
                cairo::library().status_text(status));
}

class Painter {
 public:
  Painter(cairo::Surface* surface, std::vector<std::string>& warnings)
      : context_(c_.create(surface)), warnings_(warnings) {}
  Painter(const Painter&) = delete;
  Painter& operator=(const Painter&) = delete;
  ~Painter() { c_.destroy(context_); }

  void paint(const Drawing& drawing, double scale) {
    c_.scale(context_, scale, scale);
    c_.set_line_join(context_, cairo::line_join_round);
    c_.set_fill_rule(context_, cairo::fill_rule_even_odd);
    use(white);
    c_.paint(context_);
    draw(drawing.all);
    check_status(c_.status(context_));
  }

 private:
  void use(Colour colour, double opacity = 1) {
    c_.set_colour(context_, colour.part(0) / 255.0, colour.part(1) / 255.0, colour.part(2) / 255.0,
                  opacity);
  }

  void trace(const Polyline& line, bool is_closed) {
    c_.new_sub_path(context_);
    for (const Point& point : line) c_.line_to(context_, point.x, point.y);
    if (is_closed) c_.close_path(context_);
  }

  void ink(const std::optional<Colour>& fill, double opacity, const std::optional<Pen>& pen) {
    if (fill) {
      use(*fill, opacity);
      c_.fill(context_);
    }
    if (pen) {
      use(pen->colour);
      c_.set_line_width(context_, pen->width);
      c_.set_dash(context_, pen->dashes.data(), static_cast<int>(pen->dashes.size()), 0);
      c_.stroke(context_);
    }
    c_.new_path(context_);
  }

  void draw(const Shape& shape) {
    for (const Polyline& line : shape.lines) trace(line, shape.is_closed);
    ink(shape.fill, shape.opacity, shape.pen);
  }

  void draw(const Dot& dot) {
    c_.arc(context_, dot.centre.x, dot.centre.y, dot.radius, 0, 2 * std::numbers::pi);
    ink(dot.fill, 1, dot.pen);
  }

  void draw(const Label& label) {
    c_.save(context_);
    c_.translate(context_, label.at.x, label.at.y);
    if (label.reads_upward) c_.rotate(context_, -std::numbers::pi / 2);
    use(black);
    if (!typesetter_->show(label))
      warnings_.push_back(fmt::format(
          "no font here has all the letters of \"{}\"; install one, or write .svg", label.text));
    c_.new_path(context_);
    c_.restore(context_);
  }

  void draw(const Layer& layer) {
    c_.save(context_);
    if (!layer.clip.empty()) {
      trace(layer.clip, true);
      c_.clip(context_);
    }
    for (const Layer& lower : layer.below) draw(lower);
    for (const Mark& mark : layer.marks) std::visit([this](const auto& one) { draw(one); }, mark);
    c_.restore(context_);
  }

  const cairo::Library& c_ = cairo::library();
  cairo::Context* context_;
  std::unique_ptr<cairo::Typesetter> typesetter_ = cairo::typesetter_for(context_);
  std::vector<std::string>& warnings_;
};

// Cairo leaves out the resolution, by which a word processor knows the figure's size.
void note_resolution(std::string& png, double pixels_per_mm) {
  constexpr std::size_t end_of_header = 33;
  const auto big_endian = [](std::uint32_t number) {
    std::string bytes;
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(number >> shift);
    return bytes;
  };
  const std::string per_metre = big_endian(std::lround(1000 * pixels_per_mm));
  const std::string chunk = "pHYs" + per_metre + per_metre + '\1';
  png.insert(end_of_header, big_endian(chunk.size() - 4) + chunk +
                                big_endian(libdeflate_crc32(0, chunk.data(), chunk.size())));
}

}  // namespace

std::string pdf_of(const Drawing& drawing, std::vector<std::string>& warnings) {
  const cairo::Library& c = cairo::library();
  std::string pdf;
  const auto surface =
      owned(c.create_pdf(append_to_string, &pdf, drawing.width, drawing.height), c.destroy_surface);
  c.set_metadata(surface.get(), cairo::metadata_creator, "erpmeter");
  // Without a date, the same run gives the same bytes.
  c.set_metadata(surface.get(), cairo::metadata_create_date, "");
  Painter(surface.get(), warnings).paint(drawing, 1);
  c.finish(surface.get());
  check_status(c.surface_status(surface.get()));
  return pdf;
}

std::string png_of(const Drawing& drawing, std::vector<std::string>& warnings) {
  constexpr double pixels_per_point = 600.0 / 72;
  constexpr double most_pixels = 2e8;
  if (drawing.width * drawing.height * pixels_per_point * pixels_per_point > most_pixels)
    refuse_usage("the figure is too large for a PNG file; give a smaller --size, or write .pdf");
  const cairo::Library& c = cairo::library();
  const auto pixels = [](double length) {
    return static_cast<int>(std::lround(length * pixels_per_point));
  };
  const auto surface =
      owned(c.create_image(cairo::format_rgb24, pixels(drawing.width), pixels(drawing.height)),
            c.destroy_surface);
  check_status(c.surface_status(surface.get()));
  Painter(surface.get(), warnings).paint(drawing, pixels_per_point);
  std::string png;
  check_status(c.write_png(surface.get(), append_to_string, &png));
  note_resolution(png, pixels_per_point * points_per_mm);
  return png;
}

}  // namespace erpmeter::io
