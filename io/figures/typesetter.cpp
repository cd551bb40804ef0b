#include "io/figures/typesetter.hpp"

#include <algorithm>
#include <array>

#include "base/encoding.hpp"

namespace erpmeter::io::cairo {
namespace {

double start_of(const Label& label, double width) {
  return -width * static_cast<int>(label.anchor) / 2;
}

class PangoTypesetter final : public Typesetter {
 public:
  PangoTypesetter(Context* context, const FontOptions* options) : context_(context) {
    pango_.set_font_options(text_context_.get(), options);
    pango_.round_positions(text_context_.get(), 0);
  }

  bool show(const Label& label) override {
    const auto font =
        owned(pango_.font_named(label.is_bold ? "Arial Bold" : "Arial"), pango_.free_font);
    pango_.set_font_size(font.get(), label.size * pango_units);
    const auto layout = owned(pango_.create_layout(text_context_.get()), pango_.release);
    pango_.set_font(layout.get(), font.get());
    pango_.set_single_line(layout.get(), 1);
    pango_.set_text(layout.get(), label.text.data(), static_cast<int>(label.text.size()));
    int width = 0;
    pango_.size_of(layout.get(), &width, nullptr);
    library().move_to(context_, start_of(label, width / pango_units), 0);
    pango_.show_line(context_, pango_.line_of(layout.get(), 0));
    return pango_.unknown_letters(layout.get()) == 0;
  }

 private:
  Pango pango_;
  Context* context_;
  std::unique_ptr<TextContext, void (*)(void*)> text_context_{pango_.create_text_context(context_),
                                                              pango_.release};
};

// Cairo alone, with the fonts that Windows comes with. It sets letter by letter, from left to
// right.
class PlainTypesetter final : public Typesetter {
 public:
  PlainTypesetter(Context* context, const FontOptions* options) : context_(context) {
    c_.use_font_options(context_, options);
  }

  bool show(const Label& label) override {
    c_.set_font_size(context_, label.size);
    bool has_all = true;
    std::vector<Run> runs;
    for (const char32_t letter : decode_utf8_or_windows(label.text)) {
      const std::string text = encode_utf8({&letter, 1});
      const auto* found = std::ranges::find_if(fonts, [&](const char* font) {
        select(font, label);
        return has_glyph(text);
      });
      has_all = has_all && found != fonts.end() && !runs_leftward(letter);
      const char* font = found == fonts.end() ? fonts.front() : *found;
      if (runs.empty() || runs.back().font != font) runs.push_back({font});
      runs.back().text += text;
    }
    c_.move_to(context_, start_of(label, width_of(runs, label)), 0);
    for (const Run& run : runs) {
      select(run.font, label);
      c_.show_text(context_, run.text.c_str());
    }
    return has_all;
  }

 private:
  static constexpr std::array fonts{"Arial",     "Segoe UI",        "Segoe UI Symbol",
                                    "Yu Gothic", "Microsoft YaHei", "Malgun Gothic"};

  struct Run {
    const char* font;
    std::string text{};
  };

  // Hebrew, Arabic and their neighbours.
  static bool runs_leftward(char32_t letter) { return letter >= 0x590 && letter < 0x900; }

  void select(const char* font, const Label& label) const {
    c_.select_font(context_, font, 0, label.is_bold ? 1 : 0);
  }

  [[nodiscard]] bool has_glyph(const std::string& letter) const {
    Glyph* glyphs = nullptr;
    int count = 0;
    c_.glyphs_of(c_.current_font(context_), 0, 0, letter.c_str(), -1, &glyphs, &count, nullptr,
                 nullptr, nullptr);
    return count > 0 && owned(glyphs, c_.free_glyphs)->index != 0;
  }

  [[nodiscard]] double width_of(const std::vector<Run>& runs, const Label& label) const {
    double width = 0;
    for (const Run& run : runs) {
      select(run.font, label);
      TextExtents extents{};
      c_.extents_of(context_, run.text.c_str(), &extents);
      width += extents.x_advance;
    }
    return width;
  }

  const Library& c_ = library();
  Context* context_;
};

}  // namespace

std::unique_ptr<Typesetter> typesetter_for(Context* context) {
  // Text has the same shape at any resolution.
  const Library& c = library();
  const auto options = owned(c.create_font_options(), c.destroy_font_options);
  c.set_hint_style(options.get(), no_hinting);
  c.set_hint_metrics(options.get(), no_hinting);
  c.set_antialias(options.get(), antialias_gray);
  if (has_pango()) return std::make_unique<PangoTypesetter>(context, options.get());
  return std::make_unique<PlainTypesetter>(context, options.get());
}

}  // namespace erpmeter::io::cairo
