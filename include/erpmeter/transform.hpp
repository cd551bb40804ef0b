// What is done to an ERPset before it is measured or saved. docs/transforms.md defines each step.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace erpmeter {

// Lines in ERPLAB's language. If the text is empty, it is read from the path.
struct EquationList {
  std::filesystem::path path{};
  std::string text{};

  bool operator==(const EquationList&) const = default;
};

enum class FilterDesign : std::uint8_t { butter, fir };

// One frequency is a narrow FIR notch. With two, it is a Butterworth filter that stops the band
// between them.
struct Notch {
  double hz = 0;
  std::optional<double> upper_hz{};

  bool operator==(const Notch&) const = default;
};

// The steps are applied in this order.
struct Transform {
  EquationList channel_equations{};
  EquationList bin_equations{};
  std::vector<std::string> equations{};  // lines of either kind
  bool remove_dc = false;
  std::optional<double> lowpass_hz{};
  std::optional<double> highpass_hz{};
  int order = 2;  // of both passes together
  FilterDesign design = FilterDesign::butter;
  std::string filter_bins{};  // as on the command line; empty means all
  std::string filter_channels{};
  std::optional<Notch> notch{};  // after the low-pass and high-pass

  bool operator==(const Transform&) const = default;
};

}  // namespace erpmeter
