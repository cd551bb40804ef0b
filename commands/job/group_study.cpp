#include "commands/job/group_study.hpp"

#include "engine/request/adaptive.hpp"
#include "engine/resampling/trials.hpp"
#include "io/text/participant_table.hpp"

namespace erpmeter::command {

FileStream& find_group(Job& job, const Comparison& comparison, engine::Compared cells,
                       io::Detail detail) {
  for (const Request& request : job.plan().requests) {
    if (engine::has_own_windows(request.measure))
      refuse_usage(
          "{} gives each person a window, but here one must serve the whole group; give "
          "--localizer study or a plain window, or score each person with `erpmeter measure`",
          engine::has_localizer(request.measure) ? "--localizer person" : "--windows");
  }
  cells.contrast = comparison.contrast;
  return job.find_inputs({.detail = detail,
                          .is_group = true,
                          .match = Match::bins_and_channels,
                          .ignore_labels = comparison.ignore_labels,
                          .compared = std::move(cells)});
}

LoadedStudy load_study(Job& job, FileStream& stream, const Plan& plan, const Loading& loading) {
  const Comparison& comparison = loading.comparison;
  const std::string& covariate = loading.covariate;
  const Spread spread = loading.spread;
  std::optional<io::ParticipantTable> table;
  using Use = io::ParticipantTable::Use;
  if (!comparison.groups.empty())
    table.emplace(comparison.groups, Use::groups_to_test, job.caller());
  if (!covariate.empty()) table.emplace(covariate, Use::covariate, job.caller());
  if (table) job.outputs().protect(table->path());

  std::optional<engine::GroupTensors> study;
  const auto prepare = [&](engine::StoredErpset erpset, Warnings& warnings) {
    if (stream.is_at_first()) {
      if (loading.examine_first) loading.examine_first(erpset.erpset);
      study.emplace(job.executor(), erpset, plan, engine::Contrast{comparison.contrast},
                    stream.roster().size(), warnings);
      if (loading.examine_parts) loading.examine_parts(*study);
    }
    return study->contribution_of(erpset, warnings);
  };
  const auto add = [&](const engine::GroupTensors::Contribution& contribution) {
    if (spread != Spread::ranks || !engine::is_helper()) study->add(contribution);
  };
  // Taking a waveform from a pack costs less than receiving it.
  if (spread == Spread::ranks && !stream.roster().is_all_packed()) {
    stream.for_each<engine::StoredErpset, Spread::ranks>(prepare, add);
  } else {
    if (spread == Spread::ranks) engine::dismiss_helpers();
    stream.for_each<engine::StoredErpset>(prepare, add);
  }
  stream.require_several();

  engine::StudyDesign design{.is_contrast = !comparison.contrast.empty(),
                             .group_of_file = std::vector(stream.used(), 0)};
  if (table) table->find_columns(study->members());
  if (!covariate.empty()) {
    design.covariate_name = table->column_name();
    design.covariate = table->numbers_of(study->members());
  } else if (table) {
    std::tie(design.group_names, design.group_of_file) =
        table->groups_of(study->members(), loading.takes_several_groups);
  }
  return {std::move(*study), design};
}

LoadedStudy load_trials(Job& job, FileStream& stream, const Plan& plan,
                        const Comparison& comparison) {
  using Shuffles = std::vector<std::optional<engine::Resampling>>;  // of each part
  std::optional<engine::GroupTensors> study;
  std::vector<std::vector<engine::Resampling>> trials;
  const auto prepare = [&](const engine::BinnedEpochs& epochs, Warnings& warnings) {
    engine::StoredErpset mean{engine::average(epochs)};
    if (stream.is_at_first())
      study.emplace(job.executor(), mean, plan, engine::Contrast{comparison.contrast, true},
                    stream.roster().size(), warnings);
    std::pair person(study->contribution_of(mean, warnings), Shuffles());
    for (const engine::GroupPart& part : study->parts()) {
      const engine::Preparation prepared = part.prepare(mean, warnings);
      person.second.emplace_back();
      if (!prepared.selected.bins.front().is_empty)
        person.second.back() =
            engine::label_shuffle_resampling(job.executor(), epochs, prepared, part.plan);
    }
    return person;
  };
  stream.for_each<engine::BinnedEpochs>(prepare, [&](auto person) {
    study->add(person.first);
    trials.resize(person.second.size());
    for (std::size_t part = 0; part < trials.size(); ++part) {
      if (person.second[part]) trials[part].push_back(std::move(*person.second[part]));
    }
  });
  return {std::move(*study), {.group_of_file = std::vector(stream.used(), 0)}, std::move(trials)};
}

Group comparison_group(Comparison& comparison, Options more) {
  return with(
      {"What to test",
       Purpose::analysis,
       {contrast_option(
            "Compare two bins, such as 2-1, or a weighted sum such as '(b1 - b2) - (b3 - b4)'",
            comparison.contrast),
        as_typed(OptionKind::people_table, "groups", "FILE[:COLUMN]",
                 "Compare groups: a table of files and their groups", comparison.groups),
        ignore_labels_option(comparison.ignore_labels)}},
      std::move(more));
}

Option draws_option(std::uint64_t& member) {
  return number("draws", "N", "Random shuffles (default 10000); all shuffles if there are no more",
                member);
}

Analysis analysis_of(const report::Findings& findings, Summary summary) {
  Analysis analysis{std::move(summary), {}, findings.results};
  for (std::size_t row = 0; row < findings.rows.size(); ++row) {
    const engine::Topic& topic = findings.rows[row].topic;
    const auto text = [&](std::string_view column) { return findings.text(column, row); };
    const auto number = [&](std::string_view column) { return findings.number(column, row); };
    const auto count = [&](std::string_view column) {
      return static_cast<std::uint64_t>(std::fmax(number(column), 0));
    };
    analysis.tests.push_back({topic.request,
                              text("test"),
                              topic.bins,
                              topic.bin_label,
                              text("groups"),
                              topic.channel,
                              topic.window,
                              count("n"),
                              text("status"),
                              number("estimate"),
                              number("se"),
                              number("t"),
                              std::fmax(number("df"), number("df1")),
                              number("F"),
                              number("df2"),
                              number("p"),
                              number("ci_low"),
                              number("ci_high"),
                              number("p_corrected"),
                              text("tail").empty() ? Tail::two : parse_tail(text("tail")),
                              count("draws"),
                              text("exact") == "yes",
                              count("unscored"),
                              findings.results.sentences[row]});
  }
  return analysis;
}

}  // namespace erpmeter::command
