// The leave-one-out scores of one part of a study, and the tests on them.
#pragma once

#include <map>
#include <mutex>
#include <variant>
#include <vector>

#include "engine/resampling/leave_one_out.hpp"
#include "engine/statistics/jackknife_tests.hpp"
#include "engine/statistics/study_design.hpp"

namespace erpmeter::engine {

// What a table gives beside a leave-one-out score.
struct JackknifeExtras {
  double retrieved;
  double whole;
  double se;
};

struct JackknifeTest {
  Topic topic;
  std::size_t erpsets = 0;
  Status status = Status::ok;                            // the worst of its scores'
  std::size_t unscored = 0;                              // leave-one-out averages
  std::variant<TTest, std::vector<FTest>> statistic{};   // an ANOVA has one for each effect
  std::vector<std::vector<std::string>> level_labels{};  // of each within factor
};

class JackknifedPart {
 public:
  JackknifedPart(const Executor& executor, const GroupPart& part, const StudyDesign& design);

  // Without anything to test, they give each score and its standard error.
  [[nodiscard]] std::vector<JackknifeTest> tests(std::size_t most = SIZE_MAX) const;
  [[nodiscard]] std::size_t test_count() const {
    return part_.group.measures.size() * units_.size() * tests_per_unit(part_, design_);
  }

  // The scores of the averages without a file. `index` is a place in them.
  [[nodiscard]] RequestScores scores_without(std::size_t file, std::size_t measure) const;
  [[nodiscard]] JackknifeExtras extras(std::size_t file, std::size_t measure,
                                       std::size_t index) const;
  void copy_values(std::size_t file, std::size_t measure, double* values) const;

  void count_statuses(std::map<Status, std::size_t>& counts) const;

 private:
  struct PoolSummary {
    double mean = 0;
    double se = 0;
  };

  [[nodiscard]] std::size_t pool_of(std::size_t group, std::size_t bin) const {
    return group * shape_.bins + bin;
  }
  [[nodiscard]] std::size_t block_of(std::size_t file, std::size_t bin) const {
    return file * part_.tensor.stored_bins() + part_.tensor.place_of(bin);
  }
  [[nodiscard]] std::size_t whole_index(std::size_t measure, std::size_t pool,
                                        std::size_t channel) const;
  [[nodiscard]] std::size_t left_out_index(std::size_t measure, std::size_t file, std::size_t bin,
                                           std::size_t channel) const;
  [[nodiscard]] JackknifeSample sample(std::size_t measure, std::size_t pool,
                                       std::size_t channel) const;
  [[nodiscard]] const std::vector<PoolSummary>& summaries() const;
  template <class T>
  void copy_bins(const Buffer<T>& all, std::size_t file, std::size_t measure, T* own) const;
  [[nodiscard]] JackknifeTest test(const TestUnit& unit, std::size_t measure,
                                   std::size_t channel) const;
  // Each cell of a test is a weighted sum of scores. Without factors it has just one.
  [[nodiscard]] std::vector<std::vector<ContrastTerm>> terms_of_cells(const TestUnit& unit,
                                                                      std::size_t channel) const;
  void note_statuses(std::size_t measure, std::size_t pool, std::size_t channel,
                     JackknifeTest& result) const;

  const GroupPart& part_;
  const StudyDesign& design_;
  Tensor::Shape shape_;
  std::vector<TestUnit> units_;
  std::vector<std::size_t> levels_;  // of each within factor
  Pools pools_;
  std::vector<std::vector<std::size_t>> files_of_pool_;
  LeftOutScores scores_;
  mutable std::once_flag has_summaries_;
  mutable std::vector<PoolSummary> summaries_;  // like scores_.whole, once a table needs them
};

}  // namespace erpmeter::engine
