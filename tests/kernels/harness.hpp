// Runs one back end directly, without threads.
#pragma once

#include <gtest/gtest.h>

#include <span>
#include <vector>

#include "engine/plan/compiled_plan.hpp"
#include "erpmeter/scores.hpp"
#include "kernels/cpu/dispatch.hpp"
#include "kernels/lanes/score.hpp"

namespace erpmeter::testing {

inline constexpr double nan = lanes::not_a_number;

struct KernelOutput {
  std::vector<double> values;
  std::vector<std::uint8_t> statuses;
  std::vector<double> landmarks;
  std::vector<std::uint8_t> handed_over;

  KernelOutput(std::size_t measures, std::size_t waveforms)
      : values(measures * waveforms),
        statuses(values.size()),
        landmarks(values.size() * lanes::landmark_count),
        handed_over(values.size()),
        stride_(waveforms) {}

  lanes::Results results() {
    return {values.data(), statuses.data(), landmarks.data(), stride_, handed_over.data()};
  }

 private:
  std::size_t stride_;
};

// NaN everywhere, so that a kernel which reads what it never wrote gives itself away.
inline Buffer<double> poisoned_scratch(std::size_t rows, const cpu::Kernels& kernels) {
  return Buffer<double>(rows * kernels.width, lanes::not_a_number);
}

template <class Sample>
lanes::Waveforms view_of(std::span<const Sample> data, std::size_t samples) {
  lanes::Waveforms waveforms{.count = data.size() / samples, .stride = samples};
  if constexpr (std::is_same_v<Sample, float>) {
    waveforms.floats = data.data();
  } else {
    waveforms.doubles = data.data();
  }
  return waveforms;
}

template <class Sample>
KernelOutput run_kernel(const cpu::Kernels& kernels, const engine::CompiledPlan& plan,
                        std::span<const Sample> data) {
  const lanes::Waveforms waveforms = view_of(data, plan.samples);
  KernelOutput output(plan.steps.size(), waveforms.count);
  Buffer<double> scratch = poisoned_scratch(plan.layout.rows, kernels);
  kernels.measure(plan.view(), waveforms, 0, waveforms.count, output.results(), scratch.data());
  return output;
}

// Any NaN equals any other.
inline ::testing::AssertionResult same_bits(std::span<const double> a, std::span<const double> b) {
  if (a.size() != b.size()) return ::testing::AssertionFailure() << "the sizes differ";
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i]) ? !std::isnan(b[i])
                         : a[i] != b[i] || std::signbit(a[i]) != std::signbit(b[i])) {
      return ::testing::AssertionFailure() << "at " << i << ": " << a[i] << " and " << b[i];
    }
  }
  return ::testing::AssertionSuccess();
}

inline void expect_identical(const KernelOutput& a, const KernelOutput& b) {
  EXPECT_TRUE(same_bits(a.values, b.values));
  EXPECT_EQ(a.statuses, b.statuses);
  EXPECT_TRUE(same_bits(a.landmarks, b.landmarks));
}

// A test that runs on every back end of this CPU.
class OnEveryBackend : public ::testing::TestWithParam<const cpu::Kernels*> {
 protected:
  struct Result {
    double value;
    Status status;
  };

  // The samples are 10 ms apart from 0 ms, and have no baseline unless it is an interval.
  static Result score(const std::vector<double>& samples, Measure measure) {
    TimeAxis axis{{}, 100, 0};
    for (std::size_t i = 0; i < samples.size(); ++i)
      axis.times_ms.push_back(10.0 * static_cast<double>(i));
    if (measure.baseline.kind == Baseline::Kind::pre) measure.baseline.kind = Baseline::Kind::none;
    return score(samples, measure, axis);
  }

  static Result score(const std::vector<double>& samples, const Measure& measure,
                      const TimeAxis& axis) {
    const KernelOutput output =
        run_kernel<double>(*GetParam(), engine::compile({&measure, 1}, axis), samples);
    return {output.values[0], static_cast<Status>(output.statuses[0])};
  }

  static void expect_score(Result result, double value, Status status = Status::ok,
                           double tolerance = 1e-12) {
    EXPECT_EQ(name_of(result.status), name_of(status));
    if (std::isnan(value)) {
      EXPECT_TRUE(std::isnan(result.value)) << result.value;
    } else {
      EXPECT_NEAR(result.value, value, tolerance);
    }
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a class
#define ON_EVERY_BACKEND(Suite)                                                       \
  class Suite : public OnEveryBackend {};                                             \
  INSTANTIATE_TEST_SUITE_P(Cpu, Suite, ::testing::ValuesIn(cpu::supported_kernels()), \
                           [](const auto& test) { return test.param->name; })
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace erpmeter::testing
