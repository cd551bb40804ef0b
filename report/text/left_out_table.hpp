// The scores of the averages without each file, as a table or as arrays.
#pragma once

#include <memory>
#include <vector>

#include "engine/statistics/jackknifed_part.hpp"
#include "erpmeter/arrays.hpp"
#include "io/tables/score_writer.hpp"
#include "report/text/findings.hpp"

namespace erpmeter::report {

class LeftOutTable : public std::enable_shared_from_this<LeftOutTable> {
 public:
  // It scores them.
  LeftOutTable(const engine::Executor& executor, engine::GroupTensors study,
               engine::StudyDesign design, Plan plan);

  static io::ExtraColumns extra_columns() { return {"retrieved", "grand_value", "se", "group"}; }

  [[nodiscard]] const engine::GroupTensors& study() const { return study_; }
  // None if the design has nothing to test.
  [[nodiscard]] std::vector<engine::JackknifeTest> tests() const;
  // For a design without a test: the first few scores of the grand average, with their SEs.
  void add_headlines(Findings& findings) const;
  void count_statuses(std::map<Status, std::size_t>& counts) const;

  // Applies `strict` and if-no-peak error, even if there is no writer.
  void write(const engine::Executor& executor, bool strict, io::ScoreWriter* writer) const;
  // They keep this table, which gives up its waveforms, and so may outlive the run.
  std::shared_ptr<const ScoreArrays> as_arrays();

 private:
  struct PlaceInParts {
    const engine::JackknifedPart* part = nullptr;
    std::size_t measure = 0;
  };

  [[nodiscard]] ErpsetScores scores_without(std::size_t file) const;
  [[nodiscard]] io::ScoreRows rows(std::size_t file, const ErpsetScores& scores) const;

  engine::GroupTensors study_;
  engine::StudyDesign design_;
  Plan plan_;
  std::vector<std::unique_ptr<engine::JackknifedPart>> parts_;
  std::vector<PlaceInParts> places_;  // of each request
};

}  // namespace erpmeter::report
