#include "commands/plot/plotting.hpp"

#include "engine/request/intervals.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/figure.hpp"
#include "io/figures/formats.hpp"

namespace erpmeter::command {
namespace {

void write_figure(const io::Drawing& drawing, io::FigureFormat format, io::OutputFile& file,
                  Caller& caller) {
  Warnings warnings;
  file.write(at_place(file.name(),
                      [&] { return io::figure_bytes(drawing, format, warnings.about_file); }));
  caller.warn(file.name(), warnings);
}

class DrawnFigure final : public Figure {
 public:
  explicit DrawnFigure(io::Drawing drawing) : drawing_(std::move(drawing)) {}

  [[nodiscard]] std::string svg() const override { return io::svg_of(drawing_); }

  void save(const std::filesystem::path& path, const Execution& execution) const override {
    const io::FigureFormat format = io::figure_format_of(path);
    Caller caller(execution);
    io::OutputSet outputs(execution);
    write_figure(drawing_, format, outputs.open(path), caller);
    outputs.commit();
  }

 private:
  io::Drawing drawing_;
};

std::optional<report::Size> parse_size(Text name, Text typed) {
  constexpr engine::Extent allowed_mm{20, 1200};
  const std::string text = replaced(replaced(keyword(typed), "mm", ""), "×", "x");
  std::vector<double> sides;
  for (const Text side : words_of(text, "x:* ")) sides.push_back(parse_number(side).value_or(0));
  const auto is_allowed = [&](double side) { return allowed_mm.holds(side); };
  if (sides.empty() || sides.size() > 2 || !std::ranges::all_of(sides, is_allowed))
    refuse_usage("{} \"{}\" is not a width from {} to {} mm, or a width and height such as 175x90",
                 name, typed, allowed_mm.low, allowed_mm.high);
  return report::Size{sides[0], sides.size() == 2 ? std::optional(sides[1]) : std::nullopt};
}

Texts show_size(const std::optional<report::Size>& size) {
  if (!size) return {};
  return {fmt::format("{}{}", size->width_mm,
                      size->height_mm ? fmt::format("x{}", *size->height_mm) : "")};
}

template <class T>
Option bounded(Text name, Text placeholder, Text help, T& member, engine::Extent allowed) {
  Option option = number(name, placeholder, help, member);
  option.read = [&member, allowed](Text called, Text text) {
    engine::parse_into(member, called, text);
    if (!(member >= allowed.low && member <= allowed.high))
      refuse_usage("{} {} is outside {:g} to {:g}; give a number in that range", called, text,
                   allowed.low, allowed.high);
  };
  return option;
}

std::optional<engine::Extent> parse_range(Text name, Text text) {
  const std::optional<Window> ends = engine::try_window(text);
  if (!ends || !ends->end_ms || !(ends->start_ms < *ends->end_ms))
    refuse_usage("{} \"{}\" is not a low and a high end; write them like -5:10", name, text);
  const engine::Extent range{ends->start_ms, *ends->end_ms};
  if (!engine::is_drawable(range.size()) || report::opened(range).size() != range.size())
    refuse_usage("{} \"{}\" cannot be drawn; give ends such as -5:10", name, text);
  return range;
}

}  // namespace

Option range_option(Text name, Text help, report::ScaleChoice& choice) {
  return custom(OptionKind::interval, name, "A:B", help, choice.range, parse_range,
                [](const std::optional<engine::Extent>& range) {
                  return range ? Texts{engine::to_text({range->low, range->high})} : Texts();
                });
}

Option step_option(Text name, Text help, report::ScaleChoice& choice) {
  return bounded(name, "STEP", help, choice.step, {1e-12, 1e12});
}

Option columns_option(std::optional<int>& columns) {
  return bounded("columns", "N", "How many stand side by side", columns, {1, 100});
}

void warn_if_cut_off(engine::Extent values, const report::ScaleChoice& choice,
                     std::string_view unit, const Caller& caller) {
  if (!choice.range || values.is_empty()) return;
  if (choice.range->holds(values.low) && choice.range->holds(values.high)) return;
  caller.warn(fmt::format("the range {:g}:{:g} cuts off values, which run from {:.3g} to {:.3g} {}",
                          choice.range->low, choice.range->high, values.low, values.high, unit));
}

Group PlottingCommand::look_group(Text colours, Options more) {
  return with(
      {"Look",
       Purpose::output,
       {custom(OptionKind::interval, "size", "WxH",
               "In mm, such as 175x90; or only the width (default: 85 or 175)", look_.size,
               parse_size, show_size),
        as_typed(OptionKind::text, "title", "TEXT", "The text above the figure; none for no title",
                 look_.title),
        bounded("font-size", "PT", "The size of most text (default 8)", look_.font_size_pt,
                {4, 72}),
        bounded("line-width", "PT", "The width of a waveform; other lines follow (default 1)",
                look_.line_width_pt, {0.1, 20}),
        list_option("colors", colours, look_.colours, report::parse_colour, &io::Colour::hex)}},
      std::move(more));
}

Group PlottingCommand::output_group(Options more) {
  return with({"Output",
               Purpose::output,
               {output_option("The figure: .svg, .pdf or .png", path_),
                flag("caption", "Print a caption that says what it shows", prints_caption_)}},
              std::move(more));
}

void PlottingCommand::check_colours_of_map() const {
  if (look_.colours.size() == 1)
    refuse_usage("a map needs two colours or more, as in --colors blue,white,red");
}

void PlottingCommand::run(Job& job) {
  if (path_.empty() && invocation_->terminal != nullptr && !has_other_output())
    refuse_usage("the figure has no file; name one with -o, such as -o figure1.pdf");
  const auto format = path_.empty() ? io::FigureFormat::svg : io::figure_format_of(path_);
  io::OutputFile* file = path_.empty() ? nullptr : &job.outputs().open(path_);
  io::Drawing drawing = draw(job);
  if (file != nullptr) write_figure(drawing, format, *file, job.caller());
  job.summary().methods = drawing.caption;
  if (prints_caption_) job.before_replacing([&] { print(drawing.caption + "\n"); });
  job.finish();
  if (file != nullptr) remark("Drew " + utf8(path_));
  report_.figure = std::make_shared<DrawnFigure>(std::move(drawing));
}

}  // namespace erpmeter::command
