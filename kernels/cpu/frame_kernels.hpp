// The loops over frames that every CPU back end shares. Those in this file compute in double.
#pragma once

#include <cstddef>
#include <type_traits>

#include "kernels/cpu/convolution.hpp"
#include "kernels/cpu/frames.hpp"
#include "kernels/cpu/unmixing.hpp"
#include "kernels/lanes/epoch.hpp"
#include "kernels/lanes/sweep.hpp"

namespace erpmeter::cpu {

// NOLINTBEGIN(modernize-avoid-c-arrays): as in lookahead.hpp
template <class Tiler>
class FrameLoops {
 public:
  static constexpr FrameKernels entry_points() {
    return {
        Convolver<Tiler>::convolve, recurse,  mix, rereference, add_up, subtract, summarize, scan,
        Unmixer<Tiler>::unmix,      transpose};
  }

 private:
  using Lane = typename Tiler::Lane;
  static constexpr std::size_t width = Tiler::width;

  template <class V, class Number>
  static V load(const Number* source) {
    if constexpr (std::is_same_v<V, double>) {
      return *source;
    } else {
      return Tiler::load_from(source);
    }
  }

  template <class V, class Number>
  static void put(V value, Number* destination) {
    if constexpr (std::is_same_v<V, double>) {
      *destination = static_cast<Number>(value);
    } else {
      Tiler::store_to(value, destination);
    }
  }

  // Calls visit(V(), channel) with whole lanes, and then with doubles for the channels left over.
  template <class Visit>
  static void across(std::size_t channels, Visit visit) {
    std::size_t channel = 0;
    for (; channel + width <= channels; channel += width) visit(Lane(0.0), channel);
    for (; channel < channels; ++channel) visit(0.0, channel);
  }

  // One channel is a chain of dependent steps, so a whole frame is moved on at a time. `poles` is
  // that of a single section, or 0 for several.
  template <int poles, bool is_highpass, bool writes>
  ERPMETER_APART static void recurse_with(const lanes::Filter& filter, std::ptrdiff_t stride,
                                          double* states, float* frames, std::size_t count,
                                          std::size_t channels) {
    // No store can reach these copies, so a single section stays in registers.
    lanes::SectionSteps steps[poles > 0 ? 1 : most_sections];
    const int section_count = poles > 0 ? 1 : filter.section_count;
    for (int s = 0; s < section_count; ++s) steps[s] = lanes::SectionSteps(filter.sections[s]);
    constexpr std::size_t frames_ahead = 12;
    for (std::size_t i = 0; i < count; ++i) {
      float* frame = frames + static_cast<std::ptrdiff_t>(i) * stride;
      const float* later =
          i + frames_ahead < count ? frame + std::ptrdiff_t{frames_ahead} * stride : frame;
      across(channels, [&]<class V>(V /*kind*/, std::size_t c) {
        // The passes that write are those that meet their block in memory, and not in cache.
        if (writes) __builtin_prefetch(later + c);
        V sample = load<V>(frame + c);
        for (int s = 0; s < section_count; ++s) {
          double* band_state = states + 2 * channels * s + c;
          double* low_state = band_state + channels;
          V low = load<V>(low_state);
          if (poles == 1 || (poles == 0 && steps[s].has_one_pole())) {
            sample = steps[s].one_pole(sample, is_highpass, low);
          } else {
            V band = load<V>(band_state);
            sample = steps[s].two_poles(sample, is_highpass, band, low);
            put(band, band_state);
          }
          put(low, low_state);
        }
        if (writes) put(sample, frame + c);
      });
    }
  }

  using Recursion = void (*)(const lanes::Filter&, std::ptrdiff_t, double*, float*, std::size_t,
                             std::size_t);

  template <int poles>
  static Recursion recursion_for(bool is_highpass, bool writes) {
    if (writes)
      return is_highpass ? recurse_with<poles, true, true> : recurse_with<poles, false, true>;
    // The states of a single section do not depend on which of its outputs is taken.
    return is_highpass && poles == 0 ? recurse_with<0, true, false>
                                     : recurse_with<poles, false, false>;
  }

  static void recurse(const lanes::Filter& filter, bool is_backward, bool writes, double* states,
                      float* frames, std::size_t count, std::size_t channels) {
    if (count == 0) return;
    const auto choose = filter.section_count > 1          ? recursion_for<0>
                        : filter.sections[0].damping == 0 ? recursion_for<1>
                                                          : recursion_for<2>;
    const auto stride = static_cast<std::ptrdiff_t>(channels);
    choose(filter.is_highpass, writes)(filter, is_backward ? -stride : stride, states,
                                       is_backward ? frames + (count - 1) * channels : frames,
                                       count, channels);
  }

  ERPMETER_FLATTEN static bool mix(const Mixing& mixing, const float* input, float* output,
                                   std::size_t count, double* frame) {
    Lane poison(0.0);
    for (std::size_t i = 0; i < count; ++i, input += mixing.inputs, output += mixing.outputs) {
      across(mixing.inputs,
             [&]<class V>(V /*kind*/, std::size_t c) { put(load<V>(input + c), frame + c); });
      std::size_t term = 0;
      for (std::size_t first = 0; first < mixing.outputs; first += width) {
        Lane sum = load<Lane>(mixing.offsets + first);
        for (const std::size_t end = mixing.group_ends[first / width]; term < end; ++term)
          sum = sum + Lane(frame[mixing.sources[term]]) * load<Lane>(mixing.weights + term * width);
        poison = poison + sum * Lane(0.0);
        float last[width];
        put(sum, first + width <= mixing.outputs ? output + first : last);
        if (first + width <= mixing.outputs) continue;
        for (std::size_t c = first; c < mixing.outputs; ++c) output[c] = last[c - first];
      }
    }
    using lanes::any;
    return !any(!(poison == Lane(0.0)));
  }

  // Channel c goes to partial sum c % 16, whatever the width, so that all back ends add alike.
  static double weighted_sum(const double* weights, const float* frame, std::size_t channels) {
    constexpr std::size_t partials = 16;
    const auto term = [&]<class V>(V zero, std::size_t c) {
      using lanes::keep;
      const V weight = load<V>(weights + c);
      return keep(weight > zero, weight * load<V>(frame + c));
    };
    double sums[partials];
    const std::size_t whole = channels / partials * partials;
    ERPMETER_UNROLL
    for (std::size_t part = 0; part < partials; part += width) {
      Lane sum(0.0);
      for (std::size_t c = part; c < whole; c += partials) sum = sum + term(Lane(0.0), c);
      put(sum, sums + part);
    }
    for (std::size_t c = whole; c < channels; ++c) sums[c - whole] += term(0.0, c);
    ERPMETER_UNROLL
    for (std::size_t i = 0; i < 4; ++i)
      sums[i] = (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  ERPMETER_FLATTEN static bool rereference(const double* weights, const double* shares,
                                           float* frames, std::size_t count, std::size_t channels) {
    // The sums of several frames overlap, where one would make the subtraction wait.
    constexpr std::size_t batch = 16;
    double poison = 0;
    for (std::size_t first = 0; first < count; first += batch) {
      const std::size_t size = count - first < batch ? count - first : batch;
      double references[batch];
      for (std::size_t i = 0; i < size; ++i) {
        references[i] = weighted_sum(weights, frames + (first + i) * channels, channels);
        poison += references[i] * 0;
      }
      if (poison != 0) return false;
      for (std::size_t i = 0; i < size; ++i) {
        float* frame = frames + (first + i) * channels;
        across(channels, [&]<class V>(V /*kind*/, std::size_t c) {
          put(load<V>(frame + c) - V(references[i]) * load<V>(shares + c), frame + c);
        });
      }
    }
    return true;
  }

  ERPMETER_FLATTEN static void add_up(const float* frames, std::size_t count, std::size_t channels,
                                      double* sums) {
    across(channels, [&]<class V>(V sum, std::size_t c) {
      for (std::size_t i = 0; i < count; ++i) sum = sum + load<V>(frames + i * channels + c);
      put(sum, sums + c);
    });
  }

  ERPMETER_FLATTEN static void subtract(const double* levels, float* frames, std::size_t count,
                                        std::size_t channels) {
    for (std::size_t i = 0; i < count; ++i, frames += channels) {
      across(channels, [&]<class V>(V /*kind*/, std::size_t c) {
        put(load<V>(frames + c) - load<V>(levels + c), frames + c);
      });
    }
  }

  ERPMETER_FLATTEN static void summarize(const float* frames, std::size_t count,
                                         std::size_t channels, const FrameSummary& summary) {
    across(channels, [&]<class V>(V sum, std::size_t c) {
      using lanes::max, lanes::min;
      V low(lanes::infinity);
      V high(-lanes::infinity);
      V squares = sum;
      for (std::size_t i = 0; i < count; ++i) {
        const V sample = load<V>(frames + i * channels + c);
        low = min(low, sample);
        high = max(high, sample);
        sum = sum + sample;
        squares = squares + sample * sample;
      }
      put(low, summary.lowest + c);
      put(high, summary.highest + c);
      put(sum, summary.sums + c);
      put(squares, summary.squares + c);
    });
  }

  ERPMETER_FLATTEN static void scan(const lanes::ArtifactScan& scan, const float* epoch,
                                    std::size_t channels, double* scores, double* firsts,
                                    double* scratch) {
    across(channels, [&]<class V>(V /*kind*/, std::size_t c) {
      const lanes::Rows<V> padded{reinterpret_cast<V*>(scratch)};
      for (int i = 0; i < scan.epoch_samples; ++i)
        padded[scan.lowpass.padding + i] = load<V>(epoch + i * channels + c);
      const lanes::WorstStretch<V> worst = lanes::scan_epoch(scan, padded);
      put(worst.score, scores + c);
      put(worst.first, firsts + c);
    });
  }

  // To the tiler, frames are waveforms and their channels are samples.
  struct Frames {
    const float* first;
    std::size_t channels;

    [[nodiscard]] const float* address(int frame, int channel) const {
      return first + frame * channels + channel;
    }
  };

  ERPMETER_FLATTEN static void transpose(const float* frames, std::size_t count,
                                         std::size_t channels, double* waveforms) {
    // A few waveforms at a time, as all of them may compete for the same places in the cache.
    constexpr int together = 8;
    const int last = static_cast<int>(channels) - 1;
    for (int first = 0; first <= last; first += together) {
      const lanes::Range range{first, first + together <= last ? first + together - 1 : last};
      for (std::size_t i = 0; i + width <= count; i += width) {
        const Frames tile{frames + i * channels, channels};
        Tiler::epoch_of(tile, lanes::NoPace())
            .template for_each_sample<0>(
                range, [&](int c, Lane samples) { put(samples, waveforms + c * count + i); });
      }
    }
    for (std::size_t i = count / width * width; i < count; ++i) {
      for (std::size_t c = 0; c < channels; ++c)
        waveforms[c * count + i] = frames[i * channels + c];
    }
  }
};
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace erpmeter::cpu
