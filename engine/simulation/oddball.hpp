// The model behind simulated studies: Gaussian components on a scalp, plus smooth noise.
#pragma once

#include <array>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "engine/data/trial_event.hpp"
#include "erpmeter/erpset.hpp"
#include "erpmeter/simulation.hpp"

namespace erpmeter::engine {

// In steps of the 10-10 grid from Cz.
struct Site {
  double backward = 0;
  double sideways = 0;
};

struct Component {
  double latency_ms;
  double sd_ms;
  double amplitude_uv;
  Site center;
};

// P1, N1, P2 and P3. Bins differ only in their latencies and amplitudes.
using Components = std::array<Component, 4>;

struct TrueP3 {
  double latency_ms = 0;
  double amplitude_uv = 0;  // at Pz
};

struct SimulatedPerson {
  Erpset erpset;
  std::vector<TrialEvent> trials;
  std::vector<TrueP3> truth;           // for each bin
  std::vector<Components> components;  // likewise
};

inline double gaussian(double distance, double sd) {
  return std::exp(-distance * distance / (2 * sd * sd));
}

double steps_between(int channel, Site site);
// Of the component's amplitude.
double share_at(int channel, const Component& component);

void require_within(std::string_view option, double value, double least, double most);
void validate(const Simulation& simulation);

std::string simulated_name(int person);

SimulatedPerson simulate_person(const Simulation& simulation, int person);

}  // namespace erpmeter::engine
