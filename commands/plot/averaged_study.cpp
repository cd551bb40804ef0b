#include "commands/plot/averaged_study.hpp"

#include "base/first_few.hpp"
#include "base/folded.hpp"
#include "engine/request/options.hpp"
#include "engine/scalp/surface.hpp"
#include "io/text/participant_table.hpp"
#include "report/text/methods.hpp"

namespace erpmeter::command {
namespace {

// EEGLAB's "common" says only that it is not the average.
std::string reference_in_words(std::string_view stored) {
  const std::string word = keyword(stored);
  if (word == "averef" || word == "average") return "average";
  const bool is_unknown = word == "common" || word == "n/a" || word == "unknown";
  return is_unknown ? "" : std::string(trim(stored));
}

class StudyAverager {
 public:
  StudyAverager(Job& job, const AverageChoices& choices, engine::Band band)
      : job_(job), choices_(choices), band_(band) {
    const std::string& groups = choices.comparison.groups;
    if (groups.empty()) return;
    table_.emplace(groups, io::ParticipantTable::Use::groups_to_test, job.caller());
    job.outputs().protect(table_->path());
  }

  report::Averages average(const Request& request, Use use) {
    // One file may have brought the standard errors of its own average.
    const Inputs& inputs = job_.inputs();
    const bool may_be_one_file = inputs.paths.size() == 1 && inputs.paths[0].has_extension();
    const bool wants_errors = band_ == engine::Band::sem && may_be_one_file;
    const Comparison& comparison = choices_.comparison;
    FileStream& stream =
        job_.find_inputs({.detail = wants_errors ? io::Detail::everything : io::Detail::montage,
                          .is_group = true,
                          .match = Match::bins_and_channels,
                          .ignore_labels = comparison.ignore_labels,
                          .compared = {comparison.contrast}});
    const auto prepare = [&](engine::StoredErpset stored, Warnings& warnings) {
      const engine::Member member{stored.erpset.path, stored.erpset.name};
      if (stream.is_at_first()) {
        waves_.emplace(job_.executor(), stored, request, comparison.contrast, use, warnings);
        if (table_) table_->find_columns({&member, 1});
      }
      return Person{member, table_ ? folded(table_->group_of(member)) : "",
                    reference_in_words(stored.erpset.reference), waves_->of(stored, warnings)};
    };
    stream.for_each<engine::StoredErpset>(prepare, [&](const Person& person) { add(person); });

    report::Averages averages{waves_->description(), waves_->selected()};
    averages.people = members_.size();
    averages.band = band_;
    if (!waves_->changes_channels()) averages.reference = reference_;
    add_conditions(averages);
    leave_out_empty(averages.conditions);
    if (averages.people == 1 && band_ != engine::Band::none) take_stored_errors(averages);
    warn_of_missing_bands(averages.conditions);
    averages.methods = methods(averages, request, stream);
    return averages;
  }

 private:
  struct Person {
    engine::Member member;
    std::string group;  // folded
    std::string reference;
    engine::PersonWaves waves;
  };

  void add(const Person& person) {
    const std::size_t bins = waves_->drawn_bins();
    if (band_ == engine::Band::within && bins == 1)
      refuse_usage(
          "a within-person band compares two bins or more; choose them with --bins, or give "
          "--band ci");
    if (members_.empty()) reference_ = person.reference;
    if (reference_ != person.reference) reference_.clear();
    members_.push_back(person.member);
    if (!std::ranges::all_of(person.waves, &std::vector<double>::empty)) ++contributors_;
    moments_.try_emplace(person.group, band_, bins).first->second.add(person.waves);
  }

  void add_conditions(report::Averages& averages) {
    const Texts groups = table_ ? table_->groups_of(members_, true).first : Texts{""};
    averages.groups = groups.size();
    for (const report::Condition& wave : waves_->conditions(legend())) {
      for (std::size_t group = 0; group < groups.size(); ++group) {
        const engine::WaveMoments& moments = moments_.at(folded(groups[group]));
        report::Condition& condition = averages.conditions.emplace_back(wave);
        if (table_) condition.name = groups[group] + ": " + wave.name;
        condition.group = group;
        condition.people = moments.people(wave.wave);
        condition.means = moments.means(wave.wave);
        condition.half_widths = moments.half_widths(wave.wave);
      }
    }
  }

  // One text with commas is a list, unless there is only one wave.
  [[nodiscard]] Texts legend() const {
    Texts names = choices_.names;
    if (names.size() == 1 && waves_->waves() > 1) {
      const std::vector<Text> listed = split(choices_.names[0], ',');
      names.assign(listed.begin(), listed.end());
    }
    if (!names.empty() && names.size() != waves_->drawn_bins() && names.size() != waves_->waves()) {
      refuse_usage("--legend has {} for {}; give one for each, in that order",
                   counted(names.size(), "name"), first_few(names_of(waves_->conditions({}))));
    }
    return names;
  }

  static Texts names_of(const std::vector<report::Condition>& conditions) {
    Texts names(conditions.size());
    std::ranges::transform(conditions, names.begin(), &report::Condition::name);
    return names;
  }

  void leave_out_empty(std::vector<report::Condition>& conditions) const {
    const auto is_empty = [](const report::Condition& condition) { return condition.people == 0; };
    if (std::ranges::all_of(conditions, is_empty)) {
      refuse_data("{}: no ERPset has trials for {}, so there is nothing to draw; choose other bins",
                  utf8(members_.front().path), first_few(names_of(conditions)));
    }
    for (const report::Condition& condition : conditions) {
      if (is_empty(condition))
        job_.caller().warn(
            fmt::format("no ERPset has trials for {}, so it is not drawn", condition.name));
    }
    std::erase_if(conditions, is_empty);
  }

  void take_stored_errors(report::Averages& averages) const {
    bool are_stored = false;
    for (report::Condition& condition : averages.conditions) {
      condition.half_widths = waves_->stored_errors(condition);
      are_stored = are_stored || !condition.half_widths.empty();
    }
    if (band_ == engine::Band::sem && are_stored) return;
    refuse_data(
        "{}: a band needs several people, and this is one; give a whole study, or for the SEM of "
        "one person's trials, save them with `erpmeter average --sem` and draw that file's bins "
        "unfiltered",
        utf8(members_.front().path));
  }

  void warn_of_missing_bands(const std::vector<report::Condition>& conditions) const {
    for (const report::Condition& condition : conditions) {
      if (band_ != engine::Band::none && condition.half_widths.empty())
        job_.caller().warn(
            fmt::format("{} has no band, as too few ERPsets go into it", condition.name));
    }
  }

  [[nodiscard]] std::string methods(const report::Averages& averages, const Request& request,
                                    const FileStream& stream) const {
    Texts counts;
    for (const report::Condition& condition : averages.conditions)
      counts.push_back(fmt::format("{}, n = {}", condition.name, condition.people));
    const bool counts_differ = std::ranges::any_of(
        averages.conditions, [&](const auto& one) { return one.people != contributors_; });
    Texts sentences{
        averages.people == 1
            ? fmt::format("The averages of {}.", utf8(members_.front().path.filename()))
            : fmt::format("Grand averages of {} people, who count equally{}.", contributors_,
                          counts_differ ? fmt::format(" ({})", fmt::join(counts, "; ")) : ""),
        request.selection.min_trials > 0
            ? fmt::format("Bins with fewer than {} trials were left out.",
                          request.selection.min_trials)
            : "",
        stream.has_read_epochs() ? report::epoch_methods(job_.inputs().epochs) : "",
        report::equation_methods(request.transform, "We"),
        report::filter_methods(request.transform, averages.first.axis.rate_hz),
        waves_->baseline_in_words()};
    std::erase(sentences, "");
    return fmt::format("{}", fmt::join(sentences, " "));
  }

  Job& job_;
  const AverageChoices& choices_;
  engine::Band band_;
  std::optional<io::ParticipantTable> table_;
  std::optional<DrawnWaves> waves_;
  std::vector<engine::Member> members_;
  std::map<std::string, engine::WaveMoments> moments_;  // of each group
  std::size_t contributors_ = 0;
  std::string reference_;
};

}  // namespace

Groups AverageChoices::options(Inputs& inputs, Options own, Groups more) {
  Group what{"What to draw", Purpose::analysis, std::move(own)};
  Group steps{transform_title, Purpose::analysis, {}};
  for (engine::RequestOption& one : engine::options_of_waveforms(request)) {
    if (one.option.name != "window")
      (one.is_of_transform() ? steps : what).options.push_back(std::move(one.option));
  }
  Groups groups{
      input_group(inputs),
      with(what, {contrast_option("A difference wave, such as 2-1; with --bins, beside those bins",
                                  comparison.contrast),
                  as_typed(OptionKind::people_table, "groups", "FILE[:COLUMN]",
                           "Average each group apart: a table of files and their groups",
                           comparison.groups),
                  ignore_labels_option(comparison.ignore_labels),
                  as_typed(OptionKind::text, "legend", "A,B",
                           "Your names for the bins; repeatable, if one has a comma", names)}),
      {"Where the channels are", Purpose::analysis, NewLocations::options(locations, nose)},
      steps,
      epoch_group(inputs.epochs)};
  groups.insert(groups.begin() + 2, more.begin(), more.end());
  return groups;
}

report::Averages average_study(Job& job, const AverageChoices& choices, const Request& request,
                               engine::Band band, Use use) {
  return StudyAverager(job, choices, band).average(request, use);
}

report::PlacedChannels place_channels(const report::Averages& averages,
                                      const NewLocations& locations, Caller& caller,
                                      std::string_view purpose) {
  std::vector<Channel> all = averages.first.channels;
  report::PlacedChannels placed{.source = locations.locate(all, caller)};
  Texts unplaced;
  for (std::size_t place = 0; place < averages.selected.channels.size(); ++place) {
    const engine::SelectedChannel& selected = averages.selected.channels[place];
    const Channel& channel = all[selected.first_member];
    if (selected.member_labels.empty() && engine::is_scalp_channel(channel) && channel.position) {
      placed.places.push_back(place);
      placed.positions.push_back(*channel.position);
    } else {
      unplaced.push_back(report::name_of_channel(selected));
    }
  }
  if (purpose.empty() || unplaced.empty()) return placed;
  const std::string file = utf8(averages.first.path);
  if (placed.places.empty()) {
    refuse_data(
        "{}: {} needs EEG channels with locations, and by {} there is none for {}; name "
        "your cap's file with --locations",
        file, purpose, placed.source, first_few(unplaced));
  }
  caller.warn(fmt::format("{}: {} leaves out what has no place on the scalp, by {}: {}", file,
                          purpose, placed.source, first_few(unplaced)));
  return placed;
}

}  // namespace erpmeter::command
