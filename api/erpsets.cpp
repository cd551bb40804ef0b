// Finding, reading and writing files.
#include "api/inputs.hpp"
#include "engine/run/reporter.hpp"
#include "engine/scoring/selected.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/study.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/erplab/for_erplab.hpp"
#include "io/files/output_file.hpp"
#include "io/typed/plan_file.hpp"

namespace erpmeter {
namespace fs = std::filesystem;

Erpset read_erpset(const fs::path& path) { return read_erpset(path, {}, {}); }

Erpset read_erpset(const fs::path& path, const EpochChoice& epochs, const Assumptions& assumptions,
                   const Execution& execution) {
  Erpset erpset = at_place(path.string(), [&] {
    return api::as_erpset(io::read_input(path, io::Detail::everything, assumptions), epochs);
  });
  engine::Reporter(execution).warn(path.string(), {erpset.warnings, {}});
  return erpset;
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
  return io::read_plan_file(path, overrides, engine::Reporter(execution));
}

std::vector<fs::path> find_erpsets(const Inputs& inputs, const Execution& execution) {
  return api::find_inputs(inputs, api::Wanted::erpsets, execution);
}

}  // namespace erpmeter
