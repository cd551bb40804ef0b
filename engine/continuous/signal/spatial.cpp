#include "engine/continuous/signal/spatial.hpp"

#include <cmath>

#include "engine/data/choices.hpp"
#include "engine/data/time_axis.hpp"
#include "engine/transform/transformer.hpp"

namespace erpmeter::engine {
namespace {

std::vector<std::size_t> places_of(const std::vector<bool>& chosen) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i]) places.push_back(i);
  }
  return places;
}

// Equations are written once, for ERPsets, and so see frames as an ERPset of one bin.
Erpset as_erpset(const Signal& signal, std::size_t samples) {
  Erpset erpset;
  erpset.axis = regular_axis(0, samples, signal.rate_hz);
  erpset.bins = {{"", 1}};
  erpset.channels = signal.channels;
  erpset.samples.assign(signal.channels.size() * samples, 0);
  return erpset;
}

Erpset applied(const Transformer& transformer, const Erpset& erpset, Texts& warnings) {
  Transformed work;
  Warnings said;
  transformer.apply(erpset, work, said);
  std::ranges::move(said.about_file, std::back_inserter(warnings));
  return std::move(work.erpset);
}

// Owns the arrays that a cpu::Mixing points to.
struct ChannelMatrix {
  std::size_t inputs;
  std::size_t outputs;
  std::vector<int> group_ends{};
  std::vector<int> sources{};
  std::vector<double> weights{};
  std::vector<double> offsets{};
  std::vector<bool> used = std::vector<bool>(inputs);

  // Sample i of `responses` is the answer to 1 in input i, and the last is that to all zeros.
  void add_group(const Erpset& responses, std::size_t first, std::size_t width) {
    const auto response = [&](std::size_t output, std::size_t input) {
      return output < outputs ? responses.waveform(0, output)[input] : 0;
    };
    for (std::size_t i = 0; i < width; ++i) offsets.push_back(response(first + i, inputs));
    std::vector<double> term(width);
    for (std::size_t input = 0; input < inputs; ++input) {
      for (std::size_t i = 0; i < width; ++i)
        term[i] = response(first + i, input) - offsets[first + i];
      if (std::ranges::count(term, 0) == std::ssize(term)) continue;
      used[input] = true;
      sources.push_back(static_cast<int>(input));
      weights.insert(weights.end(), term.begin(), term.end());
    }
    group_ends.push_back(static_cast<int>(sources.size()));
  }

  [[nodiscard]] cpu::Mixing view() const {
    return {inputs, outputs, group_ends.data(), sources.data(), weights.data(), offsets.data()};
  }
};

FrameLoader mixer(const Executor& executor, const Signal& signal, const Erpset& responses) {
  ChannelMatrix matrix{signal.channels.size(), responses.channels.size()};
  for (std::size_t first = 0; first < matrix.outputs; first += executor.lane_width())
    matrix.add_group(responses, first, executor.lane_width());
  return [&executor, signal, matrix = std::move(matrix)](std::size_t first, std::size_t count,
                                                         float* frames) {
    const Buffer<float> input = signal.frames(first, count);
    std::vector<double> scratch(matrix.inputs);
    if (!executor.frame_kernels().mix(matrix.view(), input.data(), frames, count, scratch.data()))
      refuse_gap(signal, first, input, "used in equations", matrix.used);
  };
}

// For equations that are not linear.
FrameLoader evaluator(const Executor& executor, const Signal& signal,
                      const std::shared_ptr<const Transformer>& transformer) {
  return [&executor, signal, transformer](std::size_t first, std::size_t count, float* frames) {
    Erpset input = as_erpset(signal, count);
    executor.frame_kernels().transpose(signal.frames(first, count).data(), count,
                                       signal.channels.size(), input.samples.data());
    Texts unheard;  // the steps that follow report samples that are not finite
    const Erpset output = applied(*transformer, input, unheard);
    const std::size_t channels = output.channels.size();
    for (std::size_t i = 0; i < count * channels; ++i)
      frames[i] = static_cast<float>(output.samples[i % channels * count + i / channels]);
  };
}

}  // namespace

std::vector<bool> chosen_channels(const Signal& signal, std::string_view list, Texts& warnings) {
  std::vector<bool> chosen(signal.channels.size());
  for (const Choice choice : Chooser("channel", labels_of(signal.channels)).choose(list, warnings))
    chosen[choice.index] = true;
  return chosen;
}

Signal only_channels(const Signal& signal, const std::vector<bool>& chosen) {
  const std::vector<std::size_t> places = places_of(chosen);
  Signal part = signal.with([signal, places](std::size_t first, std::size_t count, float* frames) {
    const Buffer<float> all = signal.frames(first, count);
    for (std::size_t i = 0; i < count; ++i) {
      for (const std::size_t place : places) *frames++ = all[i * signal.channels.size() + place];
    }
  });
  part.channels.clear();
  for (const std::size_t place : places) part.channels.push_back(signal.channels[place]);
  return part;
}

Signal with_channels_replaced(const Signal& signal, const std::vector<bool>& chosen, Signal part) {
  const bool is_costly = signal.is_costly || part.is_costly;
  Signal whole =
      signal.with([load = signal.load, part = std::move(part), places = places_of(chosen),
                   channels = chosen.size()](std::size_t first, std::size_t count, float* frames) {
        load(first, count, frames);
        const Buffer<float> replacing = part.frames(first, count);
        const float* next = replacing.data();
        for (std::size_t i = 0; i < count; ++i) {
          for (const std::size_t place : places) frames[i * channels + place] = *next++;
        }
      });
  whole.is_costly = is_costly;
  return whole;
}

Signal rereferenced(const Executor& executor, const Signal& signal, const Rereference& step,
                    Texts& warnings) {
  const std::size_t channels = signal.channels.size();
  const std::vector<bool> ignored = step.ignore.empty()
                                        ? std::vector<bool>(channels)
                                        : chosen_channels(signal, step.ignore, warnings);
  std::vector<bool> used = chosen_channels(signal, step.is_to_average() ? "" : step.to, warnings);
  std::vector<double> shares(channels);
  for (std::size_t i = 0; i < channels; ++i) {
    const Channel& channel = signal.channels[i];
    shares[i] = channel.unit == "µV" && !ignored[i] ? 1 : 0;
    if (used[i] && shares[i] == 0 && !step.is_to_average())
      refuse_data("channel {} is {}, so it cannot be the reference; choose another", channel.label,
                  ignored[i] ? "ignored" : "no voltage");
    used[i] = used[i] && shares[i] == 1;
  }
  const auto count = std::ranges::count(used, true);
  if (step.is_to_average() && count < 2)
    refuse_data("an average reference needs two voltage channels at least; ignore fewer");
  std::vector<double> weights(channels);
  for (const std::size_t i : places_of(used)) weights[i] = 1 / static_cast<double>(count);
  return signal.with([&executor, signal, weights, shares, used](std::size_t first, std::size_t size,
                                                                float* frames) {
    signal.load(first, size, frames);
    if (!executor.frame_kernels().rereference(weights.data(), shares.data(), frames, size,
                                              weights.size()))
      refuse_gap(signal, first, {frames, size * weights.size()}, "part of the reference", used);
  });
}

Signal through_equations(const Executor& executor, const Signal& signal, const Transform& equations,
                         Texts& warnings) {
  const auto transformer = std::make_shared<const Transformer>(executor, equations);
  const std::size_t channels = signal.channels.size();
  Erpset impulses = as_erpset(signal, channels + 1);
  for (std::size_t i = 0; i < channels; ++i) impulses.samples[i * (channels + 1) + i] = 1;
  Texts about_impulses;
  const Erpset responses = applied(*transformer, impulses, about_impulses);
  const bool is_linear =
      transformer->is_affine() &&
      std::ranges::all_of(responses.samples, [](double x) { return std::isfinite(x); });
  if (transformer->is_affine()) std::ranges::move(about_impulses, std::back_inserter(warnings));
  return {responses.channels, signal.rate_hz, signal.samples,
          is_linear ? mixer(executor, signal, responses) : evaluator(executor, signal, transformer),
          true};
}

}  // namespace erpmeter::engine
