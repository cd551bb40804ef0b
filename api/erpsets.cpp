// Finding, reading and writing files.
#include "api/inputs.hpp"
#include "engine/run/reporter.hpp"
#include "engine/scoring/selected.hpp"
#include "engine/support/errors.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/plan.hpp"
#include "erpmeter/study.hpp"
#include "io/erplab/erpset_writer.hpp"
#include "io/files/output_file.hpp"
#include "io/typed/plan_file.hpp"

namespace erpmeter {
namespace fs = std::filesystem;

Erpset read_erpset(const fs::path& path) {
  return at_place(path.string(),
                  [&] { return api::as_erpset(io::read_input(path, io::Detail::everything), {}); });
}

void write_erpset(const Erpset& erpset, const fs::path& path) {
  io::write_file(path, at_place(path.string(), [&] {
                   engine::validate(erpset);
                   return io::encode_erpset(erpset, path);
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
