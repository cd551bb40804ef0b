#include "engine/group/grand_average.hpp"

#include <algorithm>

#include "commands/job/group_inputs.hpp"
#include "commands/job/history.hpp"
#include "engine/data/conform.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/files/output_file.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

// The engine's averager, plus the event lists, which only the file format knows.
class Average {
 public:
  Average(const Erpset& first, const GrandAverage& options) : averager_(first, options) {
    if (first.carried) carried_.channel_locations = first.carried->channel_locations;
  }

  void add(const Erpset& erpset, std::vector<std::string>& warnings) {
    at_place(erpset.path.string(), [&] { averager_.add(erpset, warnings); });
    if (erpset.carried)
      std::ranges::copy(erpset.carried->event_lists, std::back_inserter(carried_.event_lists));
  }

  [[nodiscard]] std::string encode(const fs::path& path, const std::string& command,
                                   std::vector<std::string>& warnings) const {
    Erpset erpset = averager_.result();
    erpset.name = path.stem().string();
    erpset.carried = std::make_shared<CarriedFields>(carried_);
    erpset.history.push_back(command);
    return at_place(path.string(),
                    [&] { return io::encode_erpset(io::for_erplab(erpset, warnings), path); });
  }

 private:
  engine::GrandAverager averager_;
  CarriedFields carried_;
};

fs::path jackknife_path(const fs::path& path, std::size_t number, std::size_t erpsets) {
  return path.parent_path() / fmt::format("{}-{:0{}}{}", path.stem().string(), number,
                                          std::to_string(erpsets).size(),
                                          path.extension().string());
}

// Each file holds the event lists of all the others, so averaging them anew costs less than writing
// it.
void write_jackknife(const std::vector<Erpset>& erpsets, const GrandAverage& options,
                     const fs::path& path, const std::string& command,
                     const engine::Executor& executor, const Caller& caller) {
  engine::for_each_in_order(
      executor, 0, erpsets.size() + 1,
      [&](std::size_t left_out) {
        Average average(erpsets[left_out == 1 ? 1 : 0], options);
        std::vector<std::string> already_given;
        for (std::size_t i = 0; i < erpsets.size(); ++i) {
          if (i + 1 != left_out) average.add(erpsets[i], already_given);
        }
        return average.encode(jackknife_path(path, left_out, erpsets.size()), command,
                              already_given);
      },
      [&](engine::Outcome<std::string>& outcome) {
        io::write_file(jackknife_path(path, outcome.index, erpsets.size()), outcome.take());
        caller.progress(outcome.index + 1, erpsets.size() + 1);
      });
}

}  // namespace

Summary grand_average_files(const Inputs& inputs, const GrandAverage& options, const fs::path& path,
                            const Execution& execution) {
  command::check_erpset_path(path);
  const engine::Executor executor(execution);
  io::OutputFile output(path);
  command::FileStream stream(inputs, execution, io::Detail::everything);
  command::check_group_files(stream);
  stream.check_outputs({path});

  Erpset first;
  std::unique_ptr<Average> average;
  std::vector<Erpset> kept;
  Summary summary;
  const auto prepare = [&](Erpset erpset, Warnings& warnings) {
    warnings.about_file = erpset.warnings;
    engine::conform(erpset, first, options.ignore_labels, warnings.about_file);
    return erpset;
  };
  stream.run(
      executor,
      [&](const Erpset& erpset, Warnings& warnings) {
        first = erpset;
        average = std::make_unique<Average>(first, options);
        return prepare(erpset, warnings);
      },
      prepare,
      [&](Erpset erpset) {
        Warnings warnings;
        average->add(erpset, warnings.about_file);
        stream.caller().warn(erpset.path.string(), warnings);
        ++summary.files;
        if (options.jackknife) kept.push_back(std::move(erpset));
      });
  at_place(first.path.string(), [&] { command::check_group_size(summary.files); });

  const std::string command = command::history_line(
      "grand-average", inputs,
      {command::flag("weighted", options.weighted),
       command::flag("include-empty-bins", options.include_empty_bins),
       command::flag("sem", options.sem), command::flag("jackknife", options.jackknife),
       command::flag("ignore-labels", options.ignore_labels)},
      path);
  Warnings warnings;
  output.write(average->encode(path, command, warnings.about_file));
  stream.caller().warn(path.string(), warnings);
  if (options.jackknife) {
    for (std::size_t k = 0; k <= kept.size(); ++k)
      stream.check_outputs({jackknife_path(path, k, kept.size())});
    write_jackknife(kept, options, path, command, executor, stream.caller());
  }
  output.commit();
  summary.skipped = stream.skipped();
  return summary;
}

}  // namespace erpmeter
