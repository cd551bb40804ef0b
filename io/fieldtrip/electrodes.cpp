#include "io/fieldtrip/electrodes.hpp"

#include "base/errors.hpp"
#include "engine/data/positions.hpp"
#include "io/erplab/fields.hpp"

namespace erpmeter::io {
namespace {

// On its own axes.
std::vector<engine::LabelledPosition> table_in(const mat::Struct& elec) {
  const std::vector<std::string> labels = texts_of(elec["label"]);
  const std::size_t count = labels.size();
  for (const char* name : {"chanpos", "elecpos", "pnt"}) {
    const mat::Array field = elec[name];
    if (field.empty()) continue;
    if (field.dimension(0) != count || field.size() != 3 * count)
      refuse_data("{} is {} for {}; give it a row of x, y and z for each", name,
                  fmt::join(field.dimensions(), " × "), counted(count, "label"));
    const std::vector<double> xyz = field.numbers();
    std::vector<engine::LabelledPosition> table;
    for (std::size_t i = 0; i < count; ++i) {
      const Position position{xyz[i], xyz[count + i], xyz[2 * count + i]};
      if (engine::is_place(position)) table.push_back({labels[i], position});
    }
    return table;
  }
  return {};
}

}  // namespace

void read_elec(const mat::Struct& timelock, Erpset& erpset) {
  try {
    const mat::Struct elec = only_record(timelock["elec"]);
    std::vector<engine::LabelledPosition> table = table_in(elec);
    if (table.empty()) return;
    if (!engine::centre_and_turn(table, engine::nose_of_system(note_of(elec["coordsys"])))) {
      refuse_data(
          "nothing shows which axis points to the nose; set elec.coordsys to 'ras' if that is +Y, "
          "or to 'als' if it is +X");
    }
    engine::place(erpset.channels, table, erpset.warnings);
  } catch (const DataError& error) {
    erpset.warnings.push_back(
        fmt::format("the locations in its elec are not used, as {}", error.what()));
  }
}

}  // namespace erpmeter::io
