#include <algorithm>

#include "base/errors.hpp"
#include "engine/data/quality.hpp"
#include "engine/data/selected.hpp"
#include "engine/equations/evaluate.hpp"
#include "engine/equations/mentions.hpp"
#include "engine/transform/operations.hpp"

namespace erpmeter::engine {
namespace {

struct WorkingChannel {
  Channel channel;
  Slice samples;  // [bin][sample], of the bins that are not empty
  Slice errors;   // empty for zeros
  std::optional<std::size_t> former_place{};
};

class ChannelOperator {
 public:
  ChannelOperator(const StatementList& list, Transformed& work, std::vector<std::string>& warnings)
      : list_(list),
        work_(work),
        erpset_(work.erpset),
        warnings_(warnings),
        length_(erpset_.axis.times_ms.size()) {
    // A constant added to an empty bin would make it pass for data.
    for (std::size_t bin = 0; bin < erpset_.bins.size(); ++bin) {
      if (!is_empty_bin(erpset_, bin)) bins_.push_back(bin);
    }
    for (std::size_t i = 0; i < erpset_.channels.size(); ++i)
      old_.push_back(
          {erpset_.channels[i], slice(erpset_.samples, i), slice(erpset_.standard_errors, i), i});
  }

  void run() {
    for (const Statement& typed : list_.statements) {
      const Statement statement = has_labels(typed) ? numbered(typed, {}, current_labels()) : typed;
      if (statement.kind == Statement::Kind::assignment) assign(statement);
      if (statement.kind == Statement::Kind::delete_channels) remove(statement);
      if (statement.kind == Statement::Kind::rereference) rereference(statement);
    }
    const std::vector<WorkingChannel>& result = list_.builds_new ? new_ : old_;
    work_.keeps_locations = work_.keeps_locations && !list_.builds_new;
    erpset_.channels.clear();
    FormerPlaces places;
    for (const WorkingChannel& channel : result) {
      erpset_.channels.push_back(channel.channel);
      places.push_back(channel.former_place);
    }
    move_quality(erpset_, {}, places);
    store(result, &WorkingChannel::samples, erpset_.samples);
    if (!erpset_.standard_errors.empty())
      store(result, &WorkingChannel::errors, erpset_.standard_errors);
  }

 private:
  [[nodiscard]] std::vector<std::string> current_labels() const {
    std::vector<std::string> labels;
    labels.reserve(old_.size());
    for (const WorkingChannel& channel : old_) labels.push_back(channel.channel.label);
    return labels;
  }

  [[nodiscard]] std::size_t offset(std::size_t bin, std::size_t channel) const {
    return (bin * erpset_.channels.size() + channel) * length_;
  }

  [[nodiscard]] Slice slice(const Buffer<double>& all, std::size_t channel) const {
    Slice samples(all.empty() ? 0 : bins_.size() * length_);
    for (std::size_t i = 0; i < samples.size() / length_; ++i)
      std::copy_n(all.data() + offset(bins_[i], channel), length_, samples.data() + i * length_);
    return samples;
  }

  void store(const std::vector<WorkingChannel>& channels, Slice WorkingChannel::*part,
             Buffer<double>& all) const {
    all.assign(offset(erpset_.bins.size(), 0), 0);
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
      const Slice& samples = channels[channel].*part;
      for (std::size_t i = 0; i < samples.size() / length_; ++i)
        std::copy_n(samples.data() + i * length_, length_, all.data() + offset(bins_[i], channel));
    }
  }

  Slice value_of(const Statement& statement) {
    const auto fetch = [&](const Mention& mention) {
      return Operand{old_[index_of(statement, mention, old_.size())].samples};
    };
    return evaluate(statement, bins_.size() * length_, fetch, warnings_);
  }

  // One of the channels that the right side mentions, which must all have one unit; or null.
  [[nodiscard]] const Channel* source_of(const Statement& statement) const {
    const Channel* first = nullptr;
    for (const Term& term : statement.expression.terms) {
      for (const Mention& mention : term.mentions) {
        const Channel& channel = old_[mention.number - 1].channel;
        if (first == nullptr) first = &channel;
        if (channel.unit == first->unit) continue;
        refuse_data(
            "{}, column {}: this channel's unit is {}, but {} was expected; convert the file to "
            ".erp first",
            statement.place, mention.column, channel.unit, first->unit);
      }
    }
    return first;
  }

  [[nodiscard]] std::set<std::size_t> arguments_of(const Statement& statement) const {
    std::set<std::size_t> indices;
    for (const Mention& mention : statement.targets)
      indices.insert(index_of(statement, mention, old_.size()));
    return indices;
  }

  void assign(const Statement& statement) {
    std::vector<WorkingChannel>& channels = list_.builds_new ? new_ : old_;
    const std::size_t target =
        index_of(statement, statement.targets.front(), channels.size(), true);
    WorkingChannel made{{target < channels.size() ? channels[target].channel.label : "no_label"},
                        value_of(statement),
                        {}};
    std::set<int> named;
    for (const Term& term : statement.expression.terms) {
      if (term.kind == Term::Kind::operand) named.insert(term.mentions.front().number);
    }
    if (const Channel* source = source_of(statement))
      made.channel = {made.channel.label, source->unit, source->kind};
    if (named.size() == 1) made.channel.label = old_[*named.begin() - 1].channel.label;
    if (!statement.label.empty()) made.channel.label = statement.label;
    if (target < channels.size()) empty_quality(erpset_);
    channels.resize(std::max(channels.size(), target + 1));
    channels[target] = std::move(made);
  }

  void remove(const Statement& statement) {
    const std::set<std::size_t> doomed = arguments_of(statement);
    if (doomed.size() == old_.size())
      refuse_data("{}: this deletes every channel; keep at least one", statement.place);
    std::vector<WorkingChannel> kept;
    for (std::size_t i = 0; i < old_.size(); ++i) {
      if (!doomed.contains(i)) kept.push_back(std::move(old_[i]));
    }
    old_ = std::move(kept);
    work_.keeps_locations = false;
  }

  void rereference(const Statement& statement) {
    const Slice reference = value_of(statement);
    empty_quality(erpset_);
    const std::set<std::size_t> skipped = arguments_of(statement);
    const Channel* source = source_of(statement);
    for (std::size_t i = 0; i < old_.size(); ++i) {
      if (skipped.contains(i) || (source != nullptr && old_[i].channel.unit != source->unit))
        continue;
      std::ranges::transform(old_[i].samples, reference, old_[i].samples.begin(), std::minus());
      old_[i].errors.clear();
    }
  }

  const StatementList& list_;
  Transformed& work_;
  Erpset& erpset_;
  std::vector<std::string>& warnings_;
  std::size_t length_;
  std::vector<std::size_t> bins_;
  std::vector<WorkingChannel> old_;
  std::vector<WorkingChannel> new_;
};

}  // namespace

void operate_on_channels(const StatementList& list, Transformed& work,
                         std::vector<std::string>& warnings) {
  ChannelOperator(list, work, warnings).run();
}

}  // namespace erpmeter::engine
