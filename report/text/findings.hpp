// What an analysis has found, in its own columns and words. Tables, pages and front ends read this,
// and know nothing of the kinds of test.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/statistics/histogram.hpp"
#include "engine/statistics/topic.hpp"
#include "erpmeter/results.hpp"
#include "io/tables/named_row.hpp"
#include "report/text/row_grid.hpp"

namespace erpmeter::report {

// What a row of the results is about.
struct Finding {
  engine::Topic topic;
  double observed = engine::no_number;  // what a page marks among the scores or draws
  Status status = Status::ok;
  bool is_missing = false;  // it lacks the number that was asked for
  int file = -1;            // if it is about one alone
  engine::Histogram draws{};
  std::size_t effect = 0;  // its place among those of an ANOVA, or among numbers of trials
};

inline constexpr std::size_t most_headlines = 40;

struct Findings {
  Results results{};
  std::vector<Finding> rows{};
  std::vector<std::string> headlines{};  // for a person who reads no table
  std::vector<std::string> warnings{};
  std::string methods{};
  std::size_t untold = 0;  // findings beyond those that have a headline
  // If not 0, an earlier release had only so many columns, and rows can be appended to its tables.
  std::size_t older_columns = 0;

  // NaN or empty if there is no such column.
  [[nodiscard]] double number(std::string_view column, std::size_t row) const;
  [[nodiscard]] std::string text(std::string_view column, std::size_t row) const;
};

// The columns that say what a row is about.
class TopicColumns {
 public:
  explicit TopicColumns(const Plan& plan);

  // From bin to measure.
  void add_subject(const engine::Topic& topic, io::NamedRow& row) const;
  // From unit to window_end_ms.
  void add_details(const engine::Topic& topic, std::string_view status, io::NamedRow& row) const;
  [[nodiscard]] const std::string& label_of(const engine::Topic& topic) const {
    return labels_[topic.request];
  }

  // "mean, Rare - Frequent at Pz", without the measure if the plan has just one.
  [[nodiscard]] std::string subject_of(const engine::Topic& topic) const;

 private:
  const Plan& plan_;
  std::vector<std::string> labels_;
  std::vector<std::string> names_;
};

// The axis that tells rows apart, besides measure, bin and channel.
enum class Rows : std::uint8_t { by_channel, by_file, by_effect, by_trials };

class FindingsBuilder {
 public:
  FindingsBuilder(const Plan& plan, Rows rows, std::string value_column);

  // In the table's order.
  void add(Finding finding, const io::NamedRow& row, std::string_view sentence);
  // The headlines are the sentences.
  Findings finish();

 private:
  Rows rows_;
  RowGrid grid_;
  Findings findings_;
  std::unique_ptr<io::RowWriter> columns_;
};

}  // namespace erpmeter::report
