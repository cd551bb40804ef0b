// The long and wide tables of ERPLAB's Measurement Tool, byte for byte.
#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "engine/request/adaptive.hpp"
#include "engine/request/request_groups.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/score_writer.hpp"

namespace erpmeter::io {
namespace {

constexpr int default_precision = 3;
constexpr std::size_t latency_width = 16;
constexpr std::size_t long_width = 12;
constexpr std::size_t wide_width = 10;

// Fields are padded on the left and never cut.
class Lines {
 public:
  void add(std::string_view field, std::size_t width = 0) {
    text_.append(width - std::min(width, character_count(field)), ' ');
    // Nothing is quoted here, so a tab or line end in a label would shift the columns.
    text_.append(one_line(field)).append(1, '\t');
  }
  void end_line(const std::string* group) {
    if (group != nullptr) add(*group);
    text_.back() = '\n';
  }
  std::string take() { return std::move(text_); }

 private:
  std::string text_;
};

std::string fixed(double value, int decimals) {
  std::string text;
  append_number(text, value, decimals);
  return text;
}

std::string one_latency(double time_ms) {
  std::string text = fixed(time_ms, 4);
  if (std::isfinite(time_ms)) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return "[" + text + "]";
}

std::string two_latencies(double start_ms, double end_ms) {
  return fmt::format("[{}  {}]", fixed(start_ms, 1), fixed(end_ms, 1));
}

std::string working_latency(const Measure& measure, const RequestScores& scores,
                            std::size_t index) {
  if (measure.kind == MeasureKind::peak_amplitude ||
      measure.kind == MeasureKind::fractional_peak_latency) {
    return one_latency(scores.first_times_ms[index]);
  }
  if (measure.kind == MeasureKind::lobe_area) {
    return two_latencies(scores.first_times_ms[index], scores.second_times_ms[index]);
  }
  const Window& asked = engine::is_adaptive(measure) ? scores.window_of(index) : measure.window;
  return asked.end_ms ? two_latencies(asked.start_ms, *asked.end_ms) : one_latency(asked.start_ms);
}

class ErplabTable : public BlockWriter {
 public:
  ErplabTable(OutputSet& files, const Output& output, const Plan& plan, bool has_group)
      : BlockWriter(files, output, plan.requests.size()),
        output_(output),
        plan_(plan),
        labels_(engine::distinct_names(plan)),
        has_group_(has_group) {
    if (labels_.size() == 1 && trim(plan.requests[0].measure.label).empty()) labels_[0].clear();
  }

  [[nodiscard]] Rendering render(const ScoreRows& given) const final {
    Rendering blocks;
    for (std::size_t request = 0; request < given.erpset.requests.size(); ++request) {
      Lines lines;
      add_lines(given, request, lines);
      blocks.push_back(lines.take());
    }
    return blocks;
  }

 protected:
  virtual void add_lines(const ScoreRows& given, std::size_t request, Lines& lines) const = 0;

  [[nodiscard]] const Output& output() const { return output_; }
  [[nodiscard]] const Measure& measure(std::size_t request) const {
    return plan_.requests[request].measure;
  }
  [[nodiscard]] const std::string& label(std::size_t request) const { return labels_[request]; }
  // ERPLAB's tables hold µV, and volts would all be 0.000.
  [[nodiscard]] std::string value(double score, const ScoredChannel& channel) const {
    return fixed(channel.unit.starts_with('V') ? score * 1e6 : score,
                 output_.precision.value_or(default_precision));
  }

  void finish_header(Lines& header) {
    const std::string title = "group";
    header.end_line(has_group_ ? &title : nullptr);
    set_header(header.take());
  }

 private:
  const Output& output_;
  const Plan& plan_;
  std::vector<std::string> labels_;
  bool has_group_;
};

class LongTable final : public ErplabTable {
 public:
  using ErplabTable::ErplabTable;

  void begin(const ErpsetScores& first) override {
    Lines header;
    if (output().include_latency) header.add("worklat", latency_width);
    if (!label(0).empty()) header.add("mlabel", character_count(label(0)));
    for (const char* name : {"value", "chindex", "chlabel", "bini"}) header.add(name, long_width);
    if (output().bin_labels) header.add("binlabel", bin_label_width(first.requests[0]));
    header.add("ERPset", character_count(first.name));
    finish_header(header);
  }

 private:
  static std::size_t bin_label_width(const RequestScores& scores) {
    std::size_t width = 0;
    for (const ScoredBin& bin : scores.bins)
      width = std::max(width, character_count(trim(bin.label)));
    return width;
  }

  void add_lines(const ScoreRows& given, std::size_t request, Lines& lines) const override {
    const ErpsetScores& erpset = given.erpset;
    const RequestScores& scores = erpset.requests[request];
    const std::size_t bin_width = bin_label_width(scores);
    std::size_t index = 0;
    for (const ScoredBin& bin : scores.bins) {
      for (const ScoredChannel& channel : scores.channels) {
        if (output().include_latency)
          lines.add(working_latency(measure(request), scores, index), latency_width);
        if (!label(request).empty()) lines.add(label(request));
        lines.add(value(scores.values[index++], channel), long_width);
        lines.add(std::to_string(channel.number), long_width);
        lines.add(channel.label, long_width);
        lines.add(std::to_string(bin.number), long_width);
        if (output().bin_labels) lines.add(replaced(trim(bin.label), ' ', '_'), bin_width);
        lines.add(erpset.name);
        lines.end_line(given.group);
      }
    }
  }
};

class WideTable final : public ErplabTable {
 public:
  using ErplabTable::ErplabTable;

  void begin(const ErpsetScores& first) override {
    require_one_selection(first, Format::wide_table);
    const RequestScores& scores = first.requests[0];
    const auto digits = [](std::size_t number) { return std::to_string(number).size(); };
    const auto half = [](std::string_view text) { return (character_count(text) + 1) / 2; };
    Lines header;
    std::size_t position = 0;
    for (const ScoredBin& bin : scores.bins) {
      // The zeros follow the bin's position, not its number. Users' scripts rely on these names.
      const std::string zeros(digits(scores.bins.size()) - digits(++position), '0');
      const std::string description =
          output().bin_labels ? replaced(bin.label, ' ', '_') + "_" : "";
      for (const ScoredChannel& channel : scores.channels) {
        header.add(fmt::format("bin{}{}_{}{}", zeros, bin.number, description, channel.label));
      }
    }
    if (!label(0).empty()) header.add("mlabel", half(label(0)));
    header.add("ERPset", half(first.name));
    finish_header(header);
  }

 private:
  void add_lines(const ScoreRows& given, std::size_t request, Lines& lines) const override {
    const ErpsetScores& erpset = given.erpset;
    const RequestScores& scores = erpset.requests[request];
    for (std::size_t index = 0; index < scores.values.size(); ++index) {
      const ScoredBin& bin = scores.bins[index / scores.channels.size()];
      lines.add(value(scores.values[index], scores.channels[index % scores.channels.size()]),
                output().bin_labels ? character_count(bin.label) + 2 : wide_width);
    }
    if (!label(request).empty()) lines.add(label(request));
    lines.add(erpset.name);
    lines.end_line(given.group);
  }
};

}  // namespace

std::unique_ptr<ScoreWriter> open_erplab_table(OutputSet& files, const Output& output,
                                               Format format, const Plan& plan, bool has_group) {
  if (format == Format::long_table)
    return std::make_unique<LongTable>(files, output, plan, has_group);
  return std::make_unique<WideTable>(files, output, plan, has_group);
}

}  // namespace erpmeter::io
