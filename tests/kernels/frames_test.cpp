// The kernels of continuous signals, on every back end, against plain loops in long double.
#include <array>
#include <cmath>
#include <random>

#include "tests/kernels/harness.hpp"

namespace erpmeter::testing {
namespace {

using Frames = std::vector<float>;
constexpr std::size_t frame_count = 75;

// With offsets like an amplifier's.
Frames noisy_frames(std::size_t channels) {
  std::mt19937 random(channels);
  std::normal_distribution<float> noise(0, 20);
  Frames frames(frame_count * channels);
  for (std::size_t i = 0; i < frames.size(); ++i)
    frames[i] = noise(random) + 1000 * static_cast<float>(i % channels % 7);
  return frames;
}

// compute(kernels, frames, channels) must give expect(frames, channels, i) at each place i, and
// the same bits on every back end. The numbers of channels leave every kind of remainder.
template <class Compute, class Expect>
void check_frames(double tolerance, Compute compute, Expect expect) {
  for (const std::size_t channels : {1, 7, 16, 37, 70}) {
    const Frames input = noisy_frames(channels);
    const auto first = compute(*cpu::supported_kernels().front(), input, channels);
    ASSERT_FALSE(first.empty());
    for (std::size_t i = 0; i < first.size(); ++i)
      ASSERT_NEAR(first[i], static_cast<double>(expect(input, channels, i)), tolerance)
          << channels << " " << i;
    for (const cpu::Kernels* kernels : cpu::supported_kernels())
      EXPECT_EQ(compute(*kernels, input, channels), first) << kernels->name << " " << channels;
  }
}

TEST(Frames, Convolve) {
  constexpr int up = 2;
  constexpr int down = 3;
  constexpr int length = 5;
  constexpr int margin = 6;
  constexpr std::size_t outputs = 46;
  const auto tap = [](std::size_t phase, std::size_t i) {
    return 0.1F + 0.03F * static_cast<float>(i + 2 * phase);
  };
  std::vector<float> taps(std::size_t{up} * (length + 2 * margin));
  std::vector<double> sums(up);
  for (std::size_t i = 0; i < std::size_t{up} * length; ++i)
    sums[i / length] += taps[i / length * (length + 2 * margin) + margin + i % length] =
        tap(i / length, i % length);
  const cpu::Polyphase filter{up, down, length, margin, taps.data(), sums.data()};
  check_frames(
      5e-4,
      [&](const cpu::Kernels& kernels, Frames input, std::size_t channels) {
        Frames output(outputs * channels);
        Buffer<float> scratch(frame_count * 2 * kernels.width);
        const auto convolve = [&](Frames& to) {
          return kernels.frames.convolve(filter, 1, input.data(), frame_count, to.data(), outputs,
                                         channels, scratch.data());
        };
        EXPECT_TRUE(convolve(output));
        Frames spoiled = output;
        input[10 * channels - 1] = HUGE_VALF;
        EXPECT_FALSE(convolve(spoiled));
        return output;
      },
      [&](const Frames& input, std::size_t channels, std::size_t i) {
        const std::size_t position = 1 + i / channels * down;
        long double sum = 0;
        for (std::size_t k = 0; k < length; ++k)
          sum += static_cast<long double>(tap(position % up, k)) *
                 input[(position / up + k) * channels + i % channels];
        return sum;
      });
}

// A bilinear section is y = (b0 x + b1 x' + b2 x'' - a1 y' - a2 y'') / a0.
std::vector<long double> through_biquad(const std::vector<long double>& x, lanes::Section section,
                                        bool is_highpass) {
  const long double g = section.gain;
  const long double d = section.damping;
  using Three = std::array<long double, 3>;
  const Three a =
      d == 0 ? Three{g + 1, g - 1, 0} : Three{1 + d * g + g * g, 2 * g * g - 2, 1 - d * g + g * g};
  const Three high = d == 0 ? Three{1, -1, 0} : Three{1, -2, 1};
  const Three low = d == 0 ? Three{g, g, 0} : Three{g * g, 2 * g * g, g * g};
  std::vector<long double> y(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t k = 0; k < 3 && k <= i; ++k)
      y[i] +=
          ((is_highpass ? high : low).at(k) * x[i - k] - (k == 0 ? 0 : a.at(k) * y[i - k])) / a[0];
  }
  return y;
}

void check_recursion(const std::vector<lanes::Section>& sections, bool is_highpass,
                     bool is_backward) {
  const lanes::Filter filter{.is_highpass = is_highpass,
                             .sections = sections.data(),
                             .section_count = static_cast<int>(sections.size())};
  check_frames(
      5e-4,
      [&](const cpu::Kernels& kernels, Frames frames, std::size_t channels) {
        std::vector<double> states(2 * sections.size() * channels);
        std::vector<double> unwritten = states;
        kernels.frames.recurse(filter, is_backward, false, unwritten.data(), frames.data(),
                               frame_count, channels);
        kernels.frames.recurse(filter, is_backward, true, states.data(), frames.data(), frame_count,
                               channels);
        EXPECT_EQ(unwritten, states);
        return frames;
      },
      [&](const Frames& input, std::size_t channels, std::size_t i) {
        const auto place = [&](std::size_t sample) {
          return is_backward ? frame_count - 1 - sample : sample;
        };
        std::vector<long double> wave(place(i / channels) + 1);
        for (std::size_t k = 0; k < wave.size(); ++k)
          wave[k] = input[place(k) * channels + i % channels];
        for (const lanes::Section section : sections)
          wave = through_biquad(wave, section, is_highpass);
        return wave.back();
      });
}

TEST(Frames, Recurse) {
  for (const bool is_highpass : {false, true}) {
    check_recursion({{0.2, 0}}, is_highpass, false);
    check_recursion({{0.2, 1.4}}, is_highpass, true);
    check_recursion({{0.2, 1}, {0.2, 0}}, is_highpass, is_highpass);
  }
}

TEST(Frames, Mix) {
  constexpr std::size_t outputs = 19;
  const auto weight = [](std::size_t output, std::size_t input) {
    return std::sin(static_cast<double>(output * 3 + input)) / 8;
  };
  check_frames(
      5e-4,
      [&](const cpu::Kernels& kernels, const Frames& input, std::size_t channels) {
        const std::size_t width = kernels.width;
        std::vector<int> ends;
        std::vector<int> sources;
        std::vector<double> weights;
        for (std::size_t first = 0; first < outputs; first += width) {
          for (std::size_t i = 0; i < channels * width; ++i)
            weights.push_back(weight(first + i % width, i / width));
          for (std::size_t c = 0; c < channels; ++c) sources.push_back(static_cast<int>(c));
          ends.push_back(static_cast<int>(sources.size()));
        }
        const std::vector<double> offsets(outputs + width, 3);
        std::vector<double> scratch(channels);
        Frames output(frame_count * outputs);
        EXPECT_TRUE(kernels.frames.mix(
            {channels, outputs, ends.data(), sources.data(), weights.data(), offsets.data()},
            input.data(), output.data(), frame_count, scratch.data()));
        return output;
      },
      [&](const Frames& input, std::size_t channels, std::size_t i) {
        long double sum = 3;
        for (std::size_t c = 0; c < channels; ++c)
          sum += weight(i % outputs, c) * input[i / outputs * channels + c];
        return sum;
      });
}

TEST(Frames, RereferenceAndSubtract) {
  check_frames(
      5e-4,
      [](const cpu::Kernels& kernels, Frames frames, std::size_t channels) {
        const std::vector<double> weights(channels, 1 / static_cast<double>(channels));
        const std::vector<double> ones(channels, 1);
        EXPECT_TRUE(kernels.frames.rereference(weights.data(), ones.data(), frames.data(),
                                               frame_count, channels));
        kernels.frames.subtract(ones.data(), frames.data(), frame_count, channels);
        return frames;
      },
      [](const Frames& input, std::size_t channels, std::size_t i) {
        long double sum = 0;
        for (std::size_t c = 0; c < channels; ++c) sum += input[i / channels * channels + c];
        return input[i] - sum / channels - 1;
      });
}

TEST(Frames, SumsExtremesAndWaveforms) {
  check_frames(
      1e-9,
      [](const cpu::Kernels& kernels, Frames input, std::size_t channels) {
        std::vector<double> all((3 + frame_count) * channels);
        kernels.frames.add_up(input.data(), frame_count, channels, all.data());
        kernels.frames.extremes(input.data(), frame_count, channels, &all[channels],
                                &all[2 * channels]);
        kernels.frames.transpose(input.data(), frame_count, channels, &all[3 * channels]);
        std::vector<double> spoiled(2 * channels);
        input[0] = -HUGE_VALF;
        kernels.frames.extremes(input.data(), frame_count, channels, spoiled.data(),
                                &spoiled[channels]);
        EXPECT_TRUE(std::isnan(spoiled[channels]));
        return all;
      },
      [](const Frames& input, std::size_t channels, std::size_t i) -> long double {
        if (const std::size_t k = i - 3 * channels; i >= 3 * channels)
          return input[k % frame_count * channels + k / frame_count];
        std::array<long double, 3> found{0, HUGE_VALL, -HUGE_VALL};
        for (std::size_t k = i % channels; k < input.size(); k += channels)
          found = {found[0] + input[k], std::fmin(found[1], input[k]),
                   std::fmax(found[2], input[k])};
        return found.at(i / channels);
      });
}

}  // namespace
}  // namespace erpmeter::testing
