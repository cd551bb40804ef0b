#include "report/page/multiverse_page.hpp"

#include "io/figures/formats.hpp"
#include "report/figure/multiverse_figures.hpp"
#include "report/page/base64.hpp"
#include "report/page/page_file.hpp"
#include "report/page/script_json.hpp"

namespace erpmeter::report {

extern const PageText multiverse_text;

namespace {

// The page shows the figures that `plot multiverse` draws, so they are drawn here.
class PageFigures {
 public:
  explicit PageFigures(double alpha) : alpha_(alpha) {}

  void add_family(const TableRows& family) {
    constexpr std::size_t most_measures = 8;
    const std::string name = capitalised(family.text("family"));
    add(name + ": t of all cells", family, CellValue::t);
    const Levels parts = family.levels(family.has("measure") ? "measure" : "unit");
    for (int part = 0; part < std::ssize(parts.values) && parts.values.size() <= most_measures;
         ++part) {
      const TableRows cells = family.at_level(parts, part);
      if (cells.levels("unit").values.size() == 1)
        add(fmt::format("{}: estimates, {}", name, parts.values[part]), cells, CellValue::estimate);
    }
  }

  Json take() { return std::move(all_); }

 private:
  void add(const std::string& name, const TableRows& cells, CellValue value) {
    if (std::ranges::none_of(cells.numbers("t"), engine::is_drawable)) return;
    const auto describe = [](const Drawing& drawing) {
      return Json{{"svg", io::svg_of(drawing)}, {"caption", drawing.caption}};
    };
    const MultiverseChoices choices{value, alpha_};
    all_.push_back(
        {{"name", shown(name)},
         {"curve", describe(specification_curve(cells, choices, {}))},
         {"map", has_window_map(cells) ? describe(window_map(cells, choices, {})) : Json()}});
  }

  double alpha_;
  Json all_ = Json::array();
};

// Each has its numbers, or else each row's place among its texts.
Json describe_column(const Column& column) {
  std::vector<float> values(column.codes.begin(), column.codes.end());
  for (const double number : column.numbers) values.push_back(narrowed(number));
  return {{"name", column.name},
          {"texts", column.codes.empty() ? Json() : list_of(column.texts, shown)},
          {"values", base64(values)}};
}

}  // namespace

MultiversePage::MultiversePage(io::OutputSet& files, const std::filesystem::path& path)
    : file_(open_page(files, path)) {}

void MultiversePage::write(const MultiverseRun& run, const Findings& findings,
                           const Summary& summary, std::string_view command) {
  const Table& table = findings.results.columns;
  const TableRows cells(table, origin_of_cells);
  PageFigures figures(run.alpha);
  const Levels families = cells.levels("family");
  for (int family = 0; family < std::ssize(families.values); ++family)
    figures.add_family(cells.at_level(families, family));

  const auto describe = [&](std::string_view name) {
    return describe_column(*findings.results.find(name));
  };
  const Json contents{
      {"people", run.cells.people},
      {"alpha", run.alpha},
      {"families", list_of(summaries_of(run, table),
                           [](const auto& sentences) { return list_of(sentences, shown); })},
      {"caveat", limits_of_multiverse},
      {"figures", figures.take()},
      {"choices",
       list_of(choices_of(cells), [&](const Levels& choice) { return describe(choice.name); })},
      {"results", list_of(std::array{"estimate", "unit", "ci_low", "ci_high", "t", "p",
                                     "p_corrected", "status"},
                          describe)},
      {"methods", shown(summary.methods)},
      {"command", valid_utf8(command)}};
  start_page(file_, multiverse_text);
  write_block(file_, "contents", script_json(contents));
  file_.write(multiverse_text.end);
}

}  // namespace erpmeter::report
