#include "engine/epochs/average.hpp"

#include <algorithm>

#include "commands/job/group_inputs.hpp"
#include "commands/job/history.hpp"
#include "engine/data/conform.hpp"
#include "engine/request/validate.hpp"
#include "erpmeter/epochs.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/files/output_file.hpp"
#include "report/text/quality_tables.hpp"
#include "report/text/test_tables.hpp"

namespace erpmeter {
namespace {

engine::Dataset read_pooled(command::FileStream& stream, const EpochChoice& choice,
                            const engine::Executor& executor) {
  std::vector<engine::Dataset> datasets;
  Erpset first;
  CarriedFields carried;
  const auto prepare = [&](engine::Dataset dataset, Warnings& warnings) {
    warnings.about_file = std::exchange(dataset.description.warnings, {});
    if (choice.events.empty()) engine::check_bins(dataset.description, first, false);
    engine::conform_channels(dataset, first, false, warnings.about_file);
    return dataset;
  };
  stream.run_on(
      command::as_dataset, executor,
      [&](engine::Dataset dataset, Warnings& warnings) {
        first = dataset.description;
        return prepare(std::move(dataset), warnings);
      },
      prepare,
      [&](engine::Dataset dataset) {
        if (dataset.description.carried)
          std::ranges::copy(dataset.description.carried->event_lists,
                            std::back_inserter(carried.event_lists));
        datasets.push_back(std::move(dataset));
      });
  engine::Dataset all = engine::pooled(std::move(datasets));
  if (first.carried) carried.channel_locations = first.carried->channel_locations;
  all.description.carried = std::make_shared<CarriedFields>(std::move(carried));
  return all;
}

std::vector<Setting> settings_of(const Averaging& averaging) {
  std::vector<Setting> settings{command::flag("sem", averaging.sem),
                                command::flag("asd", averaging.asd),
                                command::flag("bias-corrected", averaging.bias_corrected)};
  std::vector<std::string> windows;
  std::ranges::transform(averaging.quality_windows, std::back_inserter(windows), engine::to_text);
  if (!windows.empty())
    settings.push_back({"quality-windows", fmt::format("{}", fmt::join(windows, ","))});
  return settings;
}

Erpset average_with_quality(const engine::BinnedEpochs& epochs, const Averaging& averaging,
                            const engine::Executor& executor, std::vector<std::string>& warnings) {
  Erpset erpset = engine::average(epochs);
  const bool is_pooled = erpset.source_datasets.size() > 1;
  const bool asks_for_quality = averaging.asd || averaging.bias_corrected ||
                                !averaging.quality_windows.empty() ||
                                !averaging.quality_path.empty();
  if (!is_pooled || asks_for_quality)
    erpset.data_quality = engine::data_quality_of(executor, epochs, erpset, averaging, warnings);
  if (averaging.sem)
    erpset.standard_errors = engine::standard_errors_of(epochs, erpset, averaging.bias_corrected);
  if (averaging.sem && is_pooled) {
    std::erase_if(erpset.data_quality,
                  [](const DataQuality& quality) { return quality.windows_ms.empty(); });
    warnings.emplace_back(
        "for pooled datasets, binerror is the spread of their averages, as in ERPLAB; it is not an "
        "SEM");
  }
  for (std::size_t bin = 0; bin < epochs.kept.size(); ++bin) {
    if (epochs.kept[bin].empty())
      warnings.push_back(fmt::format("bin {} has no accepted epochs", bin + 1));
  }
  return erpset;
}

}  // namespace

Averaged average_files(const Inputs& inputs, const Averaging& averaging,
                       const std::filesystem::path& path, const Execution& execution) {
  if (!path.empty() || averaging.quality_path.empty()) command::check_erpset_path(path);
  for (const Window& window : averaging.quality_windows)
    engine::validate(Measure{.window = window});
  const engine::Executor executor(execution);
  std::optional<io::OutputFile> output;
  if (!path.empty()) output.emplace(path);
  const Output table{.path = averaging.quality_path};
  const std::unique_ptr<io::RowWriter> rows =
      table.path.empty()
          ? nullptr
          : io::open_rows(table, report::choose_tidy_format(table, Caller(execution)));
  command::FileStream stream(inputs, execution, io::Detail::everything, command::Wanted::epochs);
  command::check_group_files(stream);
  stream.check_outputs({path, table.path});

  engine::Dataset dataset = read_pooled(stream, inputs.epochs, executor);
  Averaged result;
  result.summary = {dataset.description.source_datasets.size(), {}, stream.skipped()};
  const std::string place =
      result.summary.files == 1 ? dataset.description.path.string() : "the pooled datasets";
  Warnings warnings;
  Erpset& erpset = result.erpset = at_place(place, [&] {
    return average_with_quality(engine::bin_epochs(std::move(dataset), inputs.epochs), averaging,
                                executor, warnings.once);
  });
  warnings.about_file = std::exchange(erpset.warnings, {});
  if (output) erpset = at_place(place, [&] { return io::for_erplab(erpset, warnings.about_file); });
  stream.caller().warn(place, warnings);

  if (output) erpset.name = path.stem().string();
  erpset.history.push_back(command::history_line("average", inputs, settings_of(averaging), path));
  result.asme_range = engine::asme_range_of(erpset);
  if (rows) report::write_quality(*rows, erpset);
  if (output) output->write(io::encode_erpset(erpset, path));
  if (rows) rows->commit();
  if (output) output->commit();
  return result;
}

}  // namespace erpmeter
