// Prints the P3's mean amplitude and 50% area latency at Pz, for an ERPset or else a simulated one.
#include <erpmeter/erpmeter.hpp>
#include <iostream>

int main(int count, char** arguments) {
  using namespace erpmeter;
  try {
    const Erpset erpset = count > 1 ? read_erpset(arguments[1]) : simulate_erpset({}, 0);

    const Selection at_pz{.channels = "Pz"};
    const Measure mean{.kind = MeasureKind::mean, .window = {300, 600}};
    const Measure latency{
        .kind = MeasureKind::fractional_area_latency, .window = {300, 600}, .area = Area::positive};
    const Plan plan{{{mean, at_pz}, {latency, at_pz}}};

    for (const RequestScores& scores : measure(erpset, plan).requests) {
      for (std::size_t bin = 0; bin < scores.bins.size(); ++bin) {
        std::cout << scores.bins[bin].label << ": " << scores.values[bin] << ' '
                  << scores.channels[0].unit << " (" << name_of(scores.statuses[bin]) << ")\n";
      }
    }
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
