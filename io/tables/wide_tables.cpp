// A row for each ERPset, under column names that SPSS, JASP and R all accept.
#include <fmt/format.h>

#include <set>

#include "base/folded.hpp"
#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/data/selected.hpp"
#include "engine/request/request_groups.hpp"
#include "engine/request/validate.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/row_writer.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {
namespace {

// SPSS's limit is 64, and a suffix may follow.
constexpr std::size_t longest_name = 60;

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

// ASCII letters and digits, with single underscores between.
std::string plain_word(std::string_view text, std::size_t longest) {
  std::string word;
  for (const char c : text) {
    if (is_letter(c) || (c >= '0' && c <= '9')) {
      word += c;
    } else if (!word.empty() && word.back() != '_') {
      word += '_';
    }
  }
  word.resize(std::min(word.size(), longest));
  if (word.ends_with('_')) word.pop_back();
  return word;
}

class WideColumns {
 public:
  WideColumns(const Output& output, const Plan& plan, bool has_group)
      : output_(output), measures_(engine::distinct_names(plan)), has_group_(has_group) {}

  void lay_out(const ErpsetScores& first) {
    std::set<std::string> used;
    for (std::size_t request = 0; request < measures_.size(); ++request) {
      const RequestScores& scores = first.requests[request];
      for (const ScoredBin& bin : scores.bins) {
        for (const ScoredChannel& channel : scores.channels) {
          const std::string stem = column_name(measures_[request], bin, channel);
          std::string name = stem;
          for (int copy = 2; !used.insert(folded(name)).second; ++copy)
            name = fmt::format("{}_{}", stem, copy);
          names_.push_back(name);
          descriptions_.push_back(fmt::format(
              "{} ({}), {} at {}, in {}", measures_[request],
              scores.windows.empty()
                  ? replaced(engine::to_text(scores.window), ":", " to ") + " " + scores.time_unit
                  : "own windows",
              engine::name_of_bin(bin.label, bin.number), trim(channel.label), channel.unit));
        }
      }
    }
    if (has_group_) names_.emplace_back("group");
  }

  [[nodiscard]] std::vector<std::string_view> names() const {
    return {names_.begin(), names_.end()};
  }
  [[nodiscard]] const std::vector<std::string>& descriptions() const { return descriptions_; }

 private:
  // The bin's number and the channel identify a column, so it is the other parts that get cut.
  [[nodiscard]] std::string column_name(std::string_view measure, const ScoredBin& bin,
                                        const ScoredChannel& channel) const {
    constexpr std::size_t longest_channel = 16;
    std::string site = plain_word(channel.label, longest_channel);
    if (site.empty()) site = fmt::format("ch{}", channel.number);
    const std::string bin_name = fmt::format("bin{}", bin.number);
    std::size_t room = longest_name - site.size() - bin_name.size() - 3;
    std::string prefix = plain_word(measure, room);
    if (prefix.empty() || !is_letter(prefix[0])) prefix = plain_word("m" + prefix, room);
    room -= prefix.size();
    const std::string description = output_.bin_labels ? plain_word(bin.label, room) : "";
    return fmt::format("{}_{}_{}{}{}", prefix, bin_name, description,
                       description.empty() ? "" : "_", site);
  }

  const Output& output_;
  std::vector<std::string> measures_;
  bool has_group_;
  std::vector<std::string> names_{"file", "erpset"};
  std::vector<std::string> descriptions_{"File", "ERPset"};
};

// It keeps a view of `file`.
std::vector<Cell> wide_row(const ScoreRows& given, const std::string& file) {
  std::vector<Cell> cells{file, given.erpset.name};
  for (const RequestScores& scores : given.erpset.requests) {
    for (const double value : scores.values) cells.emplace_back(Measured{value});
  }
  if (given.group != nullptr) cells.emplace_back(*given.group);
  return cells;
}

class WideCsv final : public BlockWriter {
 public:
  WideCsv(OutputSet& files, const Output& output, WideColumns columns)
      : BlockWriter(files, output, 1), precision_(output.precision), columns_(std::move(columns)) {}

  void begin(const ErpsetScores& first) override {
    columns_.lay_out(first);
    set_header(delimited_line(columns_.names(), ','));
  }

  [[nodiscard]] Rendering render(const ScoreRows& given) const override {
    std::string line;
    append_cells(line, wide_row(given, utf8(given.erpset.path)), ',', precision_);
    line.back() = '\n';
    return {line};
  }

 private:
  std::optional<int> precision_;
  WideColumns columns_;
};

class WideRows final : public ScoreWriter {
 public:
  WideRows(std::unique_ptr<RowWriter> rows, WideColumns columns)
      : rows_(std::move(rows)), columns_(std::move(columns)) {}

  void begin(const ErpsetScores& first) override {
    columns_.lay_out(first);
    rows_->set_columns(columns_.names());
    rows_->describe_columns(columns_.descriptions());
  }

  [[nodiscard]] Rendering render(const ScoreRows& /*rows*/) const override { return {}; }

  void write(const ScoreRows& given, const Rendering& /*rendering*/) override {
    rows_->add_row(wide_row(given, utf8(given.erpset.path)));
  }

  void finish() override { rows_->finish(); }

 private:
  std::unique_ptr<RowWriter> rows_;
  WideColumns columns_;
};

}  // namespace

std::unique_ptr<ScoreWriter> open_wide_table(OutputSet& files, const Output& output, Format format,
                                             const Plan& plan, bool has_group) {
  const WideColumns columns(output, plan, has_group);
  if (format == Format::wide_csv) return std::make_unique<WideCsv>(files, output, columns);
  return std::make_unique<WideRows>(
      format == Format::sav ? open_spss_file(files, output) : open_workbook(files, output),
      columns);
}

}  // namespace erpmeter::io
