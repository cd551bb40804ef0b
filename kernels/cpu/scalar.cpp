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
  struct Samples {
    const Source& source;

    double operator[](int i) const {
      return source.template read<double>(0, [i](const auto* samples) { return samples[i]; });
    }
  };

  template <class Source, class Pace>
  static void load(const Source& source, lanes::Range range, int /*samples*/,
                   lanes::Rows<double> tile, Pace pace) {
    lanes::for_each_row<1>(range, pace, [&](int i) { tile[i] = Samples<Source>{source}[i]; });
  }

  template <class Source, class Pace>
  static lanes::SingleEpoch<Samples<Source>> epoch_of(const Source& source, Pace /*pace*/) {
    return {{source}};
  }
};

}  // namespace

constinit const Kernels scalar_kernels = TileKernels<ScalarTiler>::entry_points("scalar");

}  // namespace erpmeter::cpu
