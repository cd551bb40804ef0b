// A simulated person's continuous recording: the oddball study's ERPs, responses and artifacts.
#pragma once

#include <string_view>

#include "engine/data/recording.hpp"
#include "engine/simulation/oddball.hpp"

namespace erpmeter::engine {

// What a recording needs besides a Simulation.
struct Session {
  double soa_ms = 1500;  // the mean time from one stimulus to the next
  double blinks_per_minute = 10;
  double drift_uv = 30;      // its SD
  double line_noise_uv = 3;  // its amplitude
  double line_hz = 60;
};

inline constexpr std::string_view eye_channel = "VEOG";  // it follows the scalp's

// A stimulus's code is its bin's number. ERPLAB drops the letters of "S  1" and "R201", so
// responses need other numbers.
inline constexpr int correct_code = 201;
inline constexpr int error_code = 202;
// Each response lies between these, and is the only one there.
inline constexpr int earliest_response_ms = 200;
inline constexpr int latest_response_ms = 1000;

struct SimulatedRecording {
  Recording recording;
  // The ERPset has no noise, has the recording's channels, and counts the correct trials.
  SimulatedPerson model;
};

void validate(const Simulation& simulation, const Session& session);

SimulatedRecording record_person(const Simulation& simulation, const Session& session, int person);

}  // namespace erpmeter::engine
