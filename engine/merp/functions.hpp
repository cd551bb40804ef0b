// merp's functions as measures, and their results as merp's values and soft errors.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "erpmeter/detail/merp.hpp"
#include "erpmeter/scores.hpp"

namespace erpmeter::engine {

namespace merp = detail::merp;

// A function with its extras read.
class MerpCall {
 public:
  // The function must exist, and have its extras.
  explicit MerpCall(const merp::Line& line);

  // Its own, and then any that only its errors need. None if the extras make no sense.
  [[nodiscard]] const std::vector<Measure>& measures() const { return measures_; }

  // Why it cannot be measured on this axis, or nothing.
  [[nodiscard]] std::string hard_error(const TimeAxis& axis) const;

  // `scores` are those of measures(), and `index` is the record's place in them.
  void fill_in(merp::OutputRecord& record, std::span<const RequestScores> scores,
               std::size_t index) const;

  struct Function;

 private:
  void read_extra(char kind, const std::string& word, Measure& measure);
  void add_soft_errors(merp::OutputRecord& record, std::span<const RequestScores> scores,
                       std::size_t index) const;

  const merp::Line& line_;
  const Function& function_;
  std::vector<Measure> measures_;
  std::string hard_error_;
  std::string soft_error_;  // of the extras, which makes every value 0
};

}  // namespace erpmeter::engine
