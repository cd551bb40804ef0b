#include "kernels/cpu/tile_kernels.hpp"

namespace erpmeter::cpu {
namespace {

struct ScalarTiler {
  using Lane = double;
  using Batch = double;
  using Floats = float;
  static constexpr int width = 1;
  static constexpr int block = 1;

  static double load_from(const double* source) { return *source; }
  static double load_batch(const double* source) { return *source; }
  static void store_to(double value, double* destination) { *destination = value; }
  static float load_floats(const float* source) { return *source; }
  static void store_floats(float value, float* destination) { *destination = value; }
  static float divide_floats(float a, float b) { return a / b; }

  template <class Source>
  struct Samples {
    const Source& source;

    double operator[](int sample) const { return *source.address(0, sample); }
  };

  template <class Source, class Pace>
  static lanes::SingleEpoch<Samples<Source>> epoch_of(const Source& source, Pace /*pace*/) {
    return {{source}};
  }
};

}  // namespace

constinit const Kernels scalar_kernels = TileKernels<ScalarTiler>::entry_points("scalar");

}  // namespace erpmeter::cpu
