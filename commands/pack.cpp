#include "erpmeter/pack.hpp"

#include "commands/job/group_inputs.hpp"
#include "engine/data/conform.hpp"
#include "io/pack/layout.hpp"
#include "io/pack/writer.hpp"

namespace erpmeter {

Summary pack_files(const Inputs& inputs, const Packing& packing, const std::filesystem::path& path,
                   const Execution& execution) {
  if (!io::pack::has_pack_name(path))
    refuse_usage("a pack is an HDF5 file; name one such as study.h5 with -o, not \"{}\"",
                 path.string());
  const engine::Executor executor(execution);
  io::pack::Writer writer(path, packing.float32);
  command::FileStream stream(inputs, execution, io::Detail::waveforms);
  command::check_group_files(stream);
  stream.check_outputs({path});

  Erpset first;
  const auto prepare = [&](Erpset erpset, Warnings& warnings) {
    engine::validate(erpset);
    warnings.about_file = erpset.warnings;
    engine::conform(erpset, first, packing.ignore_labels, warnings.about_file);
    return erpset;
  };
  stream.run(
      executor,
      [&](const Erpset& erpset, Warnings& warnings) { return prepare(first = erpset, warnings); },
      prepare, [&](const Erpset& erpset) { writer.add(erpset); });
  writer.commit();
  return stream.summary();
}

}  // namespace erpmeter
