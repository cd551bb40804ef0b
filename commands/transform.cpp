#include "commands/job/history.hpp"
#include "commands/job/saving.hpp"
#include "engine/data/selected.hpp"
#include "engine/request/settings.hpp"
#include "engine/transform/transformer.hpp"
#include "io/erplab/carried_fields.hpp"
#include "io/text/equation_file.hpp"

namespace erpmeter {
namespace {

namespace fs = std::filesystem;

Erpset transformed(const engine::Transformer& transformer, const Erpset& original,
                   Warnings& warnings) {
  engine::validate(original);
  warnings.about_file = original.warnings;
  engine::Transformed work;
  Erpset erpset = transformer.apply(original, work, warnings).loaded();
  if (erpset.carried) {
    auto carried = std::make_shared<CarriedFields>(*erpset.carried);
    const bool has_locations =
        work.keeps_locations && carried->channel_locations.size() == original.channels.size();
    carried->channel_locations.resize(has_locations ? erpset.channels.size() : 0);
    erpset.carried = std::move(carried);
  }
  return erpset;
}

// The files may be lost or changed, so their lines are kept too.
std::vector<std::string> history_of(const Inputs& inputs, const Transform& transform,
                                    const fs::path& path) {
  std::vector<std::string> lines(1);
  Transform by_name = transform;
  for (EquationList* list : {&by_name.channel_equations, &by_name.bin_equations}) {
    for (const std::string_view line : split(list->text, '\n')) {
      if (!line.empty()) lines.push_back("%   " + one_line(line));
    }
    list->text.clear();
  }
  lines.front() = command::history_line("transform", inputs, engine::settings_of(by_name), path);
  return lines;
}

}  // namespace

Erpset transform(const Erpset& erpset, const Transform& steps, const Execution& execution) {
  const engine::Executor executor(execution);
  Caller caller(execution);
  const engine::Transformer transformer(executor, io::with_equations(steps, caller));
  const std::string place = erpset.path.empty() ? erpset.name : erpset.path.string();
  Warnings warnings;
  Erpset result = at_place(place, [&] { return transformed(transformer, erpset, warnings); });
  caller.warn(place, warnings);
  return result;
}

Summary transform_files(const Inputs& inputs, const Transform& steps, const fs::path& path,
                        const Execution& execution) {
  if (steps == Transform())
    refuse_usage("there is nothing to do; add equations or a filter, such as --lowpass 30");
  const engine::Executor executor(execution);
  const Transform loaded = io::with_equations(steps, Caller(execution));
  const engine::Transformer transformer(executor, loaded);
  command::FileStream stream(inputs, execution, io::Detail::everything);
  return command::save_each(
      stream, inputs, path, executor,
      [&](const Erpset& original, const Inputs& own, const fs::path& output, Warnings& warnings) {
        Erpset erpset = transformed(transformer, original, warnings);
        std::ranges::copy(history_of(own, loaded, output), std::back_inserter(erpset.history));
        return erpset;
      });
}

}  // namespace erpmeter
