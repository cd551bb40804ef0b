#include <algorithm>

#include "commands/job/saving.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/epochs.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "report/text/data_quality.hpp"

namespace erpmeter {
namespace command {
namespace {

engine::Dataset read_pooled(Job& job) {
  std::vector<engine::Dataset> datasets;
  const auto carried = std::make_shared<CarriedFields>();
  job.find_inputs(
         {.wanted = Wanted::epochs,
          .detail = io::Detail::everything,
          .is_group = true,
          .match = job.inputs().epochs.events.empty() ? Match::bins_and_channels : Match::channels,
          .offers_overwrite = true})
      .for_each<engine::Dataset>([&](engine::Dataset dataset) {
        dataset.description.warnings.clear();  // they have been given
        io::add_event_lists(*carried, dataset.description);
        datasets.push_back(std::move(dataset));
      });
  engine::Dataset all = engine::pooled(std::move(datasets));
  all.description.carried = carried;
  return all;
}

// The caller finishes the job.
Averaged average(Job& job, Averaging averaging, const std::filesystem::path& path) {
  if (!path.empty()) check_erpset_path(path);
  for (const Window& window : averaging.quality_windows)
    engine::validate(Measure{.window = window});
  io::OutputFile* output = path.empty() ? nullptr : &job.outputs().open(path);
  const Output for_table{.path = averaging.quality_path};
  const std::unique_ptr<io::RowWriter> table =
      for_table.path.empty() ? nullptr : job.open_tidy_table(for_table);

  engine::Dataset dataset = read_pooled(job);
  const std::string place = dataset.description.source_datasets.size() == 1
                                ? utf8(dataset.description.path)
                                : "the pooled datasets";
  Warnings warnings;
  Erpset erpset = at_place(place, [&] {
    Erpset mean =
        engine::average_with_quality(engine::bin_epochs(std::move(dataset), job.inputs().epochs),
                                     averaging, job.executor(), warnings.once);
    warnings.about_file = std::exchange(mean.warnings, {});
    return output != nullptr ? io::for_erplab(mean, warnings.about_file) : mean;
  });
  job.caller().warn(place, warnings);

  erpset.history.push_back(
      history_line("average", job.inputs(), settings_of({quality_group(averaging)}), path));
  if (output != nullptr) {
    erpset.name = utf8(path.stem());
    job.backups().note_origin(path, origin_of(erpset.history));
    output->write(io::encode_erpset(erpset, path));
  }
  if (table) {
    report::add_quality_rows(*table, erpset, true);
    table->finish();
  }
  return {{}, erpset, engine::asme_range_of(erpset)};
}

class AverageCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"average", "Average epochs into an ERPset, with its data quality",
            "  erpmeter average S1.set -o S1.erp\n"
            "  erpmeter average S1.set --sem --quality-windows 300:500,500:700 --quality "
            "S1_quality.csv -o S1.erp\n"
            "  erpmeter average S1_block1.set S1_block2.set --events Rare,Frequent --epochs odd -o "
            "S1_odd.erp"};
  }

  Groups options() override {
    return {input_group(inputs_, "Epoched EEGLAB datasets (.set) to pool, or folders of them"),
            epoch_group(inputs_.epochs),
            quality_group(averaging_),
            {"Output",
             Purpose::output,
             {output_option("The ERPset to write", path_), quality_option(averaging_),
              overwrite_option(inputs_)}},
            running()};
  }

  void run(Job& job) override {
    if (averaging_.quality_path.empty()) check_erpset_path(path_);
    const Averaged averaged = average(job, averaging_, path_);
    job.before_replacing([&] { print(report::trials_and_quality(averaged)); });
    job.finish();
  }

  Averaging averaging_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Declaration> average_command() { return std::make_unique<AverageCommand>(); }

}  // namespace command

Averaged average_files(const Inputs& inputs, const Averaging& averaging,
                       const std::filesystem::path& path, const Execution& execution) {
  command::Job job(inputs, execution);
  Averaged averaged = command::average(job, averaging, path);
  averaged.summary = job.finish();
  return averaged;
}

}  // namespace erpmeter
