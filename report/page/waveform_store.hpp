// The waveforms of one part of a page, set aside on disk until it is known which are kept.
//
// Each is a line of base64, which web/curve.js decodes only when it is drawn:
//   float32   the middle of its range; the size of one step of a sample, and of a curvature
//   float32   for each measure: its baseline level above that middle, two landmark times, a floor
//   int16     the samples in steps from the middle; then, if upsampled, the spline's curvatures
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/plan/curvatures.hpp"
#include "engine/scoring/scorer.hpp"
#include "io/files/spool.hpp"
#include "report/page/triage.hpp"

namespace erpmeter::report {

// It must not outlive the measurement.
class WaveformCoder {
 public:
  WaveformCoder(const engine::Measurement& measurement, std::size_t part, bool is_upsampled);

  std::string line_of(std::size_t waveform);

 private:
  const engine::Measurement& measurement_;
  const engine::MeasuredWaveforms& measured_;
  std::optional<engine::CurvatureSolver> spline_;
  std::vector<std::int16_t> steps_;
  std::vector<std::byte> record_;
};

class WaveformStore {
 public:
  void add(std::size_t source, const engine::Measurement& measurement, std::size_t part,
           bool is_upsampled);

  // Without their urgencies.
  [[nodiscard]] const std::vector<Candidate>& candidates() const { return candidates_; }

  // A waveform that is not kept leaves an empty line.
  void copy_to(const os::ByteSink& sink, std::vector<bool>::const_iterator is_kept) const;

 private:
  io::Spool lines_;
  std::vector<Candidate> candidates_;
};

}  // namespace erpmeter::report
