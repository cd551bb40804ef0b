#include "kernels/cpu/tile_kernels.hpp"

namespace erpmeter::cpu {
namespace {

struct ScalarTiler {
  using Lane = double;
  static constexpr int width = 1;
  static constexpr int strips_in_registers = 1;

  static double load_from(const double* source) { return *source; }
  static void store_to(double value, double* destination) { *destination = value; }

  template <class Source, class Pace>
  static auto epoch_of(const Source& source, Pace /*pace*/) {
    return lanes::SingleEpoch<decltype(+source.waveforms[0])>{source.waveforms[0]};
  }
};

}  // namespace

constinit const Kernels scalar_kernels = TileKernels<ScalarTiler>::entry_points("scalar");

}  // namespace erpmeter::cpu
