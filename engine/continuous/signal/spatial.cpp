#include "engine/continuous/signal/spatial.hpp"

#include <cmath>

#include "engine/data/choices.hpp"
#include "engine/data/time_axis.hpp"
#include "engine/transform/transformer.hpp"

namespace erpmeter::engine {
namespace {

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

  void add_group(const Matrix& mixing, std::size_t first, std::size_t width) {
    const auto weight = [&](std::size_t output, std::size_t input) {
      return output < outputs ? mixing(output, input) : 0;
    };
    for (std::size_t i = 0; i < width; ++i) offsets.push_back(weight(first + i, inputs));
    std::vector<double> term(width);
    for (std::size_t input = 0; input < inputs; ++input) {
      for (std::size_t i = 0; i < width; ++i) term[i] = weight(first + i, input);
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

// Writes the outputs for frames that are loaded already.
auto mixer(const Executor& executor, const Signal& signal, const Matrix& mixing,
           std::string_view what) {
  ChannelMatrix matrix{signal.channels.size(), mixing.rows};
  for (std::size_t first = 0; first < matrix.outputs; first += executor.lane_width())
    matrix.add_group(mixing, first, executor.lane_width());
  return [&executor, signal, what, matrix = std::move(matrix)](Segment range, const float* input,
                                                               float* output) {
    std::vector<double> scratch(matrix.inputs);
    if (!executor.frame_kernels().mix(matrix.view(), input, output, range.count, scratch.data()))
      refuse_gap(signal, range.first, {input, range.count * matrix.inputs}, what, matrix.used);
  };
}

// Its last column is the answer to all zeros, which is part of every other.
Matrix less_constants(Matrix responses) {
  for (std::size_t input = 0; input + 1 < responses.columns; ++input) {
    for (std::size_t output = 0; output < responses.rows; ++output)
      responses(output, input) -= responses(output, responses.columns - 1);
  }
  return responses;
}

bool is_finite(const Matrix& matrix) {
  return std::ranges::all_of(matrix.values, [](double x) { return std::isfinite(x); });
}

void scatter(const Buffer<float>& part, const std::vector<std::size_t>& places,
             std::size_t channels, float* frames) {
  for (auto next = part.begin(); next != part.end(); frames += channels) {
    for (const std::size_t place : places) frames[place] = *next++;
  }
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

std::vector<bool> ignored_channels(const Signal& signal, std::string_view list, Texts& warnings) {
  return list.empty() ? std::vector<bool>(signal.channels.size())
                      : chosen_channels(signal, list, warnings);
}

std::vector<std::size_t> places_of(const std::vector<bool>& chosen) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i]) places.push_back(i);
  }
  return places;
}

Signal only_channels(const Signal& signal, const std::vector<bool>& chosen) {
  const std::vector<std::size_t> places = places_of(chosen);
  if (places.size() == chosen.size()) return signal;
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
        scatter(part.frames(first, count), places, channels, frames);
      });
  whole.is_costly = is_costly;
  return whole;
}

Signal mixed(const Executor& executor, const Signal& signal, const Matrix& mixing,
             std::vector<Channel> outputs, std::string_view what) {
  const auto load = [signal, mix = mixer(executor, signal, mixing, what)](
                        std::size_t first, std::size_t count, float* frames) {
    mix({first, count}, signal.frames(first, count).data(), frames);
  };
  return {std::move(outputs), signal.rate_hz, signal.samples, load, true};
}

Signal with_channels_mixed(const Executor& executor, const Signal& signal, const Matrix& mixing,
                           std::vector<std::size_t> places, std::string_view what) {
  const auto load = [signal, mix = mixer(executor, signal, mixing, what),
                     places = std::move(places)](std::size_t first, std::size_t count,
                                                 float* frames) {
    signal.load(first, count, frames);
    Buffer<float> outputs(count * places.size());
    mix({first, count}, frames, outputs.data());
    scatter(outputs, places, signal.channels.size(), frames);
  };
  return {signal.channels, signal.rate_hz, signal.samples, load, true};
}

Signal impulses_for(const Signal& signal) {
  const std::size_t channels = signal.channels.size();
  return {signal.channels, signal.rate_hz, channels + 1,
          [channels](std::size_t first, std::size_t count, float* frames) {
            for (std::size_t i = 0; i < count * channels; ++i)
              frames[i] = first + i / channels == i % channels ? 1 : 0;
          }};
}

Matrix mixing_of(const Signal& responses) {
  try {
    const Buffer<float> frames = responses.frames(0, responses.samples);
    Matrix mixing = less_constants(
        {responses.channels.size(), responses.samples, {frames.begin(), frames.end()}});
    if (is_finite(mixing)) return mixing;
  } catch (const DataError&) {
    // An equation has divided by one of the zeros, and a later step has met the result.
  }
  return {};
}

Signal rereferenced(const Executor& executor, const Signal& signal, const Rereference& step,
                    Texts& warnings) {
  const std::size_t channels = signal.channels.size();
  const std::vector<bool> ignored = ignored_channels(signal, step.ignore, warnings);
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
  Matrix mixing{responses.channels.size(), channels + 1};
  for (std::size_t i = 0; i < responses.samples.size(); ++i)
    mixing(i / mixing.columns, i % mixing.columns) = responses.samples[i];
  if (transformer->is_affine()) std::ranges::move(about_impulses, std::back_inserter(warnings));
  if (transformer->is_affine() && is_finite(mixing))
    return mixed(executor, signal, less_constants(mixing), responses.channels, "used in equations");
  return {responses.channels, signal.rate_hz, signal.samples,
          evaluator(executor, signal, transformer), true};
}

}  // namespace erpmeter::engine
