#include "report/page/overview.hpp"

#include <algorithm>
#include <cmath>

#include "engine/data/selected.hpp"

namespace erpmeter::report {
namespace {

// They take 11 MB of a page.
constexpr std::size_t most_overview_samples = 2'000'000;

// Each of the counts serves as many totals in a row.
void divide(std::vector<double>& totals, const std::vector<double>& counts) {
  const std::size_t run = totals.size() / counts.size();
  for (std::size_t i = 0; i < totals.size(); ++i) totals[i] /= counts[i / run];
}

void add_weighted(OverviewWave& sum, const OverviewWave& term, double weight) {
  for (const auto list : {&OverviewWave::samples, &OverviewWave::levels, &OverviewWave::scores}) {
    (sum.*list).resize((term.*list).size());
    for (std::size_t i = 0; i < (term.*list).size(); ++i)
      (sum.*list)[i] += weight * (term.*list)[i];
  }
}

std::string name_in(const Review& review, int bin) {
  return engine::name_of_bin(review.bins()[bin].label, review.bins()[bin].number);
}

// `bins` are those that the terms count in.
void add_contrasts(std::vector<OverviewWave>& waves, std::span<const engine::ContrastTerm> terms,
                   const std::vector<int>& bins, const Review& review) {
  const auto label = [&](const engine::ContrastTerm& term) {
    return name_in(review, bins[term.bin]);
  };
  const std::size_t plain = waves.size();
  for (std::size_t i = 0; i < plain; ++i) {
    if (waves[i].bin != bins[0]) continue;
    OverviewWave contrast{{}, waves[i].group, engine::sum_of(terms, " ", label, "−"), true};
    for (const engine::ContrastTerm& term : terms) {
      const auto found = std::ranges::find_if(waves, [&](const OverviewWave& wave) {
        return wave.bin == bins[term.bin] && wave.group == contrast.group;
      });
      if (found == waves.end()) return;
      add_weighted(contrast, *found, term.weight);
    }
    waves.push_back(std::move(contrast));
  }
}

// Of the contrast if there is one, and else of each bin.
void add_differences_of_groups(std::vector<OverviewWave>& waves) {
  const bool has_contrast = !waves.empty() && !waves.back().bin;
  std::map<std::optional<int>, std::vector<std::size_t>> places_of_bin;
  for (std::size_t i = 0; i < waves.size(); ++i) places_of_bin[waves[i].bin].push_back(i);
  for (const auto& [bin, places] : places_of_bin) {
    if (places.size() != 2 || bin.has_value() == has_contrast) continue;
    const OverviewWave& first = waves[places[0]];
    const OverviewWave& second = waves[places[1]];
    OverviewWave difference{
        bin, {}, fmt::format("{} − {}: {}", *first.group, *second.group, first.name), true};
    add_weighted(difference, first, 1);
    add_weighted(difference, second, -1);
    waves.push_back(std::move(difference));
  }
}

}  // namespace

Overview::Totals* Overview::totals_for(const Review& review, std::size_t part, int bin) {
  const std::string& group = review.sources().back().group;
  for (Totals& totals : totals_[part]) {
    if (totals.wave.bin == bin && totals.wave.group == group) return &totals;
  }
  const std::size_t channels = parts_[part].channels.size();
  const std::size_t samples = channels * review.axes()[parts_[part].axis].times_ms.size();
  if (samples_ + samples > most_overview_samples) {
    parts_[part].lacks_bins = true;
    return nullptr;
  }
  samples_ += samples;
  const std::vector<double> of_scores(review.parts()[part].requests.size() * channels);
  const bool is_difference = review.bins()[bin].number == 0;
  return &totals_[part].emplace_back(Totals{{bin, group, name_in(review, bin), is_difference, 0,
                                             std::vector<double>(samples), of_scores, of_scores},
                                            std::vector<double>(channels),
                                            of_scores});
}

void Overview::add_part(const Review& review, const engine::Measurement& measurement,
                        std::size_t part) {
  const RowLayout& sheet = review.parts()[part].sheets.back();
  const engine::MeasuredWaveforms& measured = measurement.waveforms[part];
  const std::vector<int>& channels = parts_[part].channels;
  const std::size_t samples = measurement.axis.times_ms.size();
  const auto scores_of = [&](std::size_t request) -> const RequestScores& {
    return measurement.scores.requests[measured.requests[request]];
  };
  for (std::size_t row = 0; row < sheet.bins.size(); ++row) {
    if (scores_of(0).statuses[row * sheet.channels.size()] == Status::empty_bin) continue;
    Totals* totals = totals_for(review, part, sheet.bins[row]);
    if (totals == nullptr) continue;
    ++totals->wave.sources;
    for (std::size_t column = 0; column < sheet.channels.size(); ++column) {
      const std::size_t channel =
          std::ranges::find(channels, sheet.channels[column]) - channels.begin();
      if (channel == channels.size()) continue;
      ++totals->sources_of_channel[channel];
      double* total = &totals->wave.samples[channel * samples];
      std::transform(total, total + samples, measured.tensor.at(0, row, column), total,
                     std::plus());
      for (std::size_t request = 0; request < measured.requests.size(); ++request) {
        const std::size_t from = row * sheet.channels.size() + column;
        const std::size_t to = request * channels.size() + channel;
        totals->wave.levels[to] += scores_of(request).baseline_levels[from];
        if (std::isnan(scores_of(request).values[from])) continue;
        totals->wave.scores[to] += scores_of(request).values[from];
        ++totals->sources_of_score[to];
      }
    }
  }
}

// Where grand averages come first, the rest are their leave-one-out ones.
void Overview::add(const Review& review, const engine::Measurement& measurement) {
  if (review.sources().back().is_summary != review.sources().front().is_summary) return;
  totals_.resize(review.parts().size());
  for (std::size_t part = 0; part < totals_.size(); ++part) {
    const RowLayout& sheet = review.parts()[part].sheets.back();
    if (part == parts_.size()) parts_.push_back({sheet.axis, sheet.channels});
    if (sheet.axis == parts_[part].axis) {
      add_part(review, measurement, part);
    } else {
      parts_[part].lacks_sources = true;
    }
  }
}

std::vector<OverviewPart> Overview::parts(const Review& review) const {
  std::vector<OverviewPart> parts = parts_;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    std::vector<OverviewWave>& waves = parts[part].waves;
    for (const Totals& totals : totals_[part]) {
      OverviewWave& wave = waves.emplace_back(totals.wave);
      divide(wave.samples, totals.sources_of_channel);
      divide(wave.scores, totals.sources_of_score);
      for (std::size_t i = 0; i < wave.levels.size(); ++i)
        wave.levels[i] /= totals.sources_of_channel[i % totals.sources_of_channel.size()];
    }
    std::ranges::stable_sort(
        waves, {}, [&](const OverviewWave& wave) { return review.bins()[*wave.bin].number; });
    if (const auto contrast = contrasts_.find(part); contrast != contrasts_.end())
      add_contrasts(waves, contrast->second, review.parts()[part].sheets[0].bins, review);
    add_differences_of_groups(waves);
    for (OverviewWave& wave : waves) {
      if (wave.group && !wave.group->empty()) wave.name = *wave.group + ": " + wave.name;
    }
  }
  return parts;
}

}  // namespace erpmeter::report
