// A row for each score, for R, pandas and Excel.
#include <array>
#include <bit>
#include <cstdint>

#include "base/os/path.hpp"
#include "base/text.hpp"
#include "engine/request/request_groups.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/row_writer.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {
namespace {

std::vector<std::string_view> tidy_columns(const ExtraColumns& extras) {
  std::vector<std::string_view> names{
      "file",  "erpset", "bin",    "bin_label", "channel",         "channel_label", "measure",
      "value", "unit",   "status", "label",     "window_start_ms", "window_end_ms", "trials"};
  names.insert(names.end(), extras.begin(), extras.end());
  return names;
}

// What is the same in all of a request's rows for one ERPset.
struct TidyContext {
  std::size_t request;
  std::string_view file;
  std::string_view erpset;
  std::string_view measure;
  std::string_view label;
};

std::vector<Cell> tidy_row(const TidyContext& context, const RequestScores& scores,
                           std::size_t index) {
  const ScoredBin& bin = scores.bins[index / scores.channels.size()];
  const ScoredChannel& channel = scores.channels[index % scores.channels.size()];
  const Window& window = scores.window_of(index);
  return {context.file,
          context.erpset,
          1.0 * bin.number,
          trim(bin.label),
          1.0 * channel.number,
          trim(channel.label),
          context.measure,
          Measured{scores.values[index]},
          channel.unit,
          name_of(scores.statuses[index]),
          context.label,
          window.start_ms,
          window.end_ms.value_or(window.start_ms),
          bin.trials};
}

// Calls work(context, scores) for each request.
class TidyRequests {
 public:
  explicit TidyRequests(const Plan& plan) : plan_(plan), labels_(engine::tidy_labels(plan)) {}

  template <class Work>
  void for_each(const ErpsetScores& erpset, Work work) const {
    const std::string file = utf8(erpset.path);
    for (std::size_t i = 0; i < labels_.size(); ++i) {
      work(TidyContext{i, file, erpset.name, name_of(plan_.requests[i].measure.kind), labels_[i]},
           erpset.requests[i]);
    }
  }

 private:
  const Plan& plan_;
  std::vector<std::string> labels_;
};

// Latencies lie on a grid and repeat, and finding a double's shortest digits is the costliest part
// of a row.
class RecentNumbers {
 public:
  explicit RecentNumbers(std::optional<int> precision) : precision_(precision) {}

  const std::string& text_of(double value) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;  // spreads the bits over the slots
    Entry& entry = entries_[std::bit_cast<std::uint64_t>(value) * golden_ratio >> (64 - slot_bits)];
    if (entry.text.empty() || entry.value != value) {
      entry.value = value;
      entry.text.clear();
      append_number(entry.text, value, precision_);
    }
    return entry.text;
  }

 private:
  static constexpr int slot_bits = 8;
  struct Entry {
    double value = 0;
    std::string text;
  };

  std::optional<int> precision_;
  std::array<Entry, 1 << slot_bits> entries_;
};

// The rows of tidy_row(), but joined from pieces that are each formatted once: text tables run to
// millions of rows, and would otherwise take longer to write than to measure.
class TidyText final : public BlockWriter {
 public:
  TidyText(OutputSet& files, const Output& output, const Plan& plan, const ExtraColumns& extras,
           char separator)
      : BlockWriter(files, output, 1),
        requests_(plan),
        columns_(tidy_columns(extras)),
        precision_(output.precision),
        separator_(separator) {}

  void begin(const ErpsetScores& /*first*/) override {
    set_header(delimited_line(columns_, separator_));
  }

  [[nodiscard]] Rendering render(const ScoreRows& given) const override {
    const ErpsetScores& erpset = given.erpset;
    constexpr std::size_t usual_row_bytes = 128;
    std::size_t rows = 0;
    for (const RequestScores& scores : erpset.requests) rows += scores.values.size();
    Rendering blocks(1);
    RecentNumbers numbers(precision_);
    blocks[0].reserve(rows * (usual_row_bytes + utf8(erpset.path).size()));
    requests_.for_each(erpset, [&](const TidyContext& context, const RequestScores& scores) {
      add_rows(context, scores, given, numbers, blocks[0]);
    });
    return blocks;
  }

 private:
  // Each cell is followed by the separator.
  [[nodiscard]] std::string piece(std::initializer_list<Cell> cells) const {
    std::string text;
    append_cells(text, cells, separator_, std::nullopt);
    return text;
  }

  void add_rows(const TidyContext& context, const RequestScores& scores, const ScoreRows& given,
                RecentNumbers& numbers, std::string& text) const {
    const std::string measure = piece({context.measure});
    std::vector<std::string> channels;
    channels.reserve(scores.channels.size());
    for (const ScoredChannel& channel : scores.channels)
      channels.push_back(piece({1.0 * channel.number, trim(channel.label)}).append(measure));
    std::vector<Cell> extras;
    std::size_t index = 0;
    for (const ScoredBin& bin : scores.bins) {
      const std::string start =
          piece({context.file, context.erpset, 1.0 * bin.number, trim(bin.label)});
      std::string end;
      for (std::size_t channel = 0; channel < scores.channels.size(); ++channel, ++index) {
        const std::string& unit = scores.channels[channel].unit;
        const Status status = scores.statuses[index];
        if (channel == 0 || status != scores.statuses[index - 1] ||
            unit != scores.channels[channel - 1].unit || !scores.windows.empty()) {
          const Window& window = scores.window_of(index);
          end = separator_ + piece({unit, name_of(status), context.label, window.start_ms,
                                    window.end_ms.value_or(window.start_ms), bin.trials});
        }
        text.append(start)
            .append(channels[channel])
            .append(numbers.text_of(scores.values[index]))
            .append(end);
        if (given.add_extras) {
          extras.clear();
          given.add_extras(context.request, index, extras);
          append_cells(text, extras, separator_, precision_);
        }
        text.back() = '\n';
      }
    }
  }

  TidyRequests requests_;
  std::vector<std::string_view> columns_;
  std::optional<int> precision_;
  char separator_;
};

class TidyRows final : public ScoreWriter {
 public:
  TidyRows(std::unique_ptr<RowWriter> rows, const Plan& plan, const ExtraColumns& extras)
      : rows_(std::move(rows)), requests_(plan), columns_(tidy_columns(extras)) {}

  void begin(const ErpsetScores& /*first*/) override { rows_->set_columns(columns_); }
  [[nodiscard]] Rendering render(const ScoreRows& /*rows*/) const override { return {}; }

  void write(const ScoreRows& given, const Rendering& /*rendering*/) override {
    requests_.for_each(given.erpset, [&](const TidyContext& context, const RequestScores& scores) {
      for (std::size_t i = 0; i < scores.values.size(); ++i) {
        std::vector<Cell> row = tidy_row(context, scores, i);
        if (given.add_extras) given.add_extras(context.request, i, row);
        rows_->add_row(row);
      }
    });
  }

  void finish() override { rows_->finish(); }

 private:
  std::unique_ptr<RowWriter> rows_;
  TidyRequests requests_;
  std::vector<std::string_view> columns_;
};

}  // namespace

std::unique_ptr<ScoreWriter> open_tidy_rows(std::unique_ptr<RowWriter> rows, const Plan& plan,
                                            const ExtraColumns& extras) {
  return std::make_unique<TidyRows>(std::move(rows), plan, extras);
}

std::unique_ptr<ScoreWriter> open_tidy_table(OutputSet& files, const Output& output, Format format,
                                             const Plan& plan, const ExtraColumns& extras) {
  if (format != Format::csv && format != Format::tsv)
    return open_tidy_rows(open_rows(files, output, format), plan, extras);
  return std::make_unique<TidyText>(files, output, plan, extras,
                                    format == Format::csv ? ',' : '\t');
}

}  // namespace erpmeter::io
