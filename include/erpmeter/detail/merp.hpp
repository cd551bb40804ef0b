// What the merp program calls. It is not part of the API: use Convention::merp instead.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace erpmeter::detail::merp {

// What is done to the counts before they are measured.
struct Conditioning {
  int highpass_hz = 0;  // 0 for none
  int lowpass_hz = 0;
  int smoothing = 0;  // samples on each side
};

struct Plotting {
  bool only_errors = false;
  double scale_uv = 0;  // negative for negative up
};

struct BaselineSetting {
  bool is_off = false;
  std::optional<std::pair<int, int>> interval_ms{};  // by default, the prestimulus period
};

// A measurement line with its wildcards expanded. Bins and channels count from 0.
struct Line {
  std::string function;
  int bin = 0;
  std::vector<int> channels;
  std::vector<std::string> files;
  int low_ms = 0;
  int high_ms = 0;
  std::vector<std::string> extras;
  BaselineSetting baseline;
};

struct Value {
  double number = 0;
  bool is_latency = false;
  std::string_view unit;
};

struct SoftError {
  std::string tag;
  std::string message;
};

struct Heading {
  std::string label;
  std::string overrun_label;
  int trials = 0;
  std::vector<std::string> descriptions;  // subject, bin, condition, experiment
};

struct OutputRecord {
  int channel = 0;
  std::string file;
  std::optional<Heading> heading{};  // none if the waveform does not exist
  std::string hard_error{};
  std::string_view description{};
  std::vector<Value> values{};
  std::vector<SoftError> soft_errors{};
};

// How many arguments follow the window. Nothing for an unknown function.
std::optional<std::size_t> extras_of(std::string_view function);

// What a pattern such as *.mcf stands for, as Windows' shells leave that to us; else the word
// itself.
std::vector<std::string> files_named(const std::string& word);

// As UTF-8 with LF line ends.
std::string read_command_file(const std::filesystem::path& path);

class Measurer {
 public:
  Measurer(Conditioning conditioning, std::optional<Plotting> plotting);
  ~Measurer();

  // For each channel, each file.
  std::vector<OutputRecord> measure(const Line& line);

  // False if there is nothing to plot.
  [[nodiscard]] bool write_page(const std::filesystem::path& path,
                                const std::string& command) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace erpmeter::detail::merp
