#include "commands/plot/drawn_waves.hpp"

#include "base/first_few.hpp"
#include "base/os/path.hpp"
#include "engine/data/choices.hpp"
#include "engine/data/plane.hpp"
#include "engine/equations/parser.hpp"
#include "engine/scalp/surface.hpp"
#include "engine/scoring/scorer.hpp"
#include "report/text/wording.hpp"

namespace erpmeter::command {

DrawnWaves::DrawnWaves(const engine::Executor& executor, engine::ErpsetView first,
                       const Request& request, std::string_view contrast, Use use,
                       Warnings& warnings)
    : group_{request.transform, request.selection, false, {request.measure}, {}},
      transformer_(executor, request.transform, "", request.selection.min_trials),
      use_(use),
      stored_(first.description()) {
  engine::Transformed work;
  const engine::ErpsetView ready = transformer_.apply(first, work, warnings);
  description_ = ready.description();
  description_.path = first.description().path;
  engine::check_datatype(description_, group_.measures, warnings);

  const TimeAxis& axis = description_.axis;
  Measure measure = request.measure;
  if (use == Use::drawing) measure.window = {axis.times_ms.front(), axis.times_ms.back()};
  placement_ = engine::place(measure, axis, engine::Grid(axis, measure.interp, measure.convention),
                             warnings.once);
  choose_bins(contrast, warnings);
  precedent_ = engine::precedent_of(ready, group_.selection, false);
  choose_channels(warnings);
}

// Those that are drawn come first, and then those that only the contrast needs.
void DrawnWaves::choose_bins(std::string_view contrast, Warnings& warnings) {
  const std::vector<std::string> labels = engine::labels_of(description_.bins);
  std::string& typed = group_.selection.bins;
  std::vector<int> numbers;
  const auto place_of = [&](std::size_t index) -> std::size_t {
    const int number = static_cast<int>(index) + 1;
    if (std::ranges::count(numbers, number) == 0) numbers.push_back(number);
    return std::ranges::find(numbers, number) - numbers.begin();
  };
  std::vector<engine::Choice> choices;
  if (contrast.empty() || !typed.empty())
    choices =
        engine::Chooser("bin", labels).choose(typed.empty() ? "all" : typed, warnings.about_file);
  for (const engine::Choice choice : choices) place_of(choice.index);
  drawn_bins_ = numbers.size();
  if (!contrast.empty()) {
    terms_ = engine::parse_contrast(contrast, labels, engine::labels_of(description_.channels),
                                    warnings.once);
    if (terms_.front().channel)
      refuse_usage(
          "a figure draws its contrast at each channel, so that cannot name any; for a difference "
          "between channels, make one with --equation");
    for (engine::ContrastTerm& term : terms_) term.bin = place_of(term.bin);
  }
  // Numbers get a warning where labels are numbers too, so what was typed stays if it can.
  if (!terms_.empty() || choices.size() != numbers.size())
    typed = fmt::format("{}", fmt::join(numbers, ","));
}

// Unless some are named, it is those of the scalp, as an eye channel would dwarf them.
// Every ERPset then gets the precedent's.
void DrawnWaves::choose_channels(Warnings& warnings) {
  std::vector<engine::SelectedChannel>& kept = precedent_.selected.channels;
  const std::vector<engine::SelectedChannel> chosen = std::exchange(kept, {});
  const auto is_of_scalp = [&](const engine::SelectedChannel& channel) {
    return engine::is_scalp_channel(description_.channels[channel.first_member]);
  };
  const auto lead = std::ranges::find_if(chosen, is_of_scalp);
  const bool are_named = !group_.selection.channels.empty() || lead == chosen.end();
  const engine::SelectedChannel& model = are_named ? chosen.front() : *lead;
  std::vector<std::string> others;
  for (const engine::SelectedChannel& channel : chosen) {
    if (are_named && channel.unit != model.unit) {
      refuse_data("channel {} is in {}, but {} in {}; choose channels of one kind with --channels",
                  trim(channel.label), channel.unit, trim(model.label), model.unit);
    }
    if (are_named || (is_of_scalp(channel) && channel.unit == model.unit)) {
      if (std::ranges::count(kept, channel.number, &ScoredChannel::number) == 0)
        kept.push_back(channel);
    } else {
      others.push_back(report::name_of_channel(channel));
    }
  }
  if (!others.empty())
    warnings.once.push_back(
        fmt::format("only EEG channels are drawn, and not {}{}", first_few(others),
                    use_ == Use::drawing ? "; for those, name them with --channels" : ""));
  for (const Cluster& cluster : group_.selection.clusters) {
    if (std::ranges::count(chosen, cluster.label, &ScoredChannel::label) == 0)
      warnings.once.push_back(
          fmt::format("cluster {} is not drawn; add its name to --channels", cluster.label));
  }
}

std::vector<report::Condition> DrawnWaves::conditions(std::span<const std::string> names) const {
  const std::vector<engine::SelectedBin>& bins = selected().bins;
  const auto name_of = [&](std::size_t bin) {
    return bin < std::min(names.size(), drawn_bins_)
               ? names[bin]
               : engine::name_of_bin(bins[bin].label, bins[bin].number);
  };
  std::vector<report::Condition> all;
  for (std::size_t bin = 0; bin < drawn_bins_; ++bin)
    all.push_back({name_of(bin), std::to_string(bins[bin].number), false, bin});
  if (terms_.empty()) return all;
  const auto label = [&](const engine::ContrastTerm& term) { return name_of(term.bin); };
  const auto number = [&](const engine::ContrastTerm& term) {
    return fmt::format("{}{}", engine::is_pair(terms_) ? "" : "b", bins[term.bin].number);
  };
  all.push_back(
      {names.size() > drawn_bins_ ? names.back() : engine::sum_of(terms_, " ", label, "−"),
       engine::sum_of(terms_, "", number), true, drawn_bins_});
  return all;
}

engine::PersonWaves DrawnWaves::of(engine::StoredErpset& stored, Warnings& warnings) const {
  engine::adopt_labels(stored.erpset, stored_);
  const engine::Preparation prepared(stored, group_, transformer_, &precedent_, warnings);
  engine::Tensor tensor = prepared.gathered();
  const engine::Tensor::Shape& shape = tensor.shape();

  engine::PersonWaves waves(shape.bins);
  for (std::size_t bin = 0; bin < shape.bins; ++bin) {
    if (const engine::SelectedBin& chosen = prepared.selected.bins[bin]; chosen.is_empty) {
      warnings.about_file.push_back(
          fmt::format("bin {} is empty, and is left out of the averages", chosen.number));
      continue;
    }
    for (std::size_t channel = 0; use_ == Use::drawing && channel < shape.channels; ++channel)
      engine::subtract_baseline(placement_, {tensor.at(0, bin, channel), shape.samples});
    waves[bin].assign(tensor.at(0, bin), tensor.at(0, bin + 1));
  }
  warn_of_gaps(waves, warnings);
  if (terms_.empty()) return waves;

  std::vector<double> contrast(shape.channels * shape.samples);
  for (const engine::ContrastTerm& term : terms_) {
    if (waves[term.bin].empty()) contrast.clear();
    for (std::size_t i = 0; i < contrast.size(); ++i)
      contrast[i] += term.weight * waves[term.bin][i];
  }
  waves.resize(drawn_bins());
  waves.push_back(std::move(contrast));
  return waves;
}

void DrawnWaves::warn_of_gaps(const engine::PersonWaves& bins, Warnings& warnings) const {
  const std::size_t samples = description_.axis.times_ms.size();
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    std::vector<std::string> gappy;
    for (std::size_t channel = 0; channel < bins[bin].size() / samples; ++channel) {
      if (!std::ranges::all_of(std::span(bins[bin]).subspan(channel * samples, samples),
                               engine::is_drawable))
        gappy.push_back(report::name_of_channel(selected().channels[channel]));
    }
    if (gappy.empty()) continue;
    warnings.about_file.push_back(
        fmt::format("bin {} lacks numbers at {}, and so does its average; to close the gap, leave "
                    "out this file",
                    selected().bins[bin].number, first_few(gappy)));
  }
}

bool DrawnWaves::changes_channels() const {
  return std::ranges::count(engine::parse_equations(group_.transform), engine::Subject::channel,
                            &engine::StatementList::subject) > 0;
}

std::string DrawnWaves::baseline_in_words() const {
  if (!placement_.baseline) return "No baseline was subtracted.";
  return fmt::format(
      "The baseline is {}.",
      report::window_text({placement_.baseline->start_ms, placement_.baseline->end_ms},
                          engine::is_spectrum(description_) ? "Hz" : "ms"));
}

std::vector<double> DrawnWaves::stored_errors(const report::Condition& condition) const {
  const Buffer<double>& stored = description_.standard_errors;
  if (condition.is_contrast || stored.empty()) return {};
  const std::size_t samples = description_.axis.times_ms.size();
  const std::size_t bin = selected().bins[condition.wave].number - 1;
  std::vector<double> errors;
  for (const engine::SelectedChannel& channel : selected().channels) {
    if (!channel.more_members.empty()) return {};
    const double* own =
        stored.data() + (bin * description_.channels.size() + channel.first_member) * samples;
    errors.insert(errors.end(), own, own + samples);
  }
  // Operations leave zeros where they cannot tell.
  return std::ranges::count(errors, 0) == std::ssize(errors) ? std::vector<double>() : errors;
}

}  // namespace erpmeter::command
