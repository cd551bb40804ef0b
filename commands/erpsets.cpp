// Finding, reading and writing files.
#include "commands/job/saving.hpp"
#include "engine/epochs/event_bins.hpp"
#include "io/text/plan_file.hpp"

namespace erpmeter {
namespace fs = std::filesystem;

Erpset read_erpset(const fs::path& path) { return read_erpset(path, {}, {}); }

Erpset read_erpset(const fs::path& path, const EpochChoice& epochs, const Assumptions& assumptions,
                   const Execution& execution) {
  Caller caller(execution);
  Erpset erpset = at_place(utf8(path), [&] {
    command::LoadedInput input =
        command::read_file(path, io::Detail::everything, assumptions, caller);
    if (const auto* dataset = std::get_if<engine::Dataset>(&input)) {
      const std::string lack = engine::lack_of_events(*dataset, epochs.events);
      if (!lack.empty()) refuse_data("{}", lack);
    }
    return command::input_as<Erpset>(std::move(input), epochs);
  });
  caller.warn(utf8(path), {erpset.warnings, {}});
  return erpset;
}

Summary for_each_erpset(const Inputs& inputs, const std::function<void(Erpset)>& use,
                        const Execution& execution) {
  command::Job job(inputs, execution);
  job.find_inputs({.detail = io::Detail::everything}).for_each<Erpset>(use);
  return job.finish();
}

void write_erpset(const Erpset& erpset, const fs::path& path) {
  io::OutputSet outputs;
  outputs.add(path, at_place(utf8(path), [&] {
                engine::validate(erpset);
                Warnings unheard;
                return command::encoded(erpset, path, unheard);
              }));
  outputs.commit();
}

Plan read_plan(const fs::path& path, const std::vector<Setting>& overrides,
               const Execution& execution) {
  return io::read_plan_file(path, overrides, Caller(execution));
}

std::vector<fs::path> find_erpsets(const Inputs& inputs, const Execution& execution) {
  using enum command::Wanted;
  return command::find_inputs(inputs, inputs.pipeline.empty() ? erpsets : recordings,
                              Caller(execution));
}

std::vector<fs::path> name_erpsets(const Inputs& inputs, const Execution& execution) {
  const Caller caller(execution);
  const engine::Executor executor(execution);
  const command::Roster roster(inputs, command::Wanted::erpsets, executor, caller);
  std::vector<fs::path> names;
  names.reserve(roster.size());
  for (std::size_t i = 0; i < roster.size(); ++i) names.push_back(path_of(roster.name(i)));
  return names;
}

}  // namespace erpmeter
