#include "engine/resampling/deal.hpp"

#include <algorithm>

namespace erpmeter::engine {
namespace {

// An input of the new resampling is one of the old, times a factor.
struct ScaledInput {
  std::size_t old;
  double factor;
};

// The sizes of the averages that a bin's epochs may go into.
std::vector<std::size_t> sizes_of_averages(std::size_t epochs, const Deal& deal) {
  if (deal.shuffle == lanes::Shuffle::bootstrap) return {deal.trials > 0 ? deal.trials : epochs};
  if (epochs % 2 == 0) return {epochs / 2};
  return {epochs / 2, epochs / 2 + 1};
}

Buffer<double> features_of(const std::vector<ScaledInput>& inputs, const Resampling& old) {
  const std::size_t width = old.shape.padded_features;
  Buffer<double> features(old.channels * inputs.size() * width);
  double* next = features.data();
  for (std::size_t channel = 0; channel < old.channels; ++channel) {
    for (const ScaledInput& input : inputs) {
      const double* own = old.features.data() + (channel * old.shape.inputs + input.old) * width;
      next = std::transform(own, own + width, next, [&](double x) { return x * input.factor; });
    }
  }
  return features;
}

}  // namespace

std::shared_ptr<const Resampling> dealt(std::shared_ptr<const Resampling> bootstrap,
                                        const Deal& deal) {
  const bool is_split = deal.shuffle != lanes::Shuffle::bootstrap;
  if (!is_split && deal.trials == 0 && deal.first_stream == 0) return bootstrap;
  const auto result = std::make_shared<Resampling>();
  std::vector<ScaledInput> inputs;
  std::size_t first = 0;
  for (const lanes::Stratum& bin : bootstrap->strata) {
    const auto epochs = static_cast<std::size_t>(bin.inputs);
    const std::vector<std::size_t> sizes = sizes_of_averages(epochs, deal);
    for (const std::size_t size : sizes) {
      const double factor = size == 0 ? 0 : static_cast<double>(epochs) / static_cast<double>(size);
      for (std::size_t i = first; i < first + epochs; ++i) inputs.push_back({i, factor});
    }
    result->strata.push_back({static_cast<int>(sizes.size() * epochs),
                              static_cast<int>(is_split ? epochs : sizes[0]),
                              deal.first_stream + bin.stream});
    first += epochs;
  }
  result->channels = bootstrap->channels;
  result->shuffle = deal.shuffle;
  result->shape = bootstrap->shape;
  result->shape.inputs = static_cast<int>(inputs.size());
  result->offsets = bootstrap->offsets;
  if (!bootstrap->add_waves) {
    result->features = features_of(inputs, *bootstrap);
    return result;
  }
  result->add_waves = [bootstrap, inputs](const double* weights, double* sums) {
    std::vector<double> of_old(bootstrap->shape.inputs);
    for (const ScaledInput& input : inputs) of_old[input.old] += input.factor * *weights++;
    bootstrap->add_waves(of_old.data(), sums);
  };
  return result;
}

}  // namespace erpmeter::engine
