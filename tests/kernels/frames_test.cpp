// The kernels of continuous signals, on every back end, against plain loops in long double.
#include <array>
#include <cmath>
#include <numeric>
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
        std::vector<double> all((5 + frame_count) * channels);
        kernels.frames.add_up(input.data(), frame_count, channels, all.data());
        kernels.frames.summarize(
            input.data(), frame_count, channels,
            {&all[channels], &all[2 * channels], &all[3 * channels], &all[4 * channels]});
        for (std::size_t c = 0; c < channels; ++c)
          all[4 * channels + c] = std::sqrt(all[4 * channels + c]);
        kernels.frames.transpose(input.data(), frame_count, channels, &all[5 * channels]);
        return all;
      },
      [](const Frames& input, std::size_t channels, std::size_t i) -> long double {
        if (const std::size_t k = i - 5 * channels; i >= 5 * channels)
          return input[k % frame_count * channels + k / frame_count];
        std::array<long double, 4> found{0, HUGE_VALL, -HUGE_VALL, 0};
        for (std::size_t k = i % channels; k < input.size(); k += channels)
          found = {found[0] + input[k], std::fmin(found[1], input[k]),
                   std::fmax(found[2], input[k]), std::hypot(found[3], input[k])};
        return std::array{found[0], found[1], found[2], found[0], found[3]}.at(i / channels);
      });
}

using Score = lanes::ArtifactScan::Score;

// The definition, in which the template is written out.
long double likeness_of(std::vector<long double> wave, const std::vector<double>& shape) {
  const auto samples = std::ssize(wave);
  std::vector<long double> whole(samples);
  std::ranges::copy(shape, whole.begin() + (samples + 1) / 2 - 1 - std::ssize(shape) / 2);
  long double norms = 1;
  for (std::vector<long double>* one : {&wave, &whole}) {
    const long double mean = std::accumulate(one->begin(), one->end(), 0.0L) / samples;
    for (long double& value : *one) value -= mean;
    norms *= std::sqrt(std::inner_product(one->begin(), one->end(), one->begin(), 0.0L));
  }
  long double best = 0;
  for (auto lag = 1 - samples; lag < samples; ++lag) {
    long double sum = 0;
    for (auto i = std::max<std::ptrdiff_t>(-lag, 0); i < std::min(samples, samples - lag); ++i)
      sum += wave[i + lag] * whole[i];
    best = std::max(best, std::abs(sum) / norms);
  }
  return best;
}

long double score_from(const lanes::ArtifactScan& scan, std::span<const long double> rest) {
  const auto window = rest.first(scan.width);
  const auto mean = [](auto part) {
    return std::accumulate(part.begin(), part.end(), 0.0L) / part.size();
  };
  const auto is_change = [&](long double a, long double b) {
    return b - a < scan.low || b - a > scan.high;
  };
  if (scan.score == Score::distance) return std::abs(window[0] - (scan.low + scan.high) / 2);
  if (scan.score == Score::step)
    return std::abs(mean(window.first((scan.width + 1) / 2)) - mean(window.last(scan.width / 2)));
  if (scan.score != Score::stillness) return std::ranges::max(window) - std::ranges::min(window);
  return std::min(std::adjacent_find(rest.begin(), rest.end(), is_change), rest.end() - 1) -
         rest.begin();
}

TEST(Frames, ScanForArtifacts) {
  const std::vector<double> shape{0.1, 0.5, 0.9, 1, 0.4, 0.2};
  for (const auto& [score, width, stride] : {std::tuple(Score::distance, 1, 1),
                                             {Score::range, 12, 5},
                                             {Score::step, 11, 3},
                                             {Score::likeness, 6, 1},
                                             {Score::jump, 2, 1},
                                             {Score::stillness, 2, 1}}) {
    const lanes::ArtifactScan scan{score, frame_count, {},  4,  61,
                                   width, stride,      -20, 30, shape.data()};
    check_frames(
        1e-9,
        [&](const cpu::Kernels& kernels, Frames input, std::size_t channels) {
          Buffer<double> scratch(std::size_t{frame_count} * kernels.width);
          std::vector<double> scores(channels);
          std::vector<double> spoiled(channels);
          std::vector<double> firsts(channels);
          kernels.frames.scan(scan, input.data(), channels, scores.data(), firsts.data(),
                              scratch.data());
          input[(scan.first + scan.samples - 1) * channels] = -HUGE_VALF;
          kernels.frames.scan(scan, input.data(), channels, spoiled.data(), firsts.data(),
                              scratch.data());
          EXPECT_TRUE(std::isnan(spoiled.front()));
          EXPECT_TRUE(std::equal(scores.begin() + 1, scores.end(), spoiled.begin() + 1));
          return scores;
        },
        [&](const Frames& input, std::size_t channels, std::size_t c) {
          std::vector<long double> wave(scan.samples);
          for (int i = 0; i < scan.samples; ++i) wave[i] = input[(scan.first + i) * channels + c];
          if (scan.score == Score::likeness) return likeness_of(wave, shape);
          long double worst = 0;
          for (int first = 0; first + scan.width <= scan.samples; first += scan.stride)
            worst = std::max(worst, score_from(scan, std::span(wave).subspan(first)));
          return worst;
        });
  }
}

// The sums are laid out as [sizes, ln rests, tanh², tanh products..., slope products...][source].
TEST(Frames, Unmix) {
  constexpr std::size_t size = 48;
  constexpr std::size_t count = 60;
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  Frames weights(size * size);
  Frames frames(count * size);
  for (float& weight : weights) weight = normal(random) / 7;
  // From sources near 0 to some far beyond where tanh is 1.
  for (std::size_t i = 0; i < frames.size(); ++i)
    frames[i] = normal(random) * std::pow(1.15F, static_cast<int>(i / size) - 42);
  std::vector<long double> expected((3 + 2 * size) * size);
  for (std::size_t t = 0; t < count; ++t) {
    std::vector<long double> y(size);
    for (std::size_t k = 0; k < size * size; ++k)
      y[k % size] += static_cast<long double>(weights[k]) * frames[t * size + k / size];
    for (std::size_t i = 0; i < size; ++i) {
      const long double tanh = std::tanh(y[i]);
      expected[i] += std::abs(y[i]);
      expected[size + i] += std::log(std::cosh(y[i])) - std::abs(y[i]);
      expected[2 * size + i] += tanh * tanh;
      for (std::size_t j = 0; j < size; ++j) {
        expected[(3 + j) * size + i] += tanh * y[j];
        expected[(3 + size + j) * size + i] += (1 - tanh * tanh) * y[j] * y[j];
      }
    }
  }
  std::vector<double> first;
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) {
    std::vector<double> sums(expected.size());
    std::fill_n(&sums[size], size, 1);
    Frames scratch((2 * count + size) * size);
    kernels->frames.unmix(
        weights.data(), frames.data(), count, size,
        {sums.data(), &sums[size], &sums[2 * size], &sums[3 * size], &sums[(3 + size) * size]},
        scratch.data());
    for (std::size_t i = size; i < 2 * size; ++i) sums[i] = std::log(sums[i]);
    for (std::size_t i = 0; i < sums.size(); ++i)
      ASSERT_NEAR(sums[i], static_cast<double>(expected[i]), i < (3 + size) * size ? 5e-5 : 2e-3)
          << kernels->name << " " << i;
    if (first.empty()) first = sums;
    EXPECT_EQ(sums, first) << kernels->name;
  }
}

}  // namespace
}  // namespace erpmeter::testing
