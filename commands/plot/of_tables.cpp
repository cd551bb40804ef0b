// The figures that are drawn from an analysis's table, so that nothing is computed again.
#include "commands/plot/plotting.hpp"
#include "engine/request/validate.hpp"
#include "io/text/result_table.hpp"
#include "io/text/text_file.hpp"
#include "report/figure/multiverse_figures.hpp"
#include "report/figure/trials_figure.hpp"
#include "report/text/multiverse.hpp"
#include "report/text/reliability.hpp"

namespace erpmeter::command {
namespace {

class TablePlottingCommand : public PlottingCommand {
 protected:
  explicit TablePlottingCommand(Text origin) : origin_(origin) {}

  Group table_group(Text what) {
    return {"Input",
            Purpose::analysis,
            {engine::input_file("table", "TABLE", what, path_).with(&Option::is_positional, true),
             as_typed(OptionKind::named_list, "where", "COLUMN=VALUE",
                      "Draw only the rows that have this value; repeatable", conditions_)}};
  }

  virtual io::Drawing draw_rows(const report::TableRows& rows, Caller& caller) = 0;

 private:
  io::Drawing draw(Job& job) final {
    if (path_.empty()) refuse_usage("there is nothing to draw; give {}", origin_);
    job.outputs().protect(path_);
    return at_place(utf8(path_), [&] {
      if (std::error_code error; is_directory(job.caller().locate(path_), error))
        refuse_data("it is a folder; give {}", origin_);
      const Table table = io::parse_result_table(io::read_table_file(path_, job.caller()));
      return draw_rows(report::TableRows(table, origin_).where(conditions_), job.caller());
    });
  }

  Text origin_;
  std::filesystem::path path_;
  Texts conditions_;
};

enum class MultiverseFigure : std::uint8_t { curve, windows };
constexpr Names<MultiverseFigure, 2> multiverse_figure_names{"show", {"curve", "windows"}};

class PlotMultiverseCommand final : public TablePlottingCommand {
 public:
  PlotMultiverseCommand() : TablePlottingCommand(report::origin_of_cells) {}

 private:
  [[nodiscard]] Command help() const override {
    return {"plot multiverse", "Draw a specification curve, or the effect by window start and end",
            "  erpmeter plot multiverse cells.csv -o curve.pdf\n"
            "  erpmeter plot multiverse cells.csv --show windows --where measure=mean --value "
            "estimate -o windows.pdf"};
  }

  Groups options() override {
    return {
        with(table_group("The cells that `erpmeter multiverse` wrote"),
             {choice("show", "WHAT",
                     "curve (default), or windows for the map of their starts and ends", figure_,
                     multiverse_figure_names),
              choice("value", "WHAT", "t (default), or estimate if all have one unit",
                     choices_.value, report::cell_value_names),
              number("alpha", "P", "The p that is marked as significant (default 0.05)",
                     choices_.alpha)}),
        look_group(
            "Three colours, for cells that are significant after correction, only before it, and "
            "not at all; or a map's, from low to high",
            {range_option("range", "The lowest and highest value, such as -5:5", choices_.scale),
             step_option("ticks", "The step between the ticks of the values", choices_.scale)}),
        output_group(), running()};
  }

  io::Drawing draw_rows(const report::TableRows& rows, Caller& caller) override {
    engine::validate_alpha("alpha", choices_.alpha);
    const bool is_map = figure_ == MultiverseFigure::windows;
    if (is_map) check_colours_of_map();
    const report::Levels families = rows.levels("family");
    if (families.values.empty())
      refuse_data("its column family is empty; give {}", report::origin_of_cells);
    if (families.values.size() > 1)
      caller.warn(fmt::format("the figure has the {} cells; for the others, give --where family={}",
                              families.values[0], families.values[1]));
    const report::TableRows cells = rows.at_level(families, 0);
    engine::Extent values;
    for (const double value : cells.numbers(report::cell_value_names[choices_.value]))
      values.take_in(value);
    warn_if_cut_off(values, choices_.scale,
                    choices_.value == report::CellValue::t ? "in t" : cells.text("unit"), caller);
    return (is_map ? report::window_map : report::specification_curve)(cells, choices_, look_);
  }

  MultiverseFigure figure_ = MultiverseFigure::curve;
  report::MultiverseChoices choices_;
};

class PlotReliabilityCommand final : public TablePlottingCommand {
 public:
  PlotReliabilityCommand() : TablePlottingCommand(report::origin_of_trials) {}

 private:
  [[nodiscard]] Command help() const override {
    return {"plot reliability", "Draw the SME, reliability and power against the number of trials",
            "  erpmeter plot reliability trials.csv -o trials.pdf"};
  }

  Groups options() override {
    return {table_group("What `erpmeter reliability` wrote with --trial-table"),
            look_group("Of the lines, such as black,0072b2"), output_group(), running()};
  }

  io::Drawing draw_rows(const report::TableRows& rows, Caller& /*caller*/) override {
    return report::trials_figure(rows, look_);
  }
};

}  // namespace

std::unique_ptr<Declaration> plot_multiverse_command() {
  return std::make_unique<PlotMultiverseCommand>();
}
std::unique_ptr<Declaration> plot_reliability_command() {
  return std::make_unique<PlotReliabilityCommand>();
}

}  // namespace erpmeter::command
