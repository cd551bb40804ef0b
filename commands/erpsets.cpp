// Finding, reading and writing files.
#include "base/caller.hpp"
#include "base/errors.hpp"
#include "commands/job/file_stream.hpp"
#include "engine/data/selected.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/study.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/files/output_file.hpp"
#include "io/text/plan_file.hpp"

namespace erpmeter {
namespace fs = std::filesystem;

Erpset read_erpset(const fs::path& path) { return read_erpset(path, {}, {}); }

Erpset read_erpset(const fs::path& path, const EpochChoice& epochs, const Assumptions& assumptions,
                   const Execution& execution) {
  Erpset erpset = at_place(path.string(), [&] {
    return command::as_erpset(
        command::as_loaded(io::read_input(path, io::Detail::everything, assumptions)), epochs);
  });
  Caller(execution).warn(path.string(), {erpset.warnings, {}});
  return erpset;
}

Summary for_each_erpset(const Inputs& inputs, const std::function<void(Erpset)>& use,
                        const Execution& execution) {
  const engine::Executor executor(execution);
  command::FileStream stream(inputs, execution, io::Detail::everything);
  const auto pass_on = [](Erpset erpset, Warnings& warnings) {
    warnings.about_file = erpset.warnings;
    return erpset;
  };
  stream.run(executor, pass_on, pass_on, use);
  return stream.summary();
}

void write_erpset(const Erpset& erpset, const fs::path& path) {
  io::write_file(path, at_place(path.string(), [&] {
                   engine::validate(erpset);
                   std::vector<std::string> unheard;
                   return io::encode_erpset(io::for_erplab(erpset, unheard), path);
                 }));
}

Plan read_plan(const fs::path& path, const std::vector<Setting>& overrides,
               const Execution& execution) {
  return io::read_plan_file(path, overrides, Caller(execution));
}

std::vector<fs::path> find_erpsets(const Inputs& inputs, const Execution& execution) {
  return command::find_inputs(inputs, command::Wanted::erpsets, execution);
}

std::vector<fs::path> name_erpsets(const Inputs& inputs, const Execution& execution) {
  const command::Roster roster(inputs, command::Wanted::erpsets, execution);
  std::vector<fs::path> names;
  names.reserve(roster.size());
  for (std::size_t i = 0; i < roster.size(); ++i) names.emplace_back(roster.name(i));
  return names;
}

}  // namespace erpmeter
