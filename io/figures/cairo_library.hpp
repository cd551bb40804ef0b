// What we use of Cairo, which draws, and of Pango, which finds a font for each letter. They are
// loaded only for a PDF or PNG file, as they would more than double the start of every run. Their
// interfaces are frozen, and are declared here because their headers bring dozens of packages.
// The build for Windows has Cairo linked in, and no Pango.
#pragma once

#include <memory>

#include "base/errors.hpp"
#include "base/os/library.hpp"

namespace erpmeter::io::cairo {

struct Surface;
struct Context;
struct FontOptions;
struct TextContext;
struct Font;
struct Layout;
struct Line;
struct ScaledFont;

struct Glyph {
  unsigned long index;
  double x, y;
};

struct TextExtents {
  double x_bearing, y_bearing, width, height, x_advance, y_advance;
};

using Writer = int (*)(void* closure, const unsigned char* bytes, unsigned count);

// Values of their enumerations.
inline constexpr int success = 0;
inline constexpr int format_rgb24 = 1;
inline constexpr int fill_rule_even_odd = 1;
inline constexpr int line_join_round = 1;
inline constexpr int no_hinting = 1;  // as a style, and of metrics
inline constexpr int antialias_gray = 2;
inline constexpr int metadata_creator = 4;
inline constexpr int metadata_create_date = 5;
inline constexpr double pango_units = 1024;

// It becomes a pointer to the function of that name. Pango's library brings the others.
struct Named {
  const char* name;

  template <class Function>
  operator Function*() const {
    void* function = os::function_in_library("pangocairo-1.0", 0, name);
    if (function == nullptr)
      refuse_data(
          "PDF and PNG files need the libraries Cairo and Pango; install libpangocairo-1.0-0, or "
          "write .svg instead");
    return reinterpret_cast<Function*>(function);
  }
};

struct Library {
  Surface* (*create_pdf)(Writer, void*, double,
                         double) = Named{"cairo_pdf_surface_create_for_stream"};
  void (*set_metadata)(Surface*, int, const char*) = Named{"cairo_pdf_surface_set_metadata"};
  Surface* (*create_image)(int, int, int) = Named{"cairo_image_surface_create"};
  int (*write_png)(Surface*, Writer, void*) = Named{"cairo_surface_write_to_png_stream"};
  void (*finish)(Surface*) = Named{"cairo_surface_finish"};
  int (*surface_status)(Surface*) = Named{"cairo_surface_status"};
  void (*destroy_surface)(Surface*) = Named{"cairo_surface_destroy"};
  const char* (*status_text)(int) = Named{"cairo_status_to_string"};

  Context* (*create)(Surface*) = Named{"cairo_create"};
  int (*status)(Context*) = Named{"cairo_status"};
  void (*destroy)(Context*) = Named{"cairo_destroy"};
  void (*save)(Context*) = Named{"cairo_save"};
  void (*restore)(Context*) = Named{"cairo_restore"};
  void (*scale)(Context*, double, double) = Named{"cairo_scale"};
  void (*translate)(Context*, double, double) = Named{"cairo_translate"};
  void (*rotate)(Context*, double) = Named{"cairo_rotate"};
  void (*set_colour)(Context*, double, double, double, double) = Named{"cairo_set_source_rgba"};
  void (*set_line_width)(Context*, double) = Named{"cairo_set_line_width"};
  void (*set_line_join)(Context*, int) = Named{"cairo_set_line_join"};
  void (*set_dash)(Context*, const double*, int, double) = Named{"cairo_set_dash"};
  void (*set_fill_rule)(Context*, int) = Named{"cairo_set_fill_rule"};
  void (*new_path)(Context*) = Named{"cairo_new_path"};
  void (*new_sub_path)(Context*) = Named{"cairo_new_sub_path"};
  void (*move_to)(Context*, double, double) = Named{"cairo_move_to"};
  void (*line_to)(Context*, double, double) = Named{"cairo_line_to"};
  void (*arc)(Context*, double, double, double, double, double) = Named{"cairo_arc"};
  void (*close_path)(Context*) = Named{"cairo_close_path"};
  void (*fill)(Context*) = Named{"cairo_fill_preserve"};
  void (*stroke)(Context*) = Named{"cairo_stroke_preserve"};
  void (*clip)(Context*) = Named{"cairo_clip"};
  void (*paint)(Context*) = Named{"cairo_paint"};

  FontOptions* (*create_font_options)() = Named{"cairo_font_options_create"};
  void (*set_hint_style)(FontOptions*, int) = Named{"cairo_font_options_set_hint_style"};
  void (*set_hint_metrics)(FontOptions*, int) = Named{"cairo_font_options_set_hint_metrics"};
  void (*set_antialias)(FontOptions*, int) = Named{"cairo_font_options_set_antialias"};
  void (*destroy_font_options)(FontOptions*) = Named{"cairo_font_options_destroy"};

  void (*use_font_options)(Context*, const FontOptions*) = Named{"cairo_set_font_options"};
  void (*select_font)(Context*, const char*, int, int) = Named{"cairo_select_font_face"};
  void (*set_font_size)(Context*, double) = Named{"cairo_set_font_size"};
  ScaledFont* (*current_font)(Context*) = Named{"cairo_get_scaled_font"};
  int (*glyphs_of)(ScaledFont*, double, double, const char*, int, Glyph**, int*, void*, int*,
                   int*) = Named{"cairo_scaled_font_text_to_glyphs"};
  void (*free_glyphs)(Glyph*) = Named{"cairo_glyph_free"};
  void (*extents_of)(Context*, const char*, TextExtents*) = Named{"cairo_text_extents"};
  void (*show_text)(Context*, const char*) = Named{"cairo_show_text"};
};

struct Pango {
  TextContext* (*create_text_context)(Context*) = Named{"pango_cairo_create_context"};
  void (*set_font_options)(TextContext*,
                           const FontOptions*) = Named{"pango_cairo_context_set_font_options"};
  void (*round_positions)(TextContext*, int) = Named{"pango_context_set_round_glyph_positions"};
  Font* (*font_named)(const char*) = Named{"pango_font_description_from_string"};
  void (*set_font_size)(Font*, double) = Named{"pango_font_description_set_absolute_size"};
  void (*free_font)(Font*) = Named{"pango_font_description_free"};
  Layout* (*create_layout)(TextContext*) = Named{"pango_layout_new"};
  void (*set_font)(Layout*, const Font*) = Named{"pango_layout_set_font_description"};
  void (*set_text)(Layout*, const char*, int) = Named{"pango_layout_set_text"};
  void (*set_single_line)(Layout*, int) = Named{"pango_layout_set_single_paragraph_mode"};
  void (*size_of)(Layout*, int*, int*) = Named{"pango_layout_get_size"};
  int (*unknown_letters)(Layout*) = Named{"pango_layout_get_unknown_glyphs_count"};
  Line* (*line_of)(Layout*, int) = Named{"pango_layout_get_line_readonly"};
  void (*show_line)(Context*, Line*) = Named{"pango_cairo_show_layout_line"};
  void (*release)(void*) = Named{"g_object_unref"};
};

inline const Library& library() {
  static const Library loaded;
  return loaded;
}

inline bool has_pango() {
  return os::function_in_library("pangocairo-1.0", 0, "pango_layout_new") != nullptr;
}

template <class T, class Free>
auto owned(T* object, Free free) {
  return std::unique_ptr<T, Free>(object, free);
}

}  // namespace erpmeter::io::cairo
