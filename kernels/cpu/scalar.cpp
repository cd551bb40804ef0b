#include "kernels/cpu/tile_kernels.hpp"

namespace erpmeter::cpu {
namespace {

struct ScalarTiler {
  using Lane = double;
  static constexpr int width = 1;
  static constexpr int strips_in_registers = 1;

  static double load_from(const double* source) { return *source; }
  static void store_to(double value, double* destination) { *destination = value; }

  template <class Source>
  static void load(const Source& source, lanes::Range range, int /*samples*/,
                   lanes::Rows<double> tile) {
    for (int i = range.first; i <= range.last; ++i)
      tile[i] = source.template read<double>(0, [i](const auto* samples) { return samples[i]; });
  }
};

}  // namespace

constinit const Kernels scalar_kernels = TileKernels<ScalarTiler>::entry_points("scalar");

}  // namespace erpmeter::cpu
