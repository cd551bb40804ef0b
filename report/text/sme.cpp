// The columns and words of bootstrapped SMEs.
#include <cmath>

#include "base/errors.hpp"
#include "base/os/path.hpp"
#include "report/text/analyses.hpp"
#include "report/text/numbers.hpp"

namespace erpmeter::report {
namespace {

void warn_of_unscored_draws(Findings& findings) {
  std::size_t gappy = 0;
  double most = 0;
  for (std::size_t row = 0; row < findings.rows.size(); ++row) {
    const double unscored = findings.number("unscored", row);
    if (unscored == 0 || findings.rows[row].status == Status::empty_bin) continue;
    ++gappy;
    most = std::max(most, unscored);
  }
  if (gappy == 0) return;
  findings.warnings.push_back(fmt::format(
      "in {} of {}, up to {:.0f} draws have no score, and are left out; see the column unscored",
      gappy, counted(findings.rows.size(), "SME"), most));
}

}  // namespace

Findings sme_findings(const std::vector<engine::Member>& files,
                      std::vector<std::vector<engine::SmeCell>> cells, const Bootstrap& bootstrap,
                      const Plan& plan) {
  const engine::PooledSmes pooled = engine::pool_smes(cells);
  const std::string seed_text = std::to_string(bootstrap.seed);
  const TopicColumns columns(plan);
  FindingsBuilder builder(plan, Rows::by_file, "value");
  auto place = pooled.of_cell.begin();
  for (std::size_t file = 0; file < files.size(); ++file) {
    const std::string path = utf8(files[file].path);
    for (engine::SmeCell& cell : cells[file]) {
      const engine::RmsSme& rms = pooled.all[*place++];
      const std::string& unit = cell.topic.channel.unit;
      io::NamedRow row;
      row.add({{"file", path}, {"erpset", files[file].name}});
      columns.add_subject(cell.topic, row);
      row.add({{"value", io::Measured{cell.value}},
               {"sme", io::Measured{cell.sme}},
               {"draws", static_cast<double>(bootstrap.draws)},
               {"unscored", static_cast<double>(cell.unscored)}});
      columns.add_details(cell.topic, name_of(cell.status), row);
      row.add({{"trials", cell.trials},
               {"seed", seed_text},
               {"rms_sme", io::Measured{rms.value}},
               {"rms_files", static_cast<double>(rms.files)}});
      builder.add({cell.topic, cell.value, cell.status, std::isnan(cell.sme),
                   static_cast<int>(file), std::move(cell.draws)},
                  row,
                  fmt::format("{}, {}: {}, SME {}", utf8(files[file].path.stem()),
                              columns.subject_of(cell.topic), amount_text(cell.value, unit),
                              amount_text(cell.sme, unit)));
    }
  }

  Findings findings = builder.finish();
  findings.headlines.clear();
  for (const engine::RmsSme& rms : pooled.all) {
    findings.headlines.push_back(one_line(
        fmt::format("{}: RMS SME {} over {}", columns.subject_of(*rms.topic),
                    amount_text(rms.value, rms.topic->channel.unit), counted(rms.files, "file"))));
  }
  findings.methods = fmt::format(
      "The standardized measurement error (Luck, Stewart, Simmons & Rhemtulla, 2021) was the SD of "
      "the score over {} bootstrapped averages (seed {}), for which each bin's epochs were drawn "
      "with replacement. It was aggregated across participants as the root mean square.",
      bootstrap.draws, bootstrap.seed);
  warn_of_unscored_draws(findings);
  return findings;
}

}  // namespace erpmeter::report
