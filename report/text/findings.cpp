#include "report/text/findings.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "engine/request/request_groups.hpp"

namespace erpmeter::report {
namespace {

std::vector<std::string> axes_of(Rows rows) {
  if (rows == Rows::by_file) return {"file", "bin", "channel"};
  if (rows == Rows::by_effect) return {"bin", "channel", "effect"};
  if (rows == Rows::by_trials) return {"bin", "channel", "trials"};
  return {"bin", "channel"};
}

}  // namespace

double Findings::number(std::string_view column, std::size_t row) const {
  const Column* found = results.find(column);
  return found == nullptr ? engine::no_number : found->numbers.at(row);
}

std::string Findings::text(std::string_view column, std::size_t row) const {
  const Column* found = results.find(column);
  return found == nullptr ? "" : found->texts[found->codes.at(row)];
}

TopicColumns::TopicColumns(const Plan& plan)
    : plan_(plan), labels_(engine::tidy_labels(plan)), names_(engine::distinct_names(plan)) {}

void TopicColumns::add_subject(const engine::Topic& topic, io::NamedRow& row) const {
  row.add({{"bin", topic.bins},
           {"bin_label", trim(topic.bin_label)},
           {"channel", 1.0 * topic.channel.number},
           {"channel_label", trim(topic.channel.label)},
           {"measure", name_of(plan_.requests[topic.request].measure.kind)}});
}

void TopicColumns::add_details(const engine::Topic& topic, std::string_view status,
                               io::NamedRow& row) const {
  row.add({{"unit", topic.channel.unit},
           {"status", status},
           {"label", label_of(topic)},
           {"window_start_ms", topic.window.start_ms},
           {"window_end_ms", topic.window.end_ms.value_or(topic.window.start_ms)}});
}

std::string TopicColumns::subject_of(const engine::Topic& topic) const {
  const std::string_view label = trim(topic.bin_label);
  return fmt::format("{}{} at {}", names_.size() > 1 ? names_[topic.request] + ", " : "",
                     label.empty() ? "bin " + topic.bins : std::string(label),
                     trim(topic.channel.label));
}

FindingsBuilder::FindingsBuilder(const Plan& plan, Rows rows, std::string value_column)
    : rows_(rows),
      grid_(plan.requests.size(), axes_of(rows)),
      columns_(io::open_memory_table(&findings_.results.columns, true)) {
  findings_.results.value_column = std::move(value_column);
}

void FindingsBuilder::add(Finding finding, const io::NamedRow& row, std::string_view sentence) {
  const engine::Topic& topic = finding.topic;
  const RowGrid::Place bins{topic.bins_place, trim(topic.bin_label)};
  const RowGrid::Place channel{topic.channel_place, trim(topic.channel.label)};
  const RowGrid::Place file{static_cast<std::size_t>(finding.file)};
  if (rows_ == Rows::by_channel) grid_.add(topic.request, {bins, channel});
  if (rows_ == Rows::by_file) grid_.add(topic.request, {file, bins, channel});
  if (rows_ >= Rows::by_effect) grid_.add(topic.request, {bins, channel, {finding.effect}});
  row.write_to(*columns_, findings_.rows.empty());
  findings_.rows.push_back(std::move(finding));
  findings_.results.sentences.push_back(one_line(sentence));
}

Findings FindingsBuilder::finish() {
  columns_->finish();
  grid_.arrange(findings_.results);
  findings_.headlines = findings_.results.sentences;
  return std::move(findings_);
}

}  // namespace erpmeter::report
