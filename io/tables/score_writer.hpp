// Writes the scores of one ERPset after another, in any format.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "erpmeter/scores.hpp"
#include "erpmeter/study.hpp"
#include "io/tables/row_writer.hpp"
#include "io/tables/table_file.hpp"

namespace erpmeter::io {

// One ERPset's part of each block of the output.
using Rendering = std::vector<std::string>;

// One ERPset's scores. Tidy tables can have more columns, and the other formats leave those out.
struct ScoreRows {
  const ErpsetScores& erpset;
  std::function<void(std::size_t request, std::size_t index, std::vector<Cell>& row)> add_extras{};
  const std::string* group = nullptr;
};

using ExtraColumns = std::vector<std::string_view>;

// This one alone is the same in all of an ERPset's rows, so that every table can have it.
inline bool is_group_column(const ExtraColumns& extras) { return extras == ExtraColumns{"group"}; }

inline ScoreRows rows_in_group(const ErpsetScores& erpset,
                               const std::optional<std::string>& group) {
  if (!group) return {erpset};
  return {erpset,
          [&group](std::size_t /*request*/, std::size_t /*index*/, std::vector<Cell>& row) {
            row.emplace_back(*group);
          },
          &*group};
}

class ScoreWriter {
 public:
  virtual ~ScoreWriter() = default;

  virtual void begin(const ErpsetScores& first) = 0;
  // After begin(), if it is certain how many ERPsets there will be.
  virtual void expect(std::size_t /*erpsets*/) {}
  // The costly part, which any number of threads may do at once.
  [[nodiscard]] virtual Rendering render(const ScoreRows& rows) const = 0;
  virtual void write(const ScoreRows& rows, const Rendering& rendering) = 0;
  virtual void finish() = 0;
};

// A format whose renderings are its very bytes.
class BlockWriter : public ScoreWriter {
 public:
  BlockWriter(OutputSet& files, const Output& output, std::size_t blocks)
      : file_(files, output, blocks) {}

  void write(const ScoreRows& /*rows*/, const Rendering& rendering) override {
    for (std::size_t block = 0; block < rendering.size(); ++block)
      file_.write(block, rendering[block]);
  }
  void finish() override { file_.finish(); }

 protected:
  void set_header(std::string header) { file_.set_header(std::move(header)); }

 private:
  TableFile file_;
};

// Fails at once if the output cannot be written.
std::unique_ptr<ScoreWriter> open_score_writer(OutputSet& files, const Output& output,
                                               Format format, const Plan& plan,
                                               const ExtraColumns& extras = {});

std::unique_ptr<ScoreWriter> open_erplab_table(OutputSet& files, const Output& output,
                                               Format format, const Plan& plan, bool has_group);
std::unique_ptr<ScoreWriter> open_tidy_table(OutputSet& files, const Output& output, Format format,
                                             const Plan& plan, const ExtraColumns& extras);
std::unique_ptr<ScoreWriter> open_tidy_rows(std::unique_ptr<RowWriter> rows, const Plan& plan,
                                            const ExtraColumns& extras);
std::unique_ptr<ScoreWriter> open_wide_table(OutputSet& files, const Output& output, Format format,
                                             const Plan& plan, bool has_group);
std::unique_ptr<ScoreWriter> open_array(OutputSet& files, const Output& output, Format format,
                                        const Plan& plan);

// For formats that have one set of bins and channels for all measures.
void require_one_selection(const ErpsetScores& scores, Format format);

}  // namespace erpmeter::io
