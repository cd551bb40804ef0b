#include "report/text/pointwise.hpp"

#include "commands/job/group_study.hpp"
#include "commands/neighbor_choice.hpp"
#include "engine/request/options.hpp"
#include "engine/request/validate.hpp"
#include "report/page/pointwise_page.hpp"
#include "report/text/caveats.hpp"

namespace erpmeter::command {
namespace {

using engine::Correction;

class PointwiseCommand final : public TabulatingCommand {
  [[nodiscard]] Command help() const override {
    return {"pointwise", "Test every channel and sample, with a correction for their number",
            "  erpmeter pointwise study/ --contrast 2-1 --window 100:700 -o points.csv --view "
            "points.html\n"
            "  erpmeter pointwise study/ --contrast 2-1 --window 100:700 --correction cluster -o "
            "points.csv --cluster-table clusters.csv"};
  }

  Groups options() override {
    Group family{"Which points", Purpose::analysis, {}};
    Group steps{transform_title, Purpose::analysis, {}};
    for (engine::RequestOption& one : engine::options_of_waveforms(request_))
      (one.is_of_transform() ? steps : family).options.push_back(std::move(one.option));
    return {
        input_group(inputs_),
        family,
        comparison_group(comparison_, {flag("anova", "Compare all the bins of --bins", anova_)}),
        correction_group(),
        with({"Neighbours, for cluster and tfce",
              Purpose::analysis,
              {engine::input_file("neighbors", "DEGREES|FILE|none",
                                  "The widest angle between them (default: one that suits the "
                                  "cap), or a file of pairs",
                                  neighbors_.neighbors)}},
             NewLocations::options(neighbors_.locations, neighbors_.nose)),
        steps,
        epoch_group(inputs_.epochs),
        output_group({output_file("cluster-table", "FILE", "Also write a row for each cluster",
                                  cluster_path_)}),
        reporting_group("Write a web page with a map of the statistic, and the waveforms"),
        without(running(true), {"strict"})};
  }

  Group correction_group() {
    return {
        "How to correct",
        Purpose::analysis,
        {choice("correction", "NAME", "tmax (default), cluster, tfce, fdr or fdr-by",
                test_.correction, engine::correction_names),
         choice("tail", "SIDE", "two (default), greater or less", test_.tail, engine::tail_names),
         draws_option(test_.draws),
         number("threshold-p", "P",
                "The uncorrected p that a point needs to be in a cluster (default 0.05)",
                test_.threshold_p),
         number("tfce-step", "STEP", "Between the heights that TFCE adds up (default 0.2)",
                test_.tfce_step),
         number("alpha", "P",
                "The corrected p that the sentences and page call significant (default 0.05)",
                test_.alpha)}};
  }

  void check_design() const {
    if (!request_.measure.window.end_ms)
      refuse_usage("pointwise needs the first and last time to test, as in --window 100:700");
    if (anova_ && (!comparison_.contrast.empty() || !comparison_.groups.empty()))
      refuse_usage(
          "anova compares the bins of --bins within one group; leave out the contrast and groups, "
          "or else --anova");
    if (anova_ && test_.tail != Tail::two) refuse_usage("an F test has no sides; leave out --tail");
  }

  void check_correction(const Caller& caller) const {
    engine::validate_draws(test_.draws, 1);
    engine::validate_alpha("threshold-p", test_.threshold_p);
    engine::validate_alpha("alpha", test_.alpha);
    if (!(test_.tfce_step >= 0.001 && test_.tfce_step <= 1))
      refuse_usage("tfce-step {} is outside 0.001 to 1; 0.2 is usual", test_.tfce_step);
    const std::string_view correction = engine::correction_names[test_.correction];
    if (!cluster_path_.empty() && test_.correction != Correction::cluster)
      refuse_usage("{} forms no clusters; give --correction cluster, or leave out --cluster-table",
                   correction);

    const engine::PointwiseOptions usual;
    const auto warn_if = [&](bool is_unused, std::string_view option) {
      if (is_unused)
        caller.warn(fmt::format("--correction {} does not use --{}", correction, option));
    };
    warn_if(test_.correction != Correction::cluster && test_.threshold_p != usual.threshold_p,
            "threshold-p");
    warn_if(test_.correction != Correction::tfce && test_.tfce_step != usual.tfce_step,
            "tfce-step");
    warn_if(!test_.has_draws() && test_.draws != usual.draws, "draws");
    warn_if(!test_.needs_neighbors() && !neighbors_.neighbors.empty(), "neighbors");
    warn_if(!test_.needs_neighbors() && !neighbors_.locations.empty(), "locations");
  }

  void tabulate(Job& job) override {
    test_.seed = inputs_.epochs.seed;
    check_design();
    check_correction(job.caller());
    const Plan& plan = job.use_waveforms(request_);
    const NeighborChoice neighbor_choice(job, neighbors_);
    const std::unique_ptr<io::RowWriter> table = job.open_tidy_table(output_);
    const Output for_clusters{.path = cluster_path_, .precision = output_.precision};
    const auto cluster_rows = cluster_path_.empty() ? nullptr : job.open_tidy_table(for_clusters);
    std::optional<report::PointwisePage> page;
    if (!output_.record.view_path.empty()) page.emplace(job.outputs(), output_.record.view_path);

    const io::Detail detail = test_.needs_neighbors() ? io::Detail::montage : io::Detail::waveforms;
    LoadedStudy loaded =
        load_study(job, find_group(job, comparison_, {}, detail), plan, {comparison_});
    if (anova_) loaded.design.bin_factors.emplace_back();
    const engine::TestedWaves waves(loaded.study, loaded.design);
    if (page) page->expect(waves);
    job.caller().warn(
        "", {{}, report::pointwise_caveats(loaded.study, loaded.design, test_.has_draws())});
    const Neighbors neighbors =
        test_.needs_neighbors() ? neighbor_choice.of(waves.part()) : Neighbors();
    const engine::PointwiseTest test =
        engine::test_points(job.executor(), waves, neighbors.pairs, test_,
                            std::bind_front(&Caller::progress, &job.caller()));
    engine::dismiss_helpers();

    const report::PointwiseRun run{test, waves, loaded.design, test_, neighbors.sentence};
    report::Findings findings = report::pointwise_findings(run);
    job.publish(findings, *table);
    Results clusters =
        test_.correction == Correction::cluster ? report::cluster_table(run) : Results();
    if (cluster_rows) io::write_table(clusters.columns, *cluster_rows);
    job.recorder().add_study(job.executor(), loaded.study, loaded.design, false);
    job.finish(findings, [&] {
      if (page) page->write(run, job.summary(), output_.record.command);
    });
    report_.clusters = for_caller(std::move(clusters));
    present(std::move(findings));
  }

  Request request_;
  Comparison comparison_;
  bool anova_ = false;
  engine::PointwiseOptions test_;
  NeighborOptions neighbors_;
  std::filesystem::path cluster_path_;
};

}  // namespace

std::unique_ptr<Declaration> pointwise_command() { return std::make_unique<PointwiseCommand>(); }

}  // namespace erpmeter::command
