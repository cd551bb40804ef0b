// The tidy tables of tests, and of a permutation test's null distribution.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/caller.hpp"
#include "erpmeter/group.hpp"
#include "io/tables/named_row.hpp"

namespace erpmeter::report {

// CSV unless another format is named or implied; .txt gets tabs.
Format choose_tidy_format(const Output& output, const Caller& caller);

class TestTable {
 public:
  // Fails at once if the output cannot be written.
  TestTable(const Output& output, const Plan& plan, const Caller& caller);

  // `seed` is only for permutation tests.
  void write_tests(std::span<const TestResult> tests, std::uint64_t seed = 0);

  void begin_null_distribution();
  void write_draw(const TestResult& test, std::uint64_t draw, double statistic);

  void commit() { rows_->commit(); }

 private:
  [[nodiscard]] io::NamedRow identify(const TestResult& test) const;

  std::unique_ptr<io::RowWriter> rows_;
  const Plan& plan_;
  std::vector<std::string> labels_;
};

}  // namespace erpmeter::report
