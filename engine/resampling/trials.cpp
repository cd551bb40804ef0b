#include "engine/resampling/trials.hpp"

#include <algorithm>
#include <memory>
#include <optional>

#include "base/errors.hpp"
#include "engine/scoring/localizer.hpp"

namespace erpmeter::engine {
namespace {

// An epoch of weight w adds w / n to the average of bin `on`, and (1 - w) / n to that of `off`,
// each by its own n.
struct Trial {
  std::size_t epoch;
  std::size_t on;
  std::optional<std::size_t> off;
};

// From the averages of the original bins to the waveforms that are measured.
class WaveMaker {
 public:
  // With weights, the selected bins and channels are collapsed into one wave.
  WaveMaker(const BinnedEpochs& epochs, const Preparation& prepared, Selected selected,
            std::vector<double> weight_of_bin = {})
      : blank_(epochs.description),
        transformer_(prepared.transformer),
        selected_(std::move(selected)),
        weight_of_bin_(std::move(weight_of_bin)) {
    blank_.samples.assign(blank_.bins.size() * epochs.epoch_size(), 0);
  }
  // `bin` is a place among the selected ones.
  WaveMaker(const BinnedEpochs& epochs, const Preparation& prepared, std::size_t bin)
      : WaveMaker(epochs, prepared, {{prepared.selected.bins[bin]}, prepared.selected.channels}) {}

  [[nodiscard]] std::size_t waves() const {
    return weight_of_bin_.empty() ? selected_.channels.size() : 1;
  }
  [[nodiscard]] bool is_affine() const { return transformer_.is_affine(); }
  // All zeros, with the real trial counts.
  [[nodiscard]] const Erpset& blank() const { return blank_; }
  [[nodiscard]] double share(std::size_t bin) const { return 1 / blank_.bins[bin].accepted_trials; }

  void make(const Erpset& averages, Buffer<double>& waves) const {
    Transformed work;
    Warnings already_given;
    const ErpsetView ready = transformer_.apply(averages, work, already_given);
    const std::size_t samples = blank_.axis.times_ms.size();
    if (weight_of_bin_.empty()) {
      waves.resize(selected_.channels.size() * samples);
      return gather(ready, selected_, waves.data());
    }
    Tensor all({1, selected_.bins.size(), selected_.channels.size(), samples});
    gather(ready, selected_, all.at(0));
    waves = collapsed(all, weight_of_bin_);
  }

 private:
  Erpset blank_;
  Transformer transformer_;
  Selected selected_;
  std::vector<double> weight_of_bin_;
};

// An affine transform's response to an average is its response to nothing, plus the weighted sum of
// what each epoch adds to that. So it is applied once for each epoch, not for each draw.
class FeatureFinder {
 public:
  FeatureFinder(const BinnedEpochs& epochs, const WaveMaker& maker, const CompiledPlan& plan)
      : epochs_(epochs),
        maker_(maker),
        plan_(plan.view()),
        probe_(maker.blank()),
        scratch_(plan.layout.trace) {}

  // As [channel][feature].
  const Buffer<double>& of_nothing() {
    maker_.make(probe_, waves_);
    const std::size_t width = lanes::padded_feature_count(plan_);
    const std::size_t channels = waves_.size() / plan_.samples;
    features_.resize(channels * width, 0);
    for (std::size_t i = 0; i < channels; ++i) {
      lanes::extract_features(plan_, waves_.data() + i * plan_.samples, {scratch_.data()},
                              features_.data() + i * width);
    }
    return features_;
  }

  const Buffer<double>& of_epoch(std::size_t epoch, std::size_t bin) {
    if (filled_bin_ != bin) std::fill_n(place_of(filled_bin_), epochs_.epoch_size(), 0);
    epochs_.load(epoch, place_of(filled_bin_ = bin));
    return of_nothing();
  }

 private:
  double* place_of(std::size_t bin) { return probe_.samples.data() + bin * epochs_.epoch_size(); }

  const BinnedEpochs& epochs_;
  const WaveMaker& maker_;
  lanes::Plan plan_;
  Erpset probe_;
  std::size_t filled_bin_ = 0;
  std::vector<double> scratch_;
  Buffer<double> waves_;
  Buffer<double> features_;
};

void find_features(const Executor& executor, const BinnedEpochs& epochs, const WaveMaker& maker,
                   const CompiledPlan& plan, const std::vector<Trial>& trials,
                   Resampling& resampling) {
  constexpr std::size_t trials_per_task = 16;
  const std::size_t width = resampling.shape.padded_features;
  const Buffer<double> nothing = FeatureFinder(epochs, maker, plan).of_nothing();
  resampling.features.resize(nothing.size() * trials.size());
  // Each task sums its own, so that the total does not depend on the threads.
  std::vector<Buffer<double>> off_sums((trials.size() + trials_per_task - 1) / trials_per_task);
  const auto add_trial = [&](FeatureFinder& finder, std::size_t t) {
    const Trial& trial = trials[t];
    const auto add = [&](std::size_t bin, auto use) {
      const Buffer<double>& found = finder.of_epoch(trial.epoch, bin);
      const double share = maker.share(bin);
      for (std::size_t channel = 0, i = 0; channel < resampling.channels; ++channel) {
        double* own = resampling.features.data() + (channel * trials.size() + t) * width;
        for (std::size_t f = 0; f < width; ++f, ++i)
          use(own[f], i, (found[i] - nothing[i]) * share);
      }
    };
    add(trial.on, [](double& own, std::size_t /*i*/, double added) { own = added; });
    if (!trial.off) return;
    Buffer<double>& sums = off_sums[t / trials_per_task];
    sums.resize(nothing.size(), 0);
    add(*trial.off, [&](double& own, std::size_t i, double added) {
      own -= added;
      sums[i] += added;
    });
  };
  executor.for_each_piece(trials.size(), trials_per_task, [&](std::size_t first, std::size_t end) {
    FeatureFinder finder(epochs, maker, plan);
    for (std::size_t t = first; t < end; ++t) add_trial(finder, t);
  });
  resampling.offsets = nothing;
  for (const Buffer<double>& sums : off_sums)
    std::ranges::transform(sums, resampling.offsets, resampling.offsets.begin(), std::plus());
}

// For other transforms each draw's averages are really made.
WaveAdder direct_adder(const BinnedEpochs& epochs, WaveMaker maker, std::vector<Trial> trials) {
  const std::size_t size = epochs.epoch_size();
  auto samples = std::make_shared<Buffer<double>>(trials.size() * size);
  for (std::size_t t = 0; t < trials.size(); ++t)
    epochs.load(trials[t].epoch, samples->data() + t * size);
  return [size, samples, maker = std::move(maker), trials = std::move(trials)](
             const double* weights, double* sums) {
    Erpset averages = maker.blank();
    for (std::size_t t = 0; t < trials.size(); ++t) {
      const auto add = [&](std::size_t bin, double weight) {
        if (weight == 0) return;
        const double share = weight * maker.share(bin);
        const double* epoch = samples->data() + t * size;
        double* average = averages.samples.data() + bin * size;
        for (std::size_t i = 0; i < size; ++i) average[i] += share * epoch[i];
      };
      add(trials[t].on, weights[t]);
      if (trials[t].off) add(*trials[t].off, 1 - weights[t]);
    }
    Buffer<double> waves;
    maker.make(averages, waves);
    std::transform(waves.begin(), waves.end(), sums, sums, std::plus());
  };
}

void add_inputs(const Executor& executor, const BinnedEpochs& epochs, WaveMaker maker,
                const CompiledPlan& plan, std::vector<Trial> trials, Resampling& resampling) {
  resampling.channels = maker.waves();
  resampling.shape = {.series = static_cast<int>(resampling.channels),
                      .inputs = static_cast<int>(trials.size()),
                      .padded_features = lanes::padded_feature_count(plan.view())};
  if (maker.is_affine()) {
    find_features(executor, epochs, maker, plan, trials, resampling);
  } else {
    resampling.add_waves = direct_adder(epochs, std::move(maker), std::move(trials));
  }
}

const std::set<std::size_t>& origins_of(const Preparation& prepared, std::size_t bin) {
  return prepared.transformed->origins[prepared.selected.bins[bin].number - 1];
}

Resampling draw_with_replacement(const Executor& executor, const BinnedEpochs& epochs,
                                 WaveMaker maker, const CompiledPlan& plan,
                                 const std::set<std::size_t>& origins) {
  Resampling resampling;
  resampling.shuffle = lanes::Shuffle::bootstrap;
  std::vector<Trial> trials;
  for (const std::size_t origin : origins) {
    // A stream for each bin makes its draws the same whatever else is measured.
    const std::size_t count = epochs.kept[origin].size();
    resampling.strata.push_back(make_stratum(resampling.shuffle, count, count, origin));
    for (const std::size_t epoch : epochs.kept[origin]) trials.push_back({epoch, origin, {}});
  }
  add_inputs(executor, epochs, std::move(maker), plan, std::move(trials), resampling);
  return resampling;
}

}  // namespace

Resampling bootstrap_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                const Preparation& prepared, const CompiledPlan& plan,
                                std::size_t bin) {
  return draw_with_replacement(executor, epochs, {epochs, prepared, bin}, plan,
                               origins_of(prepared, bin));
}

Resampling collapsed_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                const Preparation& prepared, const CompiledPlan& plan,
                                const std::vector<double>& weight_of_bin) {
  std::set<std::size_t> origins;
  for (std::size_t bin = 0; bin < weight_of_bin.size(); ++bin) {
    if (weight_of_bin[bin] != 0) origins.merge(std::set(origins_of(prepared, bin)));
  }
  return draw_with_replacement(executor, epochs,
                               {epochs, prepared, prepared.selected, weight_of_bin}, plan, origins);
}

Resampling label_shuffle_resampling(const Executor& executor, const BinnedEpochs& epochs,
                                    const Preparation& prepared, const CompiledPlan& plan) {
  const std::set<std::size_t>& origins = origins_of(prepared, 0);
  if (origins.size() != 2) {
    refuse_data(
        "contrast {} is computed from {}, but epochs can only be shuffled between two; average the "
        "files first, and permute the ERPsets",
        prepared.transformed->contrast, counted(origins.size(), "bin"));
  }
  const std::size_t on = *origins.begin();
  const std::size_t off = *origins.rbegin();
  std::vector<Trial> trials;
  for (const std::size_t epoch : epochs.kept[on]) trials.push_back({epoch, on, off});
  for (const std::size_t epoch : epochs.kept[off]) {
    if (std::ranges::binary_search(epochs.kept[on], epoch)) {
      refuse_data(
          "epoch {} is in both bin {} and bin {}, so their labels cannot be shuffled; choose bins "
          "that share no epoch",
          epoch + 1, on + 1, off + 1);
    }
    trials.push_back({epoch, on, off});
  }
  Resampling resampling;
  resampling.shuffle = lanes::Shuffle::subset;
  resampling.strata = {make_stratum(resampling.shuffle, trials.size(), epochs.kept[on].size(), 0)};
  add_inputs(executor, epochs, {epochs, prepared, 0}, plan, std::move(trials), resampling);
  return resampling;
}

Resampling grand_average_resampling(std::vector<Resampling> people) {
  Resampling all;
  all.channels = people.front().channels;
  all.shuffle = people.front().shuffle;
  all.shape = people.front().shape;
  all.shape.first_factor = 1 / static_cast<double>(people.size());
  all.shape.inputs = 0;
  for (const Resampling& person : people) all.shape.inputs += person.shape.inputs;
  const std::size_t width = all.shape.padded_features;
  all.offsets.assign(people.front().offsets.size(), 0);
  all.features.resize(all.offsets.size() * all.shape.inputs);

  std::vector<std::pair<std::size_t, WaveAdder>> adders;
  std::size_t first = 0;
  for (Resampling& person : people) {
    all.strata.push_back(person.strata.front());
    all.strata.back().stream = static_cast<std::uint32_t>(all.strata.size() - 1);
    if (person.add_waves) adders.emplace_back(first, std::move(person.add_waves));
    for (std::size_t i = 0; i < all.offsets.size(); ++i) all.offsets[i] += person.offsets[i];
    const std::size_t size = person.features.size() / all.channels;
    for (std::size_t channel = 0; size > 0 && channel < all.channels; ++channel) {
      std::copy_n(person.features.data() + channel * size, size,
                  all.features.data() + (channel * all.shape.inputs + first) * width);
    }
    first += person.shape.inputs;
    person = {};
  }
  if (adders.empty()) return all;
  all.add_waves = [adders = std::move(adders)](const double* weights, double* sums) {
    for (const auto& adder : adders) adder.second(weights + adder.first, sums);
  };
  return all;
}

}  // namespace erpmeter::engine
