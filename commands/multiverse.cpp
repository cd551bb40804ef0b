#include "report/text/multiverse.hpp"

#include "commands/job/group_study.hpp"
#include "engine/request/options.hpp"
#include "engine/request/settings.hpp"
#include "engine/request/validate.hpp"
#include "engine/scoring/statuses.hpp"
#include "io/text/plan_file.hpp"
#include "report/page/multiverse_page.hpp"
#include "report/text/caveats.hpp"

namespace erpmeter::command {
namespace {

// A run file names the plan, as it does a pipeline, since the cells are too many to spell out.
class MultiverseCommand final : public TabulatingCommand {
  [[nodiscard]] Command help() const override {
    return {"multiverse", "Test an effect under every combination of windows, filters and measures",
            "  erpmeter multiverse study/ --plan choices.toml --contrast 2-1 -o cells.csv --view "
            "multiverse.html\n"
            "  erpmeter multiverse study/ --measure mean --channels Pz --contrast 2-1 --choice "
            "window-start=250:10:400 --choice window-end=500:10:700"};
  }

  Groups options() override {
    const auto fixed = [&](Text title, bool is_of_transform) {
      return request_group(title, Purpose::analysis, is_of_transform, fixed_);
    };
    return {
        input_group(inputs_),
        {"What varies",
         Purpose::analysis,
         {engine::input_file("plan", "FILE.toml",
                             "A plan whose table [choices] has a list for any of its keys",
                             plan_file_),
          as_typed(
              OptionKind::text, "choice", "KEY=VALUE",
              "One more value, such as lowpass=30, or a range such as window-start=250:10:400; "
              "repeatable",
              choices_),
          number("shortest-window", "MS", "Leave out the cells whose window is shorter",
                 shortest_window_ms_)}},
        without(fixed("What all cells share; these override the plan", false), {"windows"}),
        comparison_group(
            comparison_,
            {flag("jackknife", "Score leave-one-out averages instead of people, as suits latencies",
                  is_jackknifed_),
             draws_option(draws_),
             number("alpha", "P", "The p that the summary and page call significant (default 0.05)",
                    alpha_)}),
        fixed(transform_title, true),
        epoch_group(inputs_.epochs),
        output_group({}),
        reporting_group("Write a web page with the specification curve, and the cells"),
        without(running(true), {"strict"})};
  }

  [[nodiscard]] engine::Multiverse read_multiverse(const Caller& caller) const {
    engine::TypedMultiverse typed;
    if (!plan_file_.empty()) typed = io::read_multiverse_file(plan_file_, caller);
    std::vector<engine::ChoiceList> lists;
    for (const Text choice : choices_) {
      const std::size_t equals = choice.find('=');
      if (equals == Text::npos)
        refuse_usage("choice \"{}\" is not a key and a value; write it like lowpass=30", choice);
      try {
        engine::add_level(lists, choice.substr(0, equals), choice.substr(equals + 1));
      } catch (const UsageError& error) {
        if (choice.find(',') == Text::npos) throw;
        refuse_usage("{}; for several values, repeat --choice", error.what());
      }
    }
    typed.override_with(fixed_, std::move(lists));
    typed.shortest_window_ms = shortest_window_ms_.value_or(0);
    if (!comparison_.contrast.empty() &&
        std::ranges::count(typed.choices, "bins", &engine::ChoiceList::key) > 0)
      refuse_usage("the contrast takes the place of the bins; leave out it, or the choice of bins");
    const auto expand = [&] { return engine::expand(std::move(typed)); };
    engine::Multiverse multiverse =
        plan_file_.empty() ? expand() : at_place(utf8(plan_file_), expand);
    multiverse.plan.path = plan_file_;
    return multiverse;
  }

  static void refuse_missing_peaks(const engine::Multiverse& multiverse,
                                   const engine::TestedCells& tested) {
    for (std::size_t cell = 0; cell < tested.cells.size(); ++cell) {
      const Measure& measure = multiverse.plan.requests[multiverse.cells[cell].request].measure;
      if (const auto objection = engine::objection_to(measure, 0, tested.cells[cell].status, false))
        refuse_data("{}: {}", multiverse.name_of(cell), *objection);
    }
  }

  void tabulate(Job& job) override {
    engine::validate_draws(draws_, 1);
    engine::validate_alpha("alpha", alpha_);
    const engine::Multiverse multiverse = read_multiverse(job.caller());
    const Plan& plan = job.use_specifications(multiverse.plan);
    const std::unique_ptr<io::RowWriter> table = job.open_tidy_table(output_);
    std::optional<report::MultiversePage> page;
    if (!output_.record.view_path.empty()) page.emplace(job.outputs(), output_.record.view_path);

    const engine::Executor& executor = job.executor();
    const Loading loading{.comparison = comparison_,
                          .examine_first =
                              [&](const Erpset& first) {
                                engine::check_cells(executor, multiverse, plan, first.axis);
                              },
                          .examine_parts =
                              [&](const engine::GroupTensors& study) {
                                engine::check_parts(multiverse, study, !comparison_.groups.empty());
                              }};
    const LoadedStudy loaded = load_study(job, find_group(job, comparison_), plan, loading);
    job.caller().warn(
        "", {{}, report::multiverse_caveats(loaded.study, loaded.design, is_jackknifed_)});
    engine::TestedCells cells =
        engine::test_cells(executor, multiverse, plan, loaded.study, loaded.design, is_jackknifed_);
    refuse_missing_peaks(multiverse, cells);
    // Thousands of windows may be clipped alike.
    cells.warnings.resize(std::min<std::size_t>(cells.warnings.size(), 5));
    job.caller().warn("", {{}, cells.warnings});
    const std::vector<engine::JointTest> families = engine::test_jointly(
        executor, multiverse, cells,
        {draws_, inputs_.epochs.seed, std::bind_front(&Caller::progress, &job.caller())});
    engine::dismiss_helpers();

    const report::MultiverseRun run{multiverse, loaded.study,   loaded.design,       cells,
                                    families,   is_jackknifed_, inputs_.epochs.seed, alpha_};
    report::Findings findings = report::multiverse_findings(run);
    job.publish(findings, *table);
    job.recorder().add_study(executor, loaded.study, loaded.design, false);
    job.finish(findings, [&] {
      if (page) page->write(run, findings, job.summary(), output_.record.command);
    });
    present(std::move(findings));
  }

  std::filesystem::path plan_file_;
  Texts choices_;
  std::optional<double> shortest_window_ms_;
  std::vector<Setting> fixed_;
  Comparison comparison_;
  bool is_jackknifed_ = false;
  std::uint64_t draws_ = 10'000;
  double alpha_ = 0.05;
};

}  // namespace

std::unique_ptr<Declaration> multiverse_command() { return std::make_unique<MultiverseCommand>(); }

}  // namespace erpmeter::command
