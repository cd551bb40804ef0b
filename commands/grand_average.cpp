#include "engine/group/grand_average.hpp"

#include "commands/job/saving.hpp"
#include "io/erplab/carried_fields.hpp"

namespace erpmeter {
namespace command {
namespace {

namespace fs = std::filesystem;

Group averaging_group(GrandAverage& options) {
  return {
      "Averaging",
      Purpose::analysis,
      {flag("weighted", "Weight each ERPset by its accepted trials", options.weighted),
       flag("include-empty-bins", "Count a bin without trials as zeros, instead of leaving it out",
            options.include_empty_bins),
       flag("sem", "Store the standard error across ERPsets", options.sem),
       flag("jackknife", "Also write NAME-0 of everyone, and NAME-k without the k-th file",
            options.jackknife),
       ignore_labels_option(options.ignore_labels)}};
}

// The engine's averager, plus the event lists, which only the file format knows.
struct Average {
  engine::GrandAverager averager;
  CarriedFields carried{};

  void add(const Erpset& erpset, Warnings& warnings) {
    at_place(utf8(erpset.path), [&] { averager.add(erpset, warnings.about_file); });
    io::add_event_lists(carried, erpset);
  }

  [[nodiscard]] std::string encode(const fs::path& path, const std::string& history,
                                   Warnings& warnings) const {
    Erpset erpset = averager.result();
    erpset.name = utf8(path.stem());
    erpset.carried = std::make_shared<CarriedFields>(carried);
    erpset.history.push_back(history);
    return at_place(utf8(path), [&] { return encoded(std::move(erpset), path, warnings); });
  }
};

// Each file holds the event lists of all the others, so averaging them anew costs less than writing
// it.
void write_jackknife(Job& job, const std::vector<Erpset>& erpsets, const GrandAverage& options,
                     const fs::path& path, const std::string& history) {
  std::vector<fs::path> paths;
  for (std::size_t k = 0; k <= erpsets.size(); ++k) {
    paths.push_back(path.parent_path() / path_of(fmt::format("{}-{:0{}}{}", utf8(path.stem()), k,
                                                             std::to_string(erpsets.size()).size(),
                                                             utf8(path.extension()))));
  }
  job.outputs().expect(paths);
  for (const fs::path& one : paths) job.backups().note_origin(one, origin_of({history}));
  const auto without = [&](std::size_t left_out) {
    Average average{{erpsets[left_out == 1 ? 1 : 0], options}};
    Warnings already_given;
    for (std::size_t i = 0; i < erpsets.size(); ++i) {
      if (i + 1 != left_out) average.add(erpsets[i], already_given);
    }
    return average.encode(paths[left_out], history, already_given);
  };
  engine::for_each_in_order(job.executor(), 0, paths.size(), without,
                            [&](engine::Outcome<std::string>& outcome) {
                              job.outputs().add(paths[outcome.index], outcome.take());
                              job.caller().progress(outcome.index + 1, paths.size());
                            });
}

Summary grand_average(Job& job, GrandAverage options, const fs::path& path) {
  check_erpset_path(path);
  io::OutputFile& output = job.outputs().open(path);
  FileStream& stream = job.find_inputs({.detail = io::Detail::everything,
                                        .is_group = true,
                                        .match = Match::bins_and_channels,
                                        .ignore_labels = options.ignore_labels});
  std::optional<Average> average;
  std::vector<Erpset> kept;
  stream.for_each<Erpset>([&](Erpset erpset) {
    if (!average) average.emplace(Average{{erpset, options}});
    Warnings warnings;
    average->add(erpset, warnings);
    job.caller().warn(utf8(erpset.path), warnings);
    if (options.jackknife) kept.push_back(std::move(erpset));
  });
  stream.require_several();

  const std::string history =
      history_line("grand-average", job.inputs(), settings_of({averaging_group(options)}), path);
  Warnings warnings;
  output.write(average->encode(path, history, warnings));
  job.backups().note_origin(path, origin_of({history}));
  job.caller().warn(utf8(path), warnings);
  if (options.jackknife) write_jackknife(job, kept, options, path, history);
  return job.finish();
}

class GrandAverageCommand final : public Declaration {
  [[nodiscard]] Command help() const override {
    return {"grand-average", "Average ERPsets into one",
            "  erpmeter grand-average study/ --sem -o grand.erp"};
  }

  Groups options() override {
    return {input_group(inputs_),
            epoch_group(inputs_.epochs),
            averaging_group(average_),
            {"Output",
             Purpose::output,
             {output_option("The ERPset to write", path_), overwrite_option(inputs_)}},
            running()};
  }

  void run(Job& job) override {
    remark(fmt::format("Averaged {} ERPsets into {}", grand_average(job, average_, path_).files,
                       utf8(path_)));
  }

  GrandAverage average_;
  fs::path path_;
};

}  // namespace

std::unique_ptr<Declaration> grand_average_command() {
  return std::make_unique<GrandAverageCommand>();
}

}  // namespace command

Summary grand_average_files(const Inputs& inputs, const GrandAverage& options,
                            const std::filesystem::path& path, const Execution& execution) {
  command::Job job(inputs, execution);
  return command::grand_average(job, options, path);
}

}  // namespace erpmeter
