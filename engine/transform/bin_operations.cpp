#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/quality.hpp"
#include "engine/data/selected.hpp"
#include "engine/equations/evaluate.hpp"
#include "engine/equations/mentions.hpp"
#include "engine/transform/operations.hpp"

namespace erpmeter::engine {
namespace {

struct WorkingBin {
  Bin bin;
  Slice samples;  // [channel][sample]
  Slice errors;   // empty for zeros
  std::set<std::size_t> origins;
  bool is_empty = false;
  std::optional<std::size_t> former_place;
};

std::vector<Mention> mentions_in(const Statement& statement) {
  std::vector<Mention> mentions;
  for (const Term& term : statement.expression.terms)
    mentions.insert(mentions.end(), term.mentions.begin(), term.mentions.end());
  return mentions;
}

std::string default_label(const Statement& statement) {
  std::string label = statement.right_side;
  if (has_labels(statement)) {
    std::erase(label, '"');
    return label;
  }
  for (char& c : label) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return label;
}

class BinOperator {
 public:
  BinOperator(const StatementList& list, Transformed& work, std::vector<std::string>& warnings)
      : list_(list),
        work_(work),
        erpset_(work.erpset),
        warnings_(warnings),
        length_(erpset_.axis.times_ms.size()),
        width_(erpset_.channels.size()) {
    const auto slice = [&](const Buffer<double>& all, std::size_t bin) {
      const std::size_t size = all.size() / erpset_.bins.size();
      return Slice(all.data() + bin * size, all.data() + (bin + 1) * size);
    };
    for (std::size_t i = 0; i < erpset_.bins.size(); ++i) {
      old_.push_back({erpset_.bins[i], slice(erpset_.samples, i), slice(erpset_.standard_errors, i),
                      work.origins[i], is_empty_bin(erpset_, i), i});
    }
  }

  void run() {
    Statement statement;
    for (const Statement& typed : list_.statements) {
      statement = has_labels(typed) ? numbered(typed, current_labels(), labels_of(erpset_.channels))
                                    : typed;
      statement.kind == Statement::Kind::assignment ? assign(statement) : obey(statement);
    }
    if (list_.restores_montage) {
      restore_montage(statement);
    } else if (width_ != erpset_.channels.size()) {
      join_labels(statement);
    }
    if (list_.builds_new) erpset_.data_quality.clear();
    if (list_.builds_new && !list_.restores_montage) {
      erpset_.subject.clear();
      erpset_.percent_rejected = std::nan("");
    }
    if (erpset_.datatype == "CSD") erpset_.datatype = "ERP";
    store(list_.builds_new ? new_ : old_);
  }

 private:
  [[nodiscard]] std::vector<std::string> current_labels() const {
    std::vector<std::string> labels;
    labels.reserve(old_.size());
    for (const WorkingBin& bin : old_) labels.push_back(bin.bin.label);
    return labels;
  }

  // Counted from 0.
  [[nodiscard]] std::vector<std::size_t> channels_of(const Statement& statement,
                                                     const Mention& mention) const {
    std::vector<std::size_t> channels(mention.group.empty() ? erpset_.channels.size() : 0);
    std::iota(channels.begin(), channels.end(), 0);
    for (const Mention& channel : mention.group) {
      const int number = channel.number;
      if (number > std::ssize(erpset_.channels)) {
        refuse_data("{}, column {}: its group has channel {}; expected numbers from 1 to {}",
                    statement.place, mention.column, number, erpset_.channels.size());
      }
      channels.push_back(number - 1);
    }
    return channels;
  }

  void check_width(const Statement& statement, const std::vector<Mention>& mentions) {
    if (list_.builds_new && new_.empty()) width_ = channels_of(statement, mentions.front()).size();
    for (const Mention& mention : mentions) {
      const std::size_t width = channels_of(statement, mention).size();
      if (width == width_) continue;
      refuse_data("{}, column {}: this has {}, but {} were expected; {}", statement.place,
                  mention.column, counted(width, "channel"), width_,
                  list_.builds_new ? "use groups of one size throughout"
                                   : "to change the channels, build new bins with nb1 = ...");
    }
  }

  [[nodiscard]] Operand fetch(const Statement& statement, const Mention& mention) const {
    const WorkingBin& source = old_[mention.number - 1];
    Operand operand{{}, source.bin.accepted_trials};
    operand.samples.reserve(width_ * length_);
    for (const std::size_t channel : channels_of(statement, mention)) {
      const double* waveform = source.samples.data() + channel * length_;
      operand.samples.insert(operand.samples.end(), waveform, waveform + length_);
    }
    return operand;
  }

  void assign(const Statement& statement) {
    std::vector<WorkingBin>& bins = list_.builds_new ? new_ : old_;
    const std::size_t target = index_of(statement, statement.targets.front(), bins.size(), true);
    const std::vector<Mention> mentions = mentions_in(statement);
    check_width(statement, mentions);
    const Term& last = statement.expression.terms.back();
    const bool is_weighted = last.reduction == Reduction::weighted_mean;

    WorkingBin made;
    int empty_source = 0;
    for (const Mention& mention : mentions) {
      const WorkingBin& source = old_[index_of(statement, mention, old_.size())];
      add_trials(made.bin, source.bin);
      made.origins.insert(source.origins.begin(), source.origins.end());
      if (source.is_empty) empty_source = mention.number;
    }
    if (is_weighted && std::isnan(made.bin.accepted_trials))
      refuse_data("{}: wavgbin needs trial counts, which are missing; use avgbin", statement.place);
    made.is_empty = is_weighted ? made.bin.accepted_trials == 0 : empty_source > 0;
    made.bin.label = statement.label.empty() ? default_label(statement) : statement.label;
    if (made.is_empty) {
      warnings_.push_back(
          fmt::format("bin {} is empty, as it is computed from an empty one", target + 1));
      made.bin.accepted_trials = 0;
      made.samples.resize(width_ * length_);
    } else {
      made.samples = evaluate(
          statement, width_ * length_,
          [&](const Mention& mention) { return fetch(statement, mention); }, warnings_);
    }
    if (target < bins.size()) empty_quality(erpset_);
    bins.resize(std::max(bins.size(), target + 1));
    bins[target] = std::move(made);
  }

  void obey(const Statement& statement) {
    WorkingBin& first = old_[index_of(statement, statement.targets.front(), old_.size())];
    WorkingBin& second = old_[index_of(statement, statement.targets.back(), old_.size())];
    if (statement.kind == Statement::Kind::change_label) first.bin.label = statement.label;
    // Trial counts go with the data, and the labels are then swapped back. For a command with one
    // target, the two bins are the same.
    if (statement.kind == Statement::Kind::swap_data) std::swap(first, second);
    std::swap(first.bin.label, second.bin.label);
  }

  void join_labels(const Statement& last) {
    std::vector<Channel> joined(width_);
    for (const Mention& mention : mentions_in(last)) {
      const std::vector<std::size_t> channels = channels_of(last, mention);
      for (std::size_t i = 0; i < width_; ++i) {
        const Channel& channel = erpset_.channels[channels[i]];
        joined[i] = {fmt::format("{}{}{}", joined[i].label, joined[i].label.empty() ? "" : "/",
                                 trim(channel.label)),
                     channel.unit, channel.kind};
      }
    }
    erpset_.channels = std::move(joined);
    work_.keeps_locations = false;
  }

  // Gives each pair's waveform to both of its channels.
  void restore_montage(const Statement& last) {
    std::set<std::vector<std::size_t>> sides;
    for (const Mention& mention : mentions_in(last)) sides.insert(channels_of(last, mention));
    if (sides.size() != 2) {
      refuse_usage(
          "{}, column 1: after prepareContraIpsi, expected two channel groups, as in b1@RH + b2@LH",
          last.place);
    }
    const std::vector<Channel> before = erpset_.channels;
    std::vector<std::optional<std::size_t>> pair_of(before.size());
    for (std::size_t pair = 0; pair < width_; ++pair) {
      const std::size_t a = (*sides.begin())[pair];
      const std::size_t b = (*sides.rbegin())[pair];
      pair_of[a] = pair_of[b] = pair;
      erpset_.channels[a].label =
          fmt::format("{}/{}", trim(before[a].label), trim(before[b].label));
      erpset_.channels[b].label =
          fmt::format("{}/{}", trim(before[b].label), trim(before[a].label));
    }
    for (WorkingBin& bin : new_) {
      Slice samples(before.size() * length_);
      for (std::size_t i = 0; i < before.size(); ++i) {
        if (pair_of[i])
          std::copy_n(bin.samples.data() + *pair_of[i] * length_, length_,
                      samples.data() + i * length_);
      }
      bin.samples = std::move(samples);
    }
    if (const auto unpaired = std::ranges::count(pair_of, std::optional<std::size_t>());
        unpaired > 0) {
      warnings_.push_back(fmt::format("prepareContraIpsi sets the {} in neither group to zero",
                                      counted(unpaired, "channel")));
    }
  }

  void store(std::vector<WorkingBin>& bins) {
    const bool has_errors = !erpset_.standard_errors.empty();
    erpset_.bins.clear();
    erpset_.samples.clear();
    erpset_.standard_errors.clear();
    work_.origins.clear();
    FormerPlaces places;
    for (WorkingBin& bin : bins) {
      places.push_back(bin.former_place);
      erpset_.bins.push_back(bin.bin);
      work_.origins.push_back(bin.origins);
      erpset_.samples.insert(erpset_.samples.end(), bin.samples.begin(), bin.samples.end());
      bin.errors.resize(has_errors ? bin.samples.size() : 0);
      erpset_.standard_errors.insert(erpset_.standard_errors.end(), bin.errors.begin(),
                                     bin.errors.end());
    }
    move_quality(erpset_, places, {});
  }

  const StatementList& list_;
  Transformed& work_;
  Erpset& erpset_;
  std::vector<std::string>& warnings_;
  std::size_t length_;
  std::size_t width_;  // channels in each result
  std::vector<WorkingBin> old_;
  std::vector<WorkingBin> new_;
};

}  // namespace

void operate_on_bins(const StatementList& list, Transformed& work,
                     std::vector<std::string>& warnings) {
  BinOperator(list, work, warnings).run();
}

}  // namespace erpmeter::engine
