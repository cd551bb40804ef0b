// The model behind simulated studies: Gaussian components on a scalp, plus smooth noise.
#pragma once

#include <string>
#include <vector>

#include "engine/data/trial_event.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/simulation.hpp"

namespace erpmeter::engine {

struct TrueP3 {
  double latency_ms = 0;
  double amplitude_uv = 0;  // at Pz
};

struct SimulatedPerson {
  Erpset erpset;
  std::vector<TrialEvent> trials;
  std::vector<TrueP3> truth;  // for each bin
};

void validate(const Simulation& simulation);

std::string simulated_name(int person);

SimulatedPerson simulate_person(const Simulation& simulation, int person);

}  // namespace erpmeter::engine
